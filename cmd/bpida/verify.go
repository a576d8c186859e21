package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/verify"
)

// simulatedNodes is the default of --nodes for the simulator, which is slow.
const simulatedNodes = 20_000

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", ArgsUsage: "DOMAIN",
		Usage: "check a puzzle's kernels against the model",
		Description: `Each kernel that can run here solves seeded boards. Its costs, its solutions and the
nodes of each iteration must be those of the model's own, slow IDA*.`,
		Flags: slices.Concat(moveFlags(), []cli.Flag{
			heuristicFlag(),
			memoryFlag(),
			numberFlag("boards", "check `N` boards", 24, 1, 1_000_000),
			numberFlag("nodes", "keep each board's search under `N` nodes", 2_000_000, 1000, math.MaxInt32),
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the boards' `SEED`"},
			switchFlag("distances", `instead, print how many states lie at each distance, as "depth count"`),
			optionalNumberFlag("depth", "end --distances at depth `N`", "the last", 0, math.MaxInt32),
		}, hardwareFlags()),
		Action: func(c *cli.Context) error {
			description, err := domainArgument(c)
			if err != nil {
				return err
			}
			if c.Bool("distances") {
				return printDistances(c, description)
			}
			served, err := servedBy(description)
			for _, each := range served {
				err = cmp.Or(err, verifyKernels(c, each))
			}
			return err
		},
	}
}

func verifyKernels(c *cli.Context, d *domains.Description) (err error) {
	console := newConsole(c)
	defer console.Close()
	heuristic, err := d.Heuristic(unlessAuto(c, "heuristic"))
	if err != nil {
		return blame.User(err)
	}
	effort := verify.Effort{Boards: c.Int("boards"), Nodes: uint64(c.Int("nodes")), Seed: c.Uint64("seed")}
	effort.Tables, err = tableOptions(c, console)
	if err != nil {
		return err
	}
	subject := backends.Subject{Description: d, Heuristics: []string{heuristic.Name}}
	h, err := openHardware(c, c.String("backend"), search.Algorithm(c.String("algorithm")), subject, console)
	if err != nil {
		return err
	}
	defer closeInto(h, &err)
	if h.Backend == backends.Sim && !c.IsSet("nodes") {
		effort.Nodes = simulatedNodes
	}
	needs := h.Needs
	if h.Backend == backends.CPU && !c.IsSet("algorithm") && h.ISA == "" {
		needs = kernels.Needs{EveryISA: true, Block: true, Sequential: true}
	}
	k, err := kernels.Source{Linked: linked(), Note: console.Note}.Get(c.Context, d, heuristic.Name, needs)
	if err != nil {
		return err
	}
	var outcomes []verify.Outcome
	if needs.EveryISA {
		outcomes = verify.CPU(c.Context, k, effort)
	} else {
		outcomes, err = verifyOn(c, h, k, effort)
	}
	if err != nil {
		return err
	}
	console.Close()
	return printOutcomes(c.App.Writer, outcomes, effort.Boards, needs.EveryISA)
}

// verifyOn checks the algorithm that was named, or else all that the hardware has.
func verifyOn(c *cli.Context, h *backends.Hardware, k *kernel.Kernel, effort verify.Effort) ([]verify.Outcome, error) {
	cases, err := verify.Cases(c.Context, k, effort)
	if err != nil {
		return nil, err
	}
	algorithms := backends.GPUAlgorithms
	if c.IsSet("algorithm") || h.Backend == backends.CPU {
		algorithms = []search.Algorithm{h.Algorithm}
	}
	var outcomes []verify.Outcome
	for _, algorithm := range algorithms {
		options := search.Options{Backend: h.Search, Algorithm: algorithm, Tables: effort.Tables}
		// A compiler that is missing is no verdict on a kernel.
		if err := search.New(k).Prepare(c.Context, options, false); err != nil {
			return nil, err
		}
		name := fmt.Sprint(algorithm, " on ", cmp.Or(string(h.ISA), h.Backend))
		outcomes = append(outcomes, verify.Outcome{Name: name, Err: verify.Run(c.Context, k, options, cases)})
	}
	return outcomes, nil
}

func printOutcomes(out io.Writer, outcomes []verify.Outcome, boards int, everyISA bool) (err error) {
	for _, isa := range kernel.ISAs() {
		if everyISA && !isa.Supported() {
			fmt.Fprintf(out, "skip  %s: this processor does not have it\n", isa)
		}
	}
	for _, outcome := range outcomes {
		if outcome.Err != nil {
			err = exitStatus(exitFailure)
			fmt.Fprintf(out, "FAIL  %s: %v\n", outcome.Name, outcome.Err)
		} else {
			fmt.Fprintf(out, "ok    %s agrees with the model on %d boards\n", outcome.Name, boards)
		}
	}
	return err
}
