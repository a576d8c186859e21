package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/gen/tune"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/tuning"
	"github.com/bpida/bpida/internal/tuning/report"
)

func tuneCommand() *cli.Command {
	return &cli.Command{
		Name: "tune", ArgsUsage: "DOMAIN",
		Usage: "search for the fastest kernel parameters on this machine",
		Description: `Each trial is saved, so the same command goes on where it stopped, and solve uses the result.

   bpida tune tiles-4x4 --backend cuda --budget 5m --html tuning.html
   bpida tune mine.toml --set lanes=8 --set pop=2048..32768 --write`,
		Flags:  slices.Concat(tuneFlags(), inputFlags(), deviceFlags()),
		Action: runTune,
	}
}

func tuneFlags() []cli.Flag {
	const set = "fix a parameter or give its range: `KEY=8`, KEY=4,8,12, or KEY=64..1024 by doubling"
	return []cli.Flag{
		backendFlag("what to tune; sim and estimate go by a model of a GPU"),
		textFlag("heuristic", "the heuristic's `NAME`", "the description's first"),
		&cli.DurationFlag{Name: "budget", Value: time.Minute, Usage: "start no trial after this `TIME`"},
		&cli.GenericFlag{Name: "set", Value: new(repeated), Usage: set},
		&cli.Uint64Flag{Name: "nodes", Usage: "give each trial about `N` nodes", DefaultText: "by the back end"},
		memoryFlag(),
		switchFlag("write", "record the winner in the description's file"),
		switchFlag("json", "print the result as JSON, in place of the table"),
		fileFlag("html", "write a plot of each parameter's effect to `FILE`"),
		&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the random boards' `SEED`"},
		textFlag("boards", "measure on the boards in `FILE`, or on a board in quotes", "seeded random ones"),
	}
}

// repeated is a flag's values, which a StringSliceFlag would split at commas.
type repeated []string

func (r *repeated) String() string { return strings.Join(*r, " ") }

func (r *repeated) Set(value string) error {
	*r = append(*r, value)
	return nil
}

func parseAxis(setting string) (tune.Axis, error) {
	const most = 1 << 24
	key, text, _ := strings.Cut(setting, "=")
	axis := tune.Axis{Key: key}
	for item := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(item, "..")
		if !isRange {
			to = from
		}
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(to)
		if first < 1 || last < first || last > most {
			const examples = "--set %.40s: give numbers from 1 to %d, as in %.20s=8, %.20[3]s=4,8 or %.20[3]s=4..64"
			return axis, fmt.Errorf(examples, setting, most, key)
		}
		for value := first; value <= last; value *= 2 {
			axis.Values = append(axis.Values, value)
		}
	}
	return axis, nil
}

func runTune(c *cli.Context) error {
	console := newConsole(c)
	defer console.Close()
	d, err := domainArgument(c)
	if err != nil {
		return err
	}
	path := c.Args().First()
	if c.Bool("write") && filepath.Ext(path) != ".toml" {
		return blame.User(fmt.Errorf("--write needs a .toml file: bpida describe %s > mine.toml makes one", path))
	}
	d, options, err := tuneOptions(c, d, console)
	if err != nil {
		return blame.User(err)
	}
	result, err := tune.Run(c.Context, d, options)
	if c.Err() != nil {
		return errors.New("interrupted; the same command goes on from here")
	}
	if err != nil {
		return err
	}
	console.Close()
	if err := reportTuning(c, result, d); err != nil || !c.Bool("write") {
		return err
	}
	if result.Gain == 0 && !c.IsSet("set") {
		console.Note(path + " is left as it is")
		return nil
	}
	if err := writeParameters(path, result.Kernel); err != nil {
		return err
	}
	console.Note(fmt.Sprintf("%s now has %v", path, result.Best.Parameters))
	return nil
}

// tuneOptions also gives the description with the goals that were asked for.
func tuneOptions(
	c *cli.Context, d *domains.Description, console *output.Console,
) (aimed *domains.Description, o tune.Options, err error) {
	shared, err := solverOptions(c, console)
	o = tune.Options{
		Hardware:  shared.Hardware,
		Heuristic: shared.Heuristic,
		Budget:    c.Duration("budget"),
		Seed:      c.Uint64("seed"),
		Nodes:     c.Uint64("nodes"),
		Memory:    shared.Memory,
		Linked:    shared.Linked,
		Note:      shared.Note,
		Building:  shared.Building,
	}
	if err != nil {
		return nil, o, err
	}
	for _, setting := range *c.Generic("set").(*repeated) {
		axis, err := parseAxis(setting)
		if err != nil {
			return nil, o, err
		}
		o.Axes = append(o.Axes, axis)
	}
	var s sample
	if c.IsSet("boards") {
		s, err = readSample(c, d, []string{c.String("boards")}, console)
	} else {
		s.puzzle, err = askedPuzzle(c, d)
	}
	if err != nil {
		return nil, o, err
	}
	o.Boards = s.starts
	aimed, o.Goal, err = aimedAt(d, s.puzzle)
	return aimed, o, err
}

func reportTuning(c *cli.Context, r tune.Result, d *domains.Description) (err error) {
	if c.Bool("json") {
		err = json.NewEncoder(c.App.Writer).Encode(r.Record)
	} else {
		err = report.Table(r.Record, r.Axes).WriteText(c.App.Writer)
		fmt.Fprintln(c.App.Writer, r.Verdict())
	}
	if !c.IsSet("html") {
		return err
	}
	var html bytes.Buffer
	page, failure := report.Page(r.Record, r.Axes, "bpida tune: "+d.Puzzle.Name, commandLine(c))
	return errors.Join(err, failure, page.WriteHTML(&html), os.WriteFile(c.String("html"), html.Bytes(), 0o666))
}

func writeParameters(name string, parameters domains.Parameters) error {
	path, err := filepath.EvalSymlinks(name)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	text, err := os.ReadFile(path)
	if err == nil {
		text, err = domains.SetParameters(name, text, parameters)
	}
	if err != nil {
		return err
	}
	return tuning.Replace(path, text, info.Mode().Perm())
}
