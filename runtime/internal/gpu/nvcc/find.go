// Package nvcc finds NVIDIA's compiler and turns CUDA source into PTX and
// cubins, through the cache. It needs no GPU.
package nvcc

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

// ErrNotFound is wrapped by the error of a Find that was told of no nvcc and met none.
var ErrNotFound = errors.New("nvcc, the CUDA compiler, was not found")

// Compiler is one installation of nvcc.
type Compiler struct {
	Path    string
	Version string // such as 13.0.88
	banner  string // all of --version, which names the exact build
}

func (c *Compiler) String() string { return "nvcc " + c.Version }

// Location is the program's path.
func (c *Compiler) Location() string { return c.Path }

// Release is the version of CUDA that the compiler is of.
func (c *Compiler) Release() device.Version {
	numbers := append(numbersIn(c.Version), 0, 0)
	return device.Version(1000*numbers[0] + 10*numbers[1])
}

// usualPlaces are patterns for the folders that installers put nvcc in.
var usualPlaces = []string{
	"/usr/local/cuda/bin",
	"/opt/cuda/bin",
	"/usr/local/cuda-*/bin",
	`C:\Program Files\NVIDIA GPU Computing Toolkit\CUDA\v*\bin`,
}

// Find returns the first nvcc of: explicit (a flag's value, or empty),
// BPIDA_NVCC, the toolkit in CUDA_HOME or CUDA_PATH, PATH, the usual places.
// One that is named but missing is an error, never a reason to take another.
func Find(ctx context.Context, explicit string) (*Compiler, error) {
	path, err := locate(explicit)
	if err != nil {
		return nil, err
	}
	// nvcc looks for the rest of its toolkit beside the path that it is run by.
	if target, err := filepath.EvalSymlinks(path); err == nil && filepath.Base(target) == filepath.Base(path) {
		path = target
	}
	path, err = filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	compiler := &Compiler{Path: path}
	compiler.banner, err = compiler.run(ctx, "", "--version")
	if err != nil {
		return nil, fmt.Errorf("%s --version failed: %w\n%s", path, err, compiler.banner)
	}
	match := versionPattern.FindStringSubmatch(compiler.banner)
	if match == nil {
		return nil, fmt.Errorf("%s is not nvcc: its --version names no CUDA release", path)
	}
	compiler.Version = match[1]
	return compiler, nil
}

var versionPattern = regexp.MustCompile(`Cuda compilation tools, release [\d.]+, V([\d.]+)`)

func locate(explicit string) (string, error) {
	if explicit != "" {
		return named(explicit, "was asked for", "give the path of the nvcc program")
	}
	if path := os.Getenv("BPIDA_NVCC"); path != "" {
		return named(path, "BPIDA_NVCC names", "set it to the path of the nvcc program, or unset it")
	}
	for _, variable := range []string{"CUDA_HOME", "CUDA_PATH"} {
		if home := os.Getenv(variable); home != "" {
			return named(filepath.Join(home, "bin", "nvcc"), variable+" implies",
				"set it to the CUDA Toolkit's folder, or set BPIDA_NVCC to the path of nvcc")
		}
	}
	if path, err := exec.LookPath("nvcc"); err == nil {
		return path, nil
	}
	return inUsualPlaces()
}

func inUsualPlaces() (string, error) {
	newestFirst := func(a, b string) int { return slices.Compare(numbersIn(b), numbersIn(a)) }
	for _, pattern := range usualPlaces {
		folders, _ := filepath.Glob(pattern) // The patterns are well formed.
		slices.SortFunc(folders, newestFirst)
		for _, folder := range folders {
			if path, err := exec.LookPath(filepath.Join(folder, "nvcc")); err == nil {
				return path, nil
			}
		}
	}
	return "", fmt.Errorf("%w; install the CUDA Toolkit, 12 or later (https://developer.nvidia.com/cuda-downloads), "+
		"or set BPIDA_NVCC to the path of nvcc", ErrNotFound)
}

// named checks a path that the user gave. origin says how it was given, and remedy what to do if it is wrong.
func named(path, origin, remedy string) (string, error) {
	found, err := exec.LookPath(path)
	if err != nil {
		return "", fmt.Errorf("cannot run the nvcc that %s (%w); %s", origin, err, remedy)
	}
	return found, nil
}

var numberPattern = regexp.MustCompile(`\d+`)

func numbersIn(text string) []int {
	var numbers []int
	for _, digits := range numberPattern.FindAllString(text, -1) {
		if number, err := strconv.Atoi(digits); err == nil {
			numbers = append(numbers, number)
		}
	}
	return numbers
}
