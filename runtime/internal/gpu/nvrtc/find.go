package nvrtc

import (
	"context"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/bpida/bpida/internal/process"
	"github.com/bpida/bpida/runtime/internal/gpu/dynlib"
)

var (
	// These are of CUDA 12 and later. A wheel that bundles the library may put a hash in its name.
	libraryName  = regexp.MustCompile(`^(libnvrtc(-[0-9a-f]+)?\.so\.1[2-9]|nvrtc64_1[2-9]0_0\.dll)$`)
	builtinsName = regexp.MustCompile(`^(libnvrtc-builtins(-[0-9a-f]+)?\.so\.\d+\.\d+|nvrtc-builtins64_\d+\.dll)$`)

	// inToolkit are the folders with libraries in a CUDA Toolkit or a conda environment.
	inToolkit = []string{"lib64", "lib", "bin", "bin/x64", "Library/bin"}
	// inPackages are those in a folder of Python's packages: of NVIDIA's wheels for CUDA 12, for later ones,
	// and of PyTorch.
	inPackages = []string{
		"nvidia/cuda_nvrtc/lib", "nvidia/cuda_nvrtc/bin", "nvidia/cu1?/lib", "nvidia/cu1?/bin/*", "torch/lib",
	}
	// inEnvironment are the folders of packages in a virtual environment.
	inEnvironment = []string{"lib/python3*/site-packages", "Lib/site-packages"}

	usualToolkits = []string{
		"/usr/local/cuda", "/opt/cuda", "/usr/local/cuda-*", `C:\Program Files\NVIDIA GPU Computing Toolkit\CUDA\v*`,
	}
	usualFolders = []string{"/usr/lib/*-linux-gnu", "/usr/lib64"}
)

// Find yields each installation, or the reason why it does not load. If BPIDA_NVRTC names one, that is all.
// It looks no further than its caller asks.
func Find(ctx context.Context) iter.Seq2[*Compiler, error] {
	return func(yield func(*Compiler, error) bool) {
		if !dynlib.Supported {
			return
		}
		if path := os.Getenv("BPIDA_NVRTC"); path != "" {
			yield(named(path))
			return
		}
		for path := range libraries(ctx) {
			if !yield(Load(path)) {
				return
			}
		}
	}
}

func named(path string) (*Compiler, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	c, err := Load(path)
	if err != nil {
		return nil, fmt.Errorf("%w; set BPIDA_NVRTC to the path of NVRTC's library, or unset it", err)
	}
	return c, nil
}

// libraries yields the path of each installation once.
func libraries(ctx context.Context) iter.Seq[string] {
	places := []func() []string{
		func() []string { return below(variables("CUDA_HOME", "CUDA_PATH", "CONDA_PREFIX"), inToolkit) },
		func() []string {
			return below(below(variables("VIRTUAL_ENV", "CONDA_PREFIX"), inEnvironment), inPackages)
		},
		func() []string { return below(variables("PYTHONPATH"), inPackages) },
		func() []string { return variables("LD_LIBRARY_PATH") },
		func() []string { return below(pythonPackages(ctx), inPackages) },
		func() []string { return below(expand(usualToolkits), inToolkit) },
		func() []string { return expand(usualFolders) },
	}
	return func(yield func(string) bool) {
		seen := map[string]bool{}
		for _, folders := range places {
			for _, folder := range folders() {
				for _, path := range matching(folder, libraryName) {
					file, _ := filepath.EvalSymlinks(path) // A broken link is reported when it is loaded.
					if !seen[file] && !yield(path) {
						return
					}
					seen[file] = true
				}
			}
		}
	}
}

// variables gives the folders that some variables list.
func variables(names ...string) (folders []string) {
	for _, name := range names {
		folders = append(folders, filepath.SplitList(os.Getenv(name))...)
	}
	return absolute(folders)
}

// absolute drops the other folders, so that no code is loaded from wherever the program happens to start.
func absolute(folders []string) []string {
	return slices.DeleteFunc(folders, func(folder string) bool { return !filepath.IsAbs(folder) })
}

// pythonPackages asks the Python on PATH where it finds packages, which is where its pip puts them.
func pythonPackages(ctx context.Context) []string {
	const patience = 5 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for _, python := range []string{"python3", "python", "py"} {
		// sys is built in, so this imports nothing from the current folder.
		command := process.Command(ctx, python, "-X", "utf8", "-c", `import sys; print(*sys.path, sep='\n')`)
		if output, err := command.Output(); err == nil {
			return absolute(strings.FieldsFunc(string(output), func(r rune) bool { return r == '\n' || r == '\r' }))
		}
	}
	return nil
}

// below gives the paths that match some patterns below each folder.
func below(folders, patterns []string) (paths []string) {
	for _, folder := range folders {
		for _, pattern := range patterns {
			// The folder's own name may have characters that mean something in a pattern.
			matches, _ := fs.Glob(os.DirFS(folder), pattern) // The patterns are well formed.
			for _, match := range matches {
				paths = append(paths, filepath.Join(folder, match))
			}
		}
	}
	return paths
}

func expand(patterns []string) (paths []string) {
	for _, pattern := range patterns {
		matches, _ := filepath.Glob(pattern) // The patterns are well formed.
		paths = append(paths, matches...)
	}
	return absolute(paths)
}

// matching gives the paths of a folder's files that have such a name.
func matching(folder string, name *regexp.Regexp) (paths []string) {
	entries, _ := os.ReadDir(folder) // Most of the folders that are tried do not exist.
	for _, entry := range entries {
		if name.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}
