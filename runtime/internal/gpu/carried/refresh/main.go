// Refresh compiles the PTX that package carried lacks, and deletes what it no longer needs. Run it as `make ptx`.
//
//	refresh [-check] NVRTC GENERATED FOLDER
package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpida/bpida/runtime/internal/gpu/carried"
	"github.com/bpida/bpida/runtime/internal/gpu/nvrtc"
)

// defaultKernel is the value of KERNEL for bpida_sharing.
const defaultKernel = 7

// module is one file of PTX.
type module struct {
	name, source string
	kernel       int
}

type refresher struct {
	compiler *nvrtc.Compiler
	folder   string
	check    bool
}

func main() {
	check := flag.Bool("check", false, "compare, and write nothing")
	flag.Parse()
	if err := run(*check, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "refresh:", err)
		os.Exit(1)
	}
}

func run(check bool, arguments []string) error {
	if len(arguments) != 3 {
		return errors.New("usage: refresh [-check] NVRTC GENERATED FOLDER")
	}
	compiler, err := nvrtc.Load(arguments[0])
	if err != nil {
		return err
	}
	if compiler.Release() != carried.Release {
		return fmt.Errorf("%v writes PTX that a driver for CUDA %v cannot read", compiler, carried.Release)
	}
	modules, err := modulesOf(arguments[1])
	if err != nil {
		return err
	}
	r := refresher{compiler, arguments[2], check}
	for _, m := range modules {
		if err := r.refresh(m); err != nil {
			return fmt.Errorf("%s: %w", m.name, err)
		}
	}
	return r.removeOthers(modules)
}

// modulesOf gives two for each generated package: its default kernel alone, and all its kernels.
func modulesOf(generated string) (modules []module, err error) {
	paths, _ := filepath.Glob(filepath.Join(generated, "*", "kernel.cu"))
	if paths == nil {
		return nil, fmt.Errorf("%s has no package with a kernel.cu", generated)
	}
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		name := filepath.Base(filepath.Dir(path))
		modules = append(modules, module{name + ".ptx.gz", string(source), defaultKernel})
		modules = append(modules, module{name + "-all.ptx.gz", string(source), 0})
	}
	return modules, nil
}

func (r refresher) refresh(m module) error {
	key := carried.Key(m.source, m.kernel)
	held, err := carried.Read(os.DirFS(r.folder), m.name, key)
	// The key shows that a file is up to date. That it can be made again is checked on the quicker half.
	if again := r.check && m.kernel == defaultKernel; err == nil && held != nil && !again {
		return nil
	}
	ptx, err := r.compile(m)
	switch {
	case err != nil:
		return err
	case !r.check:
		return write(filepath.Join(r.folder, m.name), key, ptx)
	case !bytes.Equal(held, ptx):
		return errors.New("it is not what its source compiles to; delete it, and run make ptx")
	}
	return nil
}

func (r refresher) compile(m module) ([]byte, error) {
	var flags []string
	if m.kernel != 0 {
		flags = append(flags, fmt.Sprint("-DKERNEL=", m.kernel))
	}
	products, err := r.compiler.Translate(m.source, carried.Arch, flags...)
	report := "\n// " + strings.ReplaceAll(products.Report, "\n", "\n// ") + "\n"
	return append(products.PTX, report...), err
}

func write(path, key string, ptx []byte) error {
	var file bytes.Buffer
	compressor, err := gzip.NewWriterLevel(&file, gzip.BestCompression)
	if err != nil {
		return err
	}
	compressor.Comment = key
	_, err = compressor.Write(ptx)
	if err := errors.Join(err, compressor.Close()); err != nil {
		return err
	}
	return os.WriteFile(path, file.Bytes(), 0o666)
}

func (r refresher) removeOthers(modules []module) error {
	paths, _ := filepath.Glob(filepath.Join(r.folder, "*.gz"))
	for _, path := range paths {
		if slices.ContainsFunc(modules, func(m module) bool { return m.name == filepath.Base(path) }) {
			continue
		}
		if r.check {
			return fmt.Errorf("%s is of no generated package; run make ptx", path)
		}
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	return nil
}
