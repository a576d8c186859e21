package gen

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

var strictC = []string{"-O1", "-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Werror"}

var neonSyntax = []string{"-fsyntax-only", "block_neon.c"}

// The kernel tests compile with gcc and run the result. This adds the other compiler.
func TestClangHasNoWarnings(t *testing.T) {
	t.Parallel()
	clang := testkit.Tool(t, "clang")
	for _, domain := range []string{"tiles-2x2", "tiles-4x4", "tiles-7x7"} {
		dir := t.TempDir()
		testkit.Check(t, generate(t, domain).Write(dir))
		sources := []string{"block_portable.c", "sequential.c"}
		if runtime.GOARCH == "amd64" {
			sources = append(sources, "block_avx2.c", "block_avx512.c")
		}
		testkit.Run(t, dir, nil, slices.Concat([]string{clang, "-fsyntax-only"}, strictC, sources)...)
		testkit.Tool(t, "aarch64-linux-gnu-gcc") // It brings the headers.
		forArm := []string{clang, "--target=aarch64-linux-gnu"}
		testkit.Run(t, dir, nil, slices.Concat(forArm, strictC, neonSyntax)...)
	}
}

// testOnArm64 runs the tests of some generated packages under QEMU. They compare each kernel's counts with the model's.
func testOnArm64(t *testing.T, dir string, packages ...string) {
	cc := testkit.Tool(t, "aarch64-linux-gnu-gcc")
	qemu := testkit.Tool(t, "qemu-aarch64") + " -L /usr/aarch64-linux-gnu"
	env := []string{"GOARCH=arm64", "CGO_ENABLED=1", "CC=" + cc}
	test := []string{"go", "test", "-v", "-vet=off", "-exec", qemu, "-run", "TestKernelsAgreeWithTheModel"}
	out := testkit.Run(t, dir, env, append(test, packages...)...)
	for _, isa := range []string{"neon", "portable"} {
		if strings.Count(out, "checked bpida on "+isa) != len(packages) {
			t.Errorf("a %s kernel did not run:\n%s", isa, out)
		}
	}
	for _, name := range packages {
		testkit.Run(t, filepath.Join(dir, name), nil, slices.Concat([]string{cc}, strictC, neonSyntax)...)
	}
}

func TestGoGenerateInAnotherModule(t *testing.T) {
	t.Parallel()
	root := testkit.Root(t)
	dir := t.TempDir()
	goMod, err := os.ReadFile(filepath.Join(root, "go.mod"))
	testkit.Check(t, err)
	goSum, err := os.ReadFile(filepath.Join(root, "go.sum"))
	testkit.Check(t, err)
	write(t, dir, "go.sum", goSum)
	usersMod := testkit.Edit(t, string(goMod), "module github.com/bpida/bpida", "module example.com/user")
	write(t, dir, "go.mod", []byte(usersMod))
	testkit.Run(t, dir, nil, "go", "mod", "edit", "-require=github.com/bpida/bpida@v0.0.0",
		"-replace=github.com/bpida/bpida="+root, "-tool=github.com/bpida/bpida/cmd/bpida")

	write(t, dir, "costs.toml", testkit.Load(t, "tiles-3x2", "cost = 1", "cost = 3").TOML())
	// This table is reduced by symmetries, and read through others and for the inverse.
	write(t, dir, "coins.toml", []byte(`version = 1
name = "coins"
cells = 6
goal = [1, 2, 3, 4, 5, 6]
derive = "inverse"
kinds = [{name = "inner", cells = 3, orientations = 3}, {name = "outer", cells = 3, orientations = 2}]
operators = [
  {name = "a", cycles = [[0, 1], [3, 4]], twists = [1, 1, 0, 0, 0, 1]},
  {name = "b", cycles = [[1, 2], [4, 5]], twists = [0, 1, 1, 1, 0, 0]},
  {name = "c", cycles = [[2, 0], [5, 3]], twists = [1, 0, 1, 0, 1, 0]},
]
heuristics = [{name = "h", kind = "classes", classes = [[1, 2], [4, 5, 6]], symmetric = true, inverse = true}]`))
	// The second goal shares the first one's kernel, and the third needs its own.
	goals := testkit.WithGoals(t, testkit.Load(t, "tiles-3x2"), "0 1 2 3 4 5", "1 2 3 4 5 0", "? 4 ? ? 1 ?")
	write(t, dir, "goals.toml", goals.TOML())
	write(t, dir, "parts.toml", testkit.RandomPartitions(t, 3, 3, 2, 1, false).TOML())
	write(t, dir, "main.go", []byte(`package main

//go:generate go tool bpida gen tiles-5x3 --out wide
//go:generate go tool bpida gen --package wide --out twin tiles-5x3
//go:generate go tool bpida gen costs.toml --out costs --heuristic manhattan
//go:generate go tool bpida gen costs.toml --out costs --heuristic manhattan --check
//go:generate go tool bpida gen coins.toml --out coins
//go:generate go tool bpida gen goals.toml --out goals
//go:generate go tool bpida gen parts.toml --out parts
//go:generate go tool bpida gen pancake-10 --out flips
//go:generate go tool bpida gen tiles-3x3 --heuristic linear-conflict --out lines
//go:generate go tool bpida gen tiles-7x6 --out large

import (
	"context"
	"fmt"

	twin "example.com/user/twin"
	"example.com/user/wide"
)

func main() {
	start := wide.State{1, 2, 7, 3, 4, 5, 6, 0, 8, 9, 10, 11, 12, 13, 14}
	a, _ := wide.Solve(context.Background(), start, wide.Options{})
	b, _ := twin.Solve(context.Background(), twin.State(start), twin.Options{})
	fmt.Println(a.Moves, b.Cost, a.Hardware == "go")
}
`))
	// The generator needs no linked kernels, which would take most of the time to build.
	testkit.Run(t, dir, []string{"GOFLAGS=" + os.Getenv("GOFLAGS") + " -tags=bootstrap"}, "go", "generate")
	t.Run("arm64", func(t *testing.T) {
		testOnArm64(t, dir, "./wide", "./coins", "./parts", "./flips", "./lines", "./large")
	})
	for cgo, want := range map[string]string{"1": "[U L L] 3 false\n", "0": "[U L L] 3 true\n"} {
		env := []string{"CGO_ENABLED=" + cgo}
		if got := testkit.Run(t, dir, env, "go", "run", "."); got != want {
			t.Errorf("with CGO_ENABLED=%s: got %q, want %q", cgo, got, want)
		}
	}
	// With cgo these test the kernels in Go as well.
	test := []string{"go", "test", "./wide", "./costs", "./coins", "./parts", "./goals", "./large"}
	testkit.Run(t, dir, []string{"CGO_ENABLED=1"}, test...)
	linked := testkit.Run(t, dir, nil, "go", "list", "-deps", "./wide")
	heavy := []string{"bpida/gen", "bpida/templates", "jennifer", "sprig", "urfave", "gorgonia", "toml", "nats", "simt"}
	for _, unwanted := range heavy {
		if strings.Contains(linked, unwanted) {
			t.Errorf("a generated package links %s", unwanted)
		}
	}
}
