package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/tables"
)

func tablesCommand() *cli.Command {
	const strongest = "the strongest that fits"
	heuristic := func(absent string) cli.Flag { return textFlag("heuristic", "the heuristic's `NAME`", absent) }
	return &cli.Command{
		Name:        "tables",
		Usage:       "build, list, check and remove the tables in the cache",
		Description: "solve builds the tables it needs by itself. BPIDA_CACHE moves the cache.",
		Action:      func(c *cli.Context) error { return unknownOr(c, listTables) },
		Subcommands: []*cli.Command{
			{
				Name: "build", ArgsUsage: "DOMAIN",
				Usage:  "build a heuristic's tables ahead of a search",
				Flags:  append(goalFlags(), heuristic(strongest), memoryFlag(), threadsFlag()),
				Action: buildTables,
			},
			{Name: "list", Usage: "list the tables", Action: listTables},
			{Name: "check", Usage: "read every table, and fail if any is damaged", Action: checkTables},
			{
				Name: "remove", ArgsUsage: "[DOMAIN]",
				Usage:  "remove a puzzle's tables, the damaged ones, or all",
				Action: removeTables,
				Flags: append(goalFlags(),
					heuristic("all of the puzzle's"),
					switchFlag("damaged", "remove the tables that fail the check"),
					switchFlag("all", "remove every table"),
				),
			},
		},
	}
}

// servedDomain loads the DOMAIN, and gives it also as it serves each of the goals.
func servedDomain(c *cli.Context) (d *domains.Description, served []*domains.Description, err error) {
	d, err = domainArgument(c)
	if err != nil {
		return nil, nil, err
	}
	asked, err := askedPuzzle(c, d)
	if err != nil {
		return nil, nil, err
	}
	d, goal, err := aimedAt(d, asked)
	if err != nil {
		return nil, nil, err
	}
	one, err := kernels.Serving(d, goal)
	if err != nil {
		return nil, nil, blame.User(err)
	}
	served, err = servedBy(one)
	return d, served, err
}

func plannedKernel(d *domains.Description, heuristic string) (*kernel.Kernel, error) {
	d, heuristic, err := kernels.Resolve(d, heuristic)
	if err != nil {
		return nil, blame.User(err)
	}
	plan, err := gen.NewPlan(d, heuristic)
	if err != nil {
		return nil, blame.User(err)
	}
	return plan.Kernel(), nil
}

// plannedKernels has a kernel for the heuristic named, or for each that the domain has or had chosen for it.
func plannedKernels(c *cli.Context) (planned []*kernel.Kernel, err error) {
	_, served, err := servedDomain(c)
	for _, each := range served {
		more, err := plannedFor(c, each)
		if err != nil {
			return nil, err
		}
		planned = append(planned, more...)
	}
	return planned, err
}

func plannedFor(c *cli.Context, served *domains.Description) (planned []*kernel.Kernel, err error) {
	d, _ := kernels.WithLastResort(served)
	named := unlessAuto(c, "heuristic")
	for _, with := range append([]*domains.Description{d}, kernels.RecallAll(served)...) {
		own := with.Heuristics
		if with != d {
			own = own[len(own)-1:]
		}
		for _, h := range own {
			if named != "" && fit.Standard(h.Name) != fit.Standard(named) {
				continue
			}
			k, err := plannedKernel(with, h.Name)
			if err != nil {
				return nil, err
			}
			planned = append(planned, k)
		}
	}
	if planned != nil {
		return planned, nil
	}
	k, err := plannedKernel(d, named)
	return []*kernel.Kernel{k}, err
}

// kernelToBuild is of the heuristic named, or else of the last that auto would change to.
func kernelToBuild(c *cli.Context, d, served *domains.Description, memory uint64) (*kernel.Kernel, error) {
	if name := unlessAuto(c, "heuristic"); name != "" {
		with, _ := kernels.WithLastResort(served)
		return plannedKernel(with, name)
	}
	with, name := kernels.Strongest(d, served, memory)
	// With these compiled too, the next search starts at once. If that fails, the search will say why.
	source := kernels.Source{Linked: linked(), Note: func(string) {}}
	_, _ = source.Get(c.Context, served, "", kernels.Needs{Block: true})
	_, _ = source.Get(c.Context, with, name, kernels.Needs{Block: true})
	return plannedKernel(with, name)
}

func buildTables(c *cli.Context) error {
	d, served, err := servedDomain(c)
	for _, each := range served {
		if err := buildTablesOf(c, d, each); err != nil {
			return err
		}
	}
	return err
}

func buildTablesOf(c *cli.Context, d, served *domains.Description) error {
	console := newConsole(c)
	defer console.Close()
	options, err := tableOptions(c, console)
	if err != nil {
		return err
	}
	k, err := kernelToBuild(c, d, served, options.Memory)
	if err != nil {
		return err
	}
	if _, err := tables.Load(c.Context, k, tables.KeepFirst, options); err != nil {
		return err
	}
	console.Close()
	if !tables.Estimate(&k.Puzzle, &k.Heuristic).Built {
		return cmp.Or(c.Err(), errors.New("the tables were built but not saved"))
	}
	size := tables.Bytes(k.Heuristic.Bytes())
	const ready = "%s, heuristic %s: %s of tables are ready\n"
	_, err = fmt.Fprintf(c.App.Writer, ready, k.Puzzle.Name, k.Heuristic.Name, size)
	return err
}

func listTables(c *cli.Context) error {
	return reportTables(c, func(f tables.File) error { return f.Err }, "")
}

func checkTables(c *cli.Context) error {
	bad := 0
	err := reportTables(c, func(f tables.File) error {
		err := f.Check(c.Context)
		if err != nil {
			bad++
		}
		return err
	}, "ok")
	if err == nil && bad > 0 {
		const cure = "a search rebuilds them, and bpida tables remove --damaged removes them"
		return fmt.Errorf("%d of the tables cannot be used; %s", bad, cure)
	}
	return err
}

func reportTables(c *cli.Context, fault func(tables.File) error, sound string) error {
	files, err := tables.List()
	if err != nil {
		return err
	}
	if len(files) == 0 {
		fmt.Fprintln(c.App.ErrWriter, "bpida: the cache has no tables")
	}
	out := tabwriter.NewWriter(c.App.Writer, 0, 0, 2, ' ', 0)
	for _, f := range files {
		verdict := sound
		if err := fault(f); err != nil {
			verdict = err.Error()
		}
		fmt.Fprintf(out, "%s\t%s\t%+q\t%s\n", filepath.Base(f.Path), tables.Bytes(f.Bytes), f.Label, verdict)
	}
	return errors.Join(out.Flush(), c.Err())
}

func removeTables(c *cli.Context) (err error) {
	var planned []*kernel.Kernel
	if c.NArg() > 0 {
		planned, err = plannedKernels(c)
	} else if !c.Bool("all") && !c.Bool("damaged") {
		err = blame.User(errors.New("say what to remove: a DOMAIN, --damaged or --all"))
	}
	if err != nil {
		return err
	}
	files, err := tables.List()
	for _, f := range files {
		ofAnother := planned != nil && !slices.ContainsFunc(planned, f.Serves)
		if ofAnother || c.Bool("damaged") && f.Check(c.Context) == nil {
			continue
		}
		// A check that was interrupted says nothing against the table.
		if err := c.Err(); err != nil {
			return err
		}
		if err := os.Remove(f.Path); err != nil {
			return err
		}
		fmt.Fprintf(c.App.Writer, "removed %s (%s)\n", f.Path, tables.Bytes(f.Bytes))
	}
	return err
}
