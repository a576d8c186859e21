package main

import (
	"fmt"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/kernels"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/verify"
)

// mostStates keeps --distances within about 2 GB.
const mostStates = 10_000_000

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", ArgsUsage: "DOMAIN",
		Usage: "check a puzzle's kernels against the model",
		Description: `Each kernel that can run here solves seeded boards. Its costs, its solutions and the
nodes of each iteration must be those of the model's own, slow IDA*.`,
		Flags: append([]cli.Flag{
			heuristicFlag(),
			&cli.IntFlag{Name: "boards", Value: 24, Usage: "check `N` boards", Action: within("boards", 1, 1_000_000)},
			&cli.IntFlag{Name: "nodes", Value: 2_000_000, Usage: "keep each board's search under `N` nodes", Action: within("nodes", 1000, math.MaxInt32)},
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the boards' `SEED`"},
			&cli.BoolFlag{Name: "distances", Usage: `instead, print how many states lie at each distance, as "depth count"`, DisableDefaultText: true},
			&cli.IntFlag{Name: "depth", Usage: "end --distances at depth `N`", DefaultText: "the last", Action: within("depth", 0, math.MaxInt32)},
		}, hardwareFlags()...),
		Action: func(c *cli.Context) error {
			description, err := domainArgument(c)
			if err != nil {
				return err
			}
			if c.Bool("distances") {
				return printDistances(c, description)
			}
			return verifyKernels(c, description)
		},
	}
}

func verifyKernels(c *cli.Context, d *domains.Description) error {
	heuristic, err := d.Heuristic(unlessAuto(c, "heuristic"))
	if err != nil {
		return usage(err)
	}
	h, err := chooseHardware(c)
	if err != nil {
		return err
	}
	narrowed := c.IsSet("algorithm") || h.needs.ISA != ""
	if !narrowed {
		h.needs = kernels.Needs{EveryISA: true, Block: true, Sequential: true}
	}
	k, err := kernels.Get(c.Context, d, heuristic.Name, h.needs, func(note string) { fmt.Fprintln(c.App.ErrWriter, "bpida:", note) })
	if err != nil {
		return blameDescription(err)
	}
	effort := verify.Effort{Boards: c.Int("boards"), Nodes: uint64(c.Int("nodes")), Seed: c.Uint64("seed")}
	var outcomes []verify.Outcome
	if narrowed {
		options := search.Options{Backend: h.backend, Algorithm: h.algorithm}
		cases, err := verify.Cases(c.Context, k, effort)
		if err != nil {
			return err
		}
		outcomes = append(outcomes, verify.Outcome{Name: fmt.Sprint(h.algorithm, " on ", c.String("isa")), Err: verify.Run(c.Context, k, options, cases)})
	} else {
		outcomes = verify.CPU(c.Context, k, effort)
		for _, isa := range kernel.ISAs() {
			if !isa.Supported() {
				fmt.Fprintf(c.App.Writer, "skip  %s: this processor does not have it\n", isa)
			}
		}
	}
	for _, outcome := range outcomes {
		if outcome.Err != nil {
			err = exitStatus(exitFailure)
			fmt.Fprintf(c.App.Writer, "FAIL  %s: %v\n", outcome.Name, outcome.Err)
		} else {
			fmt.Fprintf(c.App.Writer, "ok    %s agrees with the model on %d boards\n", outcome.Name, effort.Boards)
		}
	}
	return err
}

func printDistances(c *cli.Context, d *domains.Description) error {
	states := 0
	for depth, layer := range d.Puzzle.Layers() {
		if c.IsSet("depth") && depth > c.Int("depth") {
			break
		}
		if _, err := fmt.Fprintln(c.App.Writer, depth, len(layer)); err != nil {
			return err
		}
		if c.IsSet("depth") && depth == c.Int("depth") {
			break
		}
		if states += len(layer); states > mostStates {
			return fmt.Errorf("%s has more than %d states, the limit of --distances; the lines above are complete", d.Puzzle.Name, mostStates)
		}
		if err := c.Err(); err != nil {
			return err
		}
	}
	return nil
}
