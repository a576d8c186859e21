package main

import (
	"errors"
	"fmt"
	"go/build"
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/runtime/cuda"
)

func genCommand() *cli.Command {
	return &cli.Command{
		Name: "gen", ArgsUsage: "DOMAIN",
		Usage: "write a Go package that solves a puzzle",
		Description: `The package has CUDA, C and Go kernels, bindings, examples and a test. In a module that has
bpida as a tool, as docs/install.md sets up:

   //go:generate go tool bpida gen tiles-5x3 --out tiles5x3

Files that bpida did not write are never changed.`,
		Flags: append(moveFlags(),
			fileFlag("out", "the package's `DIR`"),
			textFlag("package", "the package's `NAME`", "that of the Go files in DIR, or DIR's own"),
			textFlag("heuristic", "the heuristic's `NAME`", "the description's first"),
			&cli.StringSliceFlag{Name: "embed", Usage: "include GPU code for these `ARCHS`, such as sm_80,sm_90"},
			nvccFlag(),
			switchFlag("check", "write nothing; fail if a file is stale, missing or orphaned"),
		),
		Action: generate,
	}
}

func generate(c *cli.Context) error {
	description, err := domainArgument(c)
	if err != nil {
		return err
	}
	dir := c.String("out")
	if dir == "" {
		return blame.User(errors.New("gen needs --out DIR"))
	}
	name, err := packageName(c.String("package"), dir)
	if err != nil {
		return blame.User(err)
	}
	plan, err := gen.NewPlan(description, unlessAuto(c, "heuristic"))
	if err != nil {
		return blame.User(err)
	}
	for _, flag := range []string{"metric", "only"} {
		if c.IsSet(flag) {
			plan.Record(flag, c.String(flag))
		}
	}
	if err := embed(c, plan); err != nil {
		return err
	}
	// Only the file's name is recorded, so that output is the same on every machine.
	files, err := plan.Package(name, filepath.Base(c.Args().First()))
	if err != nil {
		return blame.User(err)
	}
	if !c.Bool("check") {
		return files.Write(dir)
	}
	if err := files.Check(dir); err != nil {
		return fmt.Errorf("%w\nrun the same command without --check", err)
	}
	return nil
}

func embed(c *cli.Context, plan *gen.Plan) error {
	var archs []int
	for _, word := range c.StringSlice("embed") {
		arch, err := parseArch("embed", word)
		if err != nil {
			return err
		}
		archs = append(archs, arch)
	}
	for _, arch := range slices.Compact(slices.Sorted(slices.Values(archs))) {
		for _, each := range append(plan.Others(), plan) {
			cubin, err := cuda.Compile(c.Context, each.Kernel(), arch, cuda.Options{NVCC: c.String("nvcc")})
			if err != nil {
				return err
			}
			each.Embed(cubin)
		}
	}
	return nil
}

var notInPackageName = regexp.MustCompile(`[^a-z0-9_]`)

// packageName is the one given, or else that of the folder's Go files, or else the folder's own.
func packageName(given, dir string) (string, error) {
	if given != "" {
		return given, nil
	}
	if existing, _ := build.ImportDir(dir, 0); existing.Name != "" {
		return existing.Name, nil
	}
	path, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	name := notInPackageName.ReplaceAllString(strings.ToLower(filepath.Base(path)), "")
	if !token.IsIdentifier(name) {
		return "", fmt.Errorf("the folder %s does not suggest a package name: give --package", dir)
	}
	return name, nil
}
