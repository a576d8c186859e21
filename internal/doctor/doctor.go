// Package doctor reports what bpida finds on a machine, and tests the kernels there.
package doctor

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/cc"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/cache"
	"github.com/bpida/bpida/runtime/cuda"
	"github.com/bpida/bpida/runtime/kernel"
)

// Doctor examines the machine for one program.
type Doctor struct {
	Version string
	// Linked are the program's kernels, and NVCC the compiler's path, or empty.
	Linked []*kernel.Kernel
	NVCC   string
	Out    io.Writer
}

// table is rows of a name and a text, which may have several lines.
type table struct{ *tabwriter.Writer }

func (t table) row(name, found string, err error) {
	if err != nil {
		found = err.Error()
	}
	fmt.Fprintf(t, "%s\t%s\n", name, strings.ReplaceAll(anonymous(found), "\n", "\n\t"))
}

// anonymous keeps the user's name out of a text that they may publish.
func anonymous(text string) string {
	home, err := os.UserHomeDir()
	if err != nil || len(home) < 2 {
		return text
	}
	return strings.ReplaceAll(text, home+string(os.PathSeparator), "~"+string(os.PathSeparator))
}

// Report prints what the machine has, and which way a kernel would take to each GPU.
func (d Doctor) Report(ctx context.Context) error {
	var text bytes.Buffer
	t := table{tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)}
	t.row("bpida", d.Version, nil)
	t.row("CPU", backends.Machine(), nil)
	t.row("vector units", vectorUnits(), nil)
	t.row("linked kernels", d.linkedNames(), nil)
	compiler, err := cc.FindCompiler(ctx)
	t.row("C compiler", compiler.String(), err)
	forGPUs, err := cuda.Compiler(ctx, cuda.Options{NVCC: d.NVCC})
	t.row("CUDA compiler", forGPUs, err)
	d.reportGPUs(ctx, t)
	dir, err := writableCache()
	t.row("cache", dir, err)
	if set := settings(); set != "" {
		t.row("environment", set, nil)
	}
	// What an interrupt cut short would look like a fault of the machine.
	if err := cmp.Or(ctx.Err(), t.Flush()); err != nil {
		return err
	}
	_, err = text.WriteTo(d.Out)
	return err
}

func vectorUnits() string {
	var words []string
	for _, isa := range []kernel.ISA{kernel.AVX512, kernel.AVX2, kernel.NEON} {
		if isa.Supported() {
			words = append(words, string(isa)+" yes")
		} else {
			words = append(words, string(isa)+" no")
		}
	}
	return strings.Join(words, ", ")
}

func writableCache() (string, error) {
	dir, err := cache.Dir()
	if err != nil {
		return "", err
	}
	probe, err := os.MkdirTemp(dir, ".probe-")
	if err != nil {
		return "", fmt.Errorf("%s cannot be written; set BPIDA_CACHE to another folder: %w", dir, err)
	}
	return dir, os.Remove(probe)
}

func (d Doctor) linkedNames() string {
	var names []string
	for _, k := range d.Linked {
		names = append(names, nameOf(k))
	}
	return strings.Join(names, ", ")
}

func nameOf(k *kernel.Kernel) string { return k.Puzzle.Name + " " + k.Heuristic.Name }

// settings lists the variables that bear on GPUs and are set. None of them holds a secret.
func settings() string {
	var set []string
	for _, name := range []string{
		"BPIDA_GPU_AFTER", "BPIDA_NVCC", "BPIDA_NVRTC", "CUDA_HOME", "CUDA_PATH", "CUDA_VISIBLE_DEVICES",
		"LD_LIBRARY_PATH",
	} {
		if value, found := os.LookupEnv(name); found {
			set = append(set, name+"="+value)
		}
	}
	return strings.Join(set, "\n")
}

// fifteen is the kernel of the 15-puzzle with Manhattan distance, which stands for all that are linked.
func (d Doctor) fifteen(ctx context.Context) (*kernel.Kernel, error) {
	description, err := domains.Load("tiles-4x4")
	if err != nil {
		return nil, err
	}
	return kernels.Source{Linked: d.Linked}.Get(ctx, description, "manhattan", kernels.Needs{})
}
