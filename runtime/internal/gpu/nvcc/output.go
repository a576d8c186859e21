package nvcc

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/bpida/bpida/runtime/cache"
)

// A cache entry holds these files. entryLayout changes when their meaning does.
const (
	cacheKind   = "nvcc"
	entryLayout = "1"
	sourceFile  = "kernel.cu"
	ptxFile     = "kernel.ptx"
	cubinFile   = "kernel.cubin"
	reportFile  = "ptxas.txt"
)

// Output is compiled source.
type Output struct {
	PTX        []byte // for the simulator
	Cubin      []byte // for a GPU, assembled from exactly that PTX
	Kernels    []Kernel
	SourcePath string // the source's copy in the cache
}

// Kernel is what ptxas reports of one __global__ function.
type Kernel struct {
	Name        string
	Registers   int // per thread
	SharedBytes int // static, per block
	// The rest is local memory, in bytes, with that of the functions it calls.
	StackFrame  int
	SpillStores int
	SpillLoads  int
}

// Kernel returns the report on the kernel of that name.
func (o *Output) Kernel(name string) (Kernel, bool) {
	for _, kernel := range o.Kernels {
		if kernel.Name == name {
			return kernel, true
		}
	}
	return Kernel{}, false
}

// Reported reads the report of ptxas in a text.
func Reported(text []byte) *Output { return &Output{Kernels: parseReport(string(text))} }

// Products are what a compiler makes of a source.
type Products struct {
	PTX, Cubin []byte
	// Report is that of ptxas -v.
	Report string
}

// Cached keeps another compiler's products among nvcc's. The key must hold all that they depend on but the source.
// Compile is called only if they are not there yet, with the path of the source's copy.
func Cached(
	ctx context.Context, source string, key []string, compile func(sourcePath string) (Products, error),
) (*Output, error) {
	key = append([]string{entryLayout, source}, key...)
	path, err := cache.Build(ctx, cacheKind, key, cubinFile, func(dir string) error {
		write := func(name string, content []byte) error {
			return os.WriteFile(filepath.Join(dir, name), content, 0o600)
		}
		if err := write(sourceFile, []byte(source)); err != nil {
			return err
		}
		made, err := compile(filepath.Join(dir, sourceFile))
		if err != nil {
			return err
		}
		report := []byte(made.Report)
		return errors.Join(write(ptxFile, made.PTX), write(cubinFile, made.Cubin), write(reportFile, report))
	})
	if err != nil {
		return nil, err
	}
	return readEntry(filepath.Dir(path))
}

// Origin finds the compilation that gave cubin, in the cache at cacheDir.
func Origin(cacheDir string, cubin []byte) (*Output, error) {
	entries, err := os.ReadDir(filepath.Join(cacheDir, cacheKind))
	if err != nil {
		return nil, fmt.Errorf("looking for the cubin's source: %w", err)
	}
	for _, entry := range entries {
		dir := filepath.Join(cacheDir, cacheKind, entry.Name())
		if held, err := os.ReadFile(filepath.Join(dir, cubinFile)); err == nil && bytes.Equal(held, cubin) {
			return readEntry(dir)
		}
	}
	return nil, fmt.Errorf("no compilation in %s gave this cubin", cacheDir)
}

func readEntry(dir string) (*Output, error) {
	ptx, ptxErr := os.ReadFile(filepath.Join(dir, ptxFile))
	cubin, cubinErr := os.ReadFile(filepath.Join(dir, cubinFile))
	report, reportErr := os.ReadFile(filepath.Join(dir, reportFile))
	if err := errors.Join(ptxErr, cubinErr, reportErr); err != nil {
		return nil, fmt.Errorf("reading a compiled kernel: %w", err)
	}
	kernels := parseReport(string(report))
	return &Output{PTX: ptx, Cubin: cubin, Kernels: kernels, SourcePath: filepath.Join(dir, sourceFile)}, nil
}

var figurePattern = regexp.MustCompile(`(\d+) (registers|bytes (?:smem|stack frame|spill stores|spill loads))`)

// parseReport reads the output of ptxas -v, where the functions that a kernel
// calls follow that kernel.
func parseReport(report string) []Kernel {
	var kernels []Kernel
	for _, section := range strings.Split(report, "Compiling entry function '")[1:] {
		var kernel Kernel
		kernel.Name, _, _ = strings.Cut(section, "'")
		for _, match := range figurePattern.FindAllStringSubmatch(section, -1) {
			figure, _ := strconv.Atoi(match[1]) // It matched as digits.
			switch match[2] {
			case "registers":
				kernel.Registers = figure
			case "bytes smem":
				kernel.SharedBytes = figure
			case "bytes stack frame":
				kernel.StackFrame += figure
			case "bytes spill stores":
				kernel.SpillStores += figure
			case "bytes spill loads":
				kernel.SpillLoads += figure
			}
		}
		kernels = append(kernels, kernel)
	}
	return kernels
}
