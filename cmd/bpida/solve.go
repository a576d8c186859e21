package main

import (
	"errors"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/gen/jit"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/runtime/batch"
)

func solveCommand() *cli.Command {
	return &cli.Command{
		Name: "solve", ArgsUsage: "[FILE or BOARD...]",
		Usage: "find optimal solutions of boards from files or standard input",
		Description: `A board is a line or a grid of tiles, with 0 or _ for the blank. A move names the way
the blank goes: U, D, L or R.

   echo 14 1 9 6 4 8 12 5 7 2 3 0 10 11 13 15 | bpida solve
   echo "1 2 3 / _ 4 6 / 7 5 8" | bpida solve --goal blank-last --moves number --show
   bpida solve "1 0 2 3 4 5 6 7 8"
   echo "R U R' F2" | bpida solve --domain cube3 --scrambles

The exit status is 0 when every board got an answer ("unsolvable" is one), 1 after a
failure or a search cut short, and 2 for bad input.`,
		Flags:  slices.Concat(solverFlags(), solveFlags(), hardwareFlags(), clusterFlags()),
		Action: solve,
	}
}

func solveFlags() []cli.Flag {
	const (
		parent   = "parent searches as the literature does: it skips only the move that undoes the last"
		most     = "count every optimal solution, and list no more than `N`"
		within   = "accept a solution that is proven to cost at most `FACTOR` times the optimum"
		unitTime = "cut a cluster's work into units of about this `TIME`"
	)
	return []cli.Flag{
		choiceFlag("prune", parent, auto, "parent"),
		switchFlag("transpositions", "give a quarter of the memory to a transposition table"),
		switchFlag("all", "count and list every optimal solution"),
		switchFlag("count", "count every optimal solution, and list none"),
		&cli.Uint64Flag{Name: "max-solutions", Usage: most, DefaultText: "no limit"},
		&cli.Float64Flag{Name: "within", Usage: within, DefaultText: "the optimum", Action: checkFactor},
		switchFlag("anytime", "find a solution at once, and improve it until it is optimal, --timeout or Ctrl-C"),
		switchFlag("show", "draw the boards along the solution"),
		fileFlag("html", "also write a web page that plays each solution to this `FILE`"),
		fileFlag("checkpoint", "save the work to this `FILE` every few seconds, and resume from it"),
		&cli.DurationFlag{Name: "checkpoint-every", Value: 4 * time.Second, Usage: "the `TIME` between checkpoints"},
		&cli.DurationFlag{Name: "cluster-unit", Usage: unitTime, DefaultText: "2s"},
	}
}

// checkFactor refuses the 0 that the options take for no factor.
func checkFactor(_ *cli.Context, factor float64) error {
	if factor == 0 {
		return blame.User(errors.New("--within 0: give a factor of at least 1, such as 1.2"))
	}
	return nil
}

// heapFloor has Go collect its garbage less often while the heap is small. Many easy boards take an eighth less time.
const heapFloor = 8 << 20

func solve(c *cli.Context) error {
	// Nothing is written there, so only the garbage that it makes room for takes memory.
	defer runtime.KeepAlive(make([]byte, heapFloor))
	page, err := openPage(c)
	if err != nil {
		return err
	}
	show := c.Bool("show")
	p := &pipeline{endsByInterrupt: c.Bool("anytime")}
	// turnBacks has, by index, the rotations for the boards that are being solved.
	var turnBacks sync.Map
	p.adjust = func(read notation.Board, board *jit.Board) {
		if board.Err != nil {
			return
		}
		if rotations := read.TurnBack(&p.of(*board).Puzzle); rotations != "" {
			turnBacks.Store(read.Index, rotations)
		}
	}
	p.print = func(a jit.Answer) (status int, err error) {
		if limit := a.Board.Enough; a.Status == batch.Solved && limit > 0 && a.Cost >= limit {
			// The search was quicker than the order to give up.
			a.Status = batch.Stopped
			a.LowerBound = a.Cost
			a.Moves = nil
		}
		printed := output.Answer{Answer: a, Show: show, Listed: page.AddListed}
		if rotations, found := turnBacks.LoadAndDelete(a.Index); found {
			printed.TurnBack = rotations.(string)
		}
		if a.Status == batch.Invalid {
			page.Add(a, nil, "")
		} else {
			printed.Puzzle = &p.of(a.Board).Shown
			page.Add(a, &printed.Puzzle.Puzzle, printed.TurnBack)
		}
		whole, err := p.console.Print(c.Context, printed)
		switch {
		case a.Status == batch.Invalid:
			return exitUsage, err
		case a.Status == batch.Stopped || !whole:
			return exitFailure, err
		}
		return 0, err
	}
	return closePage(page, p.run(c))
}
