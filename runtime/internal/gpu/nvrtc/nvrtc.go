// Package nvrtc compiles CUDA source with NVRTC, NVIDIA's compiler as a library. It comes with PyTorch, is
// one small download from pip, and needs neither a toolkit nor a host compiler.
package nvrtc

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/dynlib"
)

type (
	// status is an nvrtcResult, which is 0 for success.
	status  int32
	program uintptr
)

// entryPoints are as nvrtc.h declares them, which a test checks.
type entryPoints struct {
	Version     func(major, minor *int32) status `c:"nvrtcVersion"`
	ErrorString func(s status) string            `c:"nvrtcGetErrorString"`
	CountArchs  func(count *int32) status        `c:"nvrtcGetNumSupportedArchs"`
	Archs       func(archs *int32) status        `c:"nvrtcGetSupportedArchs"`

	Create  func(p *program, source, name string, count int32, headers, names **byte) status `c:"nvrtcCreateProgram"`
	Compile func(p program, count int32, options **byte) status                              `c:"nvrtcCompileProgram"`
	Destroy func(p *program) status                                                          `c:"nvrtcDestroyProgram"`

	LogSize   func(p program, size *uint64) status `c:"nvrtcGetProgramLogSize"`
	Log       func(p program, log *byte) status    `c:"nvrtcGetProgramLog"`
	PTXSize   func(p program, size *uint64) status `c:"nvrtcGetPTXSize"`
	PTX       func(p program, ptx *byte) status    `c:"nvrtcGetPTX"`
	CubinSize func(p program, size *uint64) status `c:"nvrtcGetCUBINSize"`
	Cubin     func(p program, cubin *byte) status  `c:"nvrtcGetCUBIN"`
}

// Compiler is one installation of NVRTC.
type Compiler struct {
	Path    string
	release device.Version
	// bytes is the library's size, which tells the builds of a release apart.
	bytes int64
	archs []int
	c     entryPoints
}

func (c *Compiler) String() string { return fmt.Sprint("NVRTC ", c.release) }

// Release is the version of CUDA that the compiler is of.
func (c *Compiler) Release() device.Version { return c.release }

// Location is the library's path.
func (c *Compiler) Location() string { return c.Path }

var (
	loading sync.Mutex
	loaded  = map[string]*Compiler{}
)

// Load loads the library at an absolute path, for the life of the process.
func Load(path string) (*Compiler, error) {
	loading.Lock()
	defer loading.Unlock()
	if c := loaded[path]; c != nil {
		return c, nil
	}
	c := &Compiler{Path: path}
	if err := c.load(); err != nil {
		return nil, fmt.Errorf("cannot load NVRTC: %w", err)
	}
	loaded[path] = c
	return c, nil
}

func (c *Compiler) load() error {
	file, err := os.Stat(c.Path)
	if err != nil {
		return err
	}
	c.bytes = file.Size()
	// NVRTC asks the system for its built-ins by name, and the system knows nothing of pip's folders.
	// It does give a library of that name that is loaded already.
	for _, builtins := range matching(filepath.Dir(c.Path), builtinsName) {
		_, _ = dynlib.Open(builtins) // If it is needed, a compilation says that it is missing.
	}
	library, err := dynlib.Open(c.Path)
	if err != nil {
		return err
	}
	if err := library.Bind(&c.c); err != nil {
		return err
	}
	return c.describe()
}

func (c *Compiler) describe() error {
	var major, minor, count int32
	if err := c.check(c.c.Version(&major, &minor)); err != nil {
		return err
	}
	c.release = device.Version(1000*major + 10*minor)
	if err := c.check(c.c.CountArchs(&count)); err != nil {
		return err
	}
	archs := make([]int32, count+1)
	err := c.check(c.c.Archs(&archs[0]))
	for _, arch := range archs[:count] {
		c.archs = append(c.archs, int(arch))
	}
	slices.Sort(c.archs)
	return err
}

func (c *Compiler) check(s status) error {
	if s == 0 {
		return nil
	}
	return fmt.Errorf("%s (%d)", c.c.ErrorString(s), s)
}
