package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/experiment"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/search"
)

func benchCommand() *cli.Command {
	return &cli.Command{
		Name: "bench", ArgsUsage: "[FILE or BOARD...]",
		Usage: "compare algorithms, back ends and heuristics on the same boards",
		Description: `Every combination runs on every board, and all must agree on each cost. The first is
the baseline of the speed-ups. The paper's experiment, on a GPU and by an estimate:

   bpida bench korf100.txt --backend cuda --html report.html
   bpida bench --random 5 --walk 40 --backend estimate --all --html report.html`,
		Flags:  slices.Concat(benchBoardFlags(), benchFlags(), []cli.Flag{isaFlag()}, deviceFlags()),
		Action: runBench,
	}
}

func benchBoardFlags() []cli.Flag {
	domain := domainFlag("the square that fits the boards, or tiles-4x4")
	return slices.Concat([]cli.Flag{domain}, inputFlags(), []cli.Flag{
		optionalNumberFlag("random", "use `N` random boards, and no file", "none", 1, 1_000_000),
		optionalNumberFlag("walk", "make those by `N` random moves from the goal", "shuffle", 1, 1_000_000),
		&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "their `SEED`"},
	})
}

func benchFlags() []cli.Flag {
	const backendNames = "`NAMES` among cpu, cuda, sim and estimate"
	algorithms := "`NAMES` among " + strings.Join(backends.Words(backends.GPUAlgorithms), ", ")
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "backend", Usage: backendNames, Value: cli.NewStringSlice(auto)},
		&cli.StringSliceFlag{Name: "algorithm", Usage: algorithms, DefaultText: "all that each back end has"},
		&cli.StringSliceFlag{Name: "heuristic", Usage: "`NAMES` in the description", DefaultText: "its first"},
		choiceFlag("prune", "parent makes all systems do the same work", "parent", auto),
		switchFlag("all", "search to all optimal solutions"),
		numberFlag("repeat", "run everything `N` times", 1, 1, 10_000),
		&cli.DurationFlag{Name: "timeout", Usage: "give each run this `TIME`", DefaultText: "none"},
		memoryFlag(),
		switchFlag("json", "print everything as JSON, in place of the table"),
		fileFlag("csv", "write a row to `FILE` after each run"),
		fileFlag("html", "write a report with plots to `FILE`"),
	}
}

func runBench(c *cli.Context) (err error) {
	console := newConsole(c)
	defer console.Close()
	s, err := benchSample(c, console)
	if err != nil {
		return err
	}
	runner, err := newRunner(c, &s, console)
	if err != nil {
		return err
	}
	subject := backends.Subject{Description: runner.Description, Heuristics: c.StringSlice("heuristic")}
	for _, backend := range c.StringSlice("backend") {
		hardware, failure := openHardware(c, backend, search.BlockParallel, subject, console)
		if failure != nil {
			return failure
		}
		defer closeInto(hardware, &err)
		algorithms := c.StringSlice("algorithm")
		if err := runner.Enter(c.Context, hardware, algorithms, c.StringSlice("heuristic")); err != nil {
			return err
		}
	}
	if runner.Systems == nil {
		const none = "a CPU has none of those algorithms: give --backend cuda, or --backend sim to simulate a GPU"
		return blame.User(errors.New(none))
	}
	return measureAndReport(c, runner, s.starts, console)
}

func benchSample(c *cli.Context, console *output.Console) (s sample, err error) {
	var d *domains.Description
	if c.IsSet("domain") || c.IsSet("random") {
		d, err = loadDomain(c, cmp.Or(c.String("domain"), "tiles-4x4"))
	}
	switch {
	case err != nil:
		return s, blame.User(err)
	case !c.IsSet("random"):
		return readSample(c, d, c.Args().Slice(), console)
	case c.NArg() > 0:
		return s, blame.User(errors.New("give files or --random, not both"))
	}
	s.description = d
	s.puzzle, err = askedPuzzle(c, d)
	if err == nil {
		s.starts = slices.Collect(randomBoards(c, s.puzzle, c.Uint64("seed"), c.Int("random")))
	}
	return s, blame.User(err)
}

// newRunner makes the sample's boards those of the kernels.
func newRunner(c *cli.Context, s *sample, console *output.Console) (r *experiment.Runner, err error) {
	d, goal, err := aimedAt(s.description, s.puzzle)
	if err == nil && goal == nil {
		d, goal, s.starts, err = kernels.OneGoal(d, s.starts)
	}
	if err != nil {
		return nil, blame.User(err)
	}
	r = &experiment.Runner{
		Kernels: kernels.Source{Linked: linked(), Note: console.Note},
		Options: search.Options{Goal: goal, ParentPruning: c.String("prune") == "parent"},
		Timeout: c.Duration("timeout"),
	}
	r.Experiment = &experiment.Experiment{
		Version: experiment.FormatVersion,
		Command: commandLine(c),
		Domain:  s.puzzle.Name,
		Machine: backends.Machine(),
		All:     c.Bool("all"),
		Boards:  len(s.starts),
		Repeats: c.Int("repeat"),
	}
	r.Description, err = kernels.Serving(d, goal)
	if err != nil {
		return nil, blame.User(err)
	}
	r.Options.Tables, err = tableOptions(c, console)
	return r, err
}

func measureAndReport(c *cli.Context, r *experiment.Runner, starts []model.State, console *output.Console) (err error) {
	// Opening the files first spares a long run a slip in their names.
	read := append(c.Args().Slice(), c.String("domain"), c.String("goals"))
	csvFile, err := experiment.Create(c.String("csv"), read)
	if err != nil {
		return err
	}
	defer closeInto(csvFile, &err)
	htmlFile, err := experiment.Create(c.String("html"), read)
	if err != nil {
		return err
	}
	defer closeInto(htmlFile, &err)
	rows, err := experiment.NewCSV(csvFile)
	if err != nil {
		return err
	}
	err = r.Measure(c.Context, starts, rows, console.Building)
	console.Close()
	r.Summarise()
	if missing := r.Boards - r.Compared; err == nil && missing > 0 {
		err = fmt.Errorf("%d boards were not finished by every system, and are left out of the totals", missing)
	}
	return errors.Join(err, writeReports(c, r.Experiment, htmlFile))
}

func writeReports(c *cli.Context, e *experiment.Experiment, html io.Writer) (err error) {
	if c.IsSet("html") {
		page, failure := e.Page()
		err = errors.Join(failure, page.WriteHTML(html))
	}
	if c.Bool("json") {
		return errors.Join(err, json.NewEncoder(c.App.Writer).Encode(e))
	}
	for _, table := range e.Tables() {
		err = errors.Join(err, table.WriteText(c.App.Writer))
	}
	return err
}

func closeInto(open io.Closer, err *error) { *err = errors.Join(*err, open.Close()) }
