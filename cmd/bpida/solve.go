package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/boards"
	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/search"
)

func solveCommand() *cli.Command {
	return &cli.Command{
		Name: "solve", ArgsUsage: "[FILE...]",
		Usage: "find optimal solutions of boards from files or standard input",
		Description: `A board is a line of tiles, row by row, with 0 for the blank. A move names the way
the blank goes: U, D, L or R.

   echo 14 1 9 6 4 8 12 5 7 2 3 0 10 11 13 15 | bpida solve
   bpida random tiles-5x3 --count 3 | bpida solve --domain tiles-5x3 --json
   echo "R U R' F2" | bpida solve --domain cube3 --scrambles

The exit status is 0 when every board got an answer ("unsolvable" is one), 1 after a
failure or a search cut short, and 2 for bad input.`,
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "domain", Usage: "the puzzle: a built-in `NAME`, or a .toml or .tws file", DefaultText: "the square that fits each board"},
			goalFlag(),
			heuristicFlag(),
			choiceFlag("prune", "parent skips only the move that undoes the last, and merges no duplicates", auto, "parent"),
			&cli.BoolFlag{Name: "scrambles", Usage: "read each line as moves applied to the goal", DisableDefaultText: true},
			memoryFlag(),
			&cli.BoolFlag{Name: "transpositions", Usage: "give a quarter of the memory to a transposition table", DisableDefaultText: true},
			&cli.BoolFlag{Name: "all", Usage: "count and list every optimal solution", DisableDefaultText: true},
			&cli.BoolFlag{Name: "json", Usage: "print a line of JSON for each board", DisableDefaultText: true},
			&cli.DurationFlag{Name: "timeout", Usage: "give each board this `TIME`, such as 30s, then report its lower bound", DefaultText: "none"},
		}, hardwareFlags()...),
		Action: solve,
	}
}

// solver holds what the flags of solve chose.
type solver struct {
	hardware
	catalogue *catalogue
	console   *output.Console
	parent    bool
	all       bool
	timeout   time.Duration
	// transpositions is the bytes of each board's table.
	transpositions uint64
	read           func(words []string, p *model.Puzzle) (model.State, error)
}

func solve(c *cli.Context) (err error) {
	s := solver{
		console: output.NewConsole(c.App.Writer, c.App.ErrWriter, c.Bool("json")),
		parent:  c.String("prune") == "parent", all: c.Bool("all"), timeout: c.Duration("timeout"),
	}
	if s.timeout < 0 {
		return usage(fmt.Errorf("--timeout %v is negative", s.timeout))
	}
	if s.read = boards.State; c.Bool("scrambles") {
		s.read = boards.Scrambled
	}
	switch {
	case c.Bool("scrambles") && !c.IsSet("domain"):
		return usage(errors.New("--scrambles needs --domain"))
	case c.Bool("transpositions") && (s.parent || c.String("algorithm") != string(search.BlockParallel)):
		return usage(errors.New("--transpositions needs --prune auto and --algorithm bpida"))
	}
	input, err := boards.Open(c.Args().Slice(), c.App.Reader)
	if err != nil {
		return usage(err)
	}
	if s.hardware, err = chooseHardware(c); err != nil {
		return err
	}
	defer s.closing(&err)
	if s.catalogue, err = newCatalogue(c, s.hardware, s.console); err != nil {
		return err
	}
	defer s.catalogue.close()
	if s.timeout > 0 {
		s.boards = 1 // each board gets the whole machine for its time
	}
	if c.Bool("transpositions") {
		s.transpositions = s.catalogue.tables.Memory / 4 / uint64(s.boards)
		s.catalogue.tables.Memory -= s.catalogue.tables.Memory / 4
	}
	if c.NArg() == 0 && output.IsTerminal(c.App.Reader) {
		s.console.Note("type a board on each line, and end with Ctrl-D")
	}

	status, answered := 0, 0
	err = inOrder(c.Context, s.boards, input, s.answer, func(a output.Answer) error {
		answered++
		switch a.Status {
		case output.Invalid:
			status = exitUsage
		case output.Stopped:
			status = max(status, exitFailure)
		}
		return s.console.Print(a)
	})
	s.console.Close()
	switch {
	case err != nil:
		return err
	case c.Err() != nil:
		return errors.New("interrupted")
	case answered == 0:
		return usage(errors.New("the input has no board"))
	case status != 0:
		return exitStatus(status)
	}
	return nil
}

// answer solves one board. Its error is one that ends the whole run.
func (s *solver) answer(ctx context.Context, board boards.Board) (a output.Answer, err error) {
	a.Index = board.Index
	invalid := func(cause error) (output.Answer, error) {
		a.Status, a.Fault = output.Invalid, fmt.Sprintf("%s: %v", board.Place, cause)
		return a, nil
	}
	if board.Err != nil {
		return invalid(board.Err)
	}
	p, err := s.catalogue.find(len(board.Words))
	if errors.As(err, new(usageError)) {
		return a, err
	} else if err != nil {
		return invalid(err)
	}
	start, err := s.read(board.Words, &p.Puzzle.Puzzle)
	if err != nil {
		return invalid(err)
	}
	a.Puzzle = &p.Puzzle
	// Asking before a kernel is compiled keeps "unsolvable" instant for every shape.
	switch p.verdict(start) {
	case model.Unsolvable:
		a.Status = output.Unsolvable
		return a, nil
	case model.Undecided:
		s.console.Note(fmt.Sprintf("board %d: with identical pieces, whether it is solvable could not be decided; if it is not, the search will not end by itself", board.Index))
	}
	heuristics, err := p.ladder()
	if err != nil {
		return a, err
	}
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.timeout)
		defer cancel()
	}
	options := search.Options{
		Goal: p.Goal, Backend: s.backend, Algorithm: s.algorithm, ParentPruning: s.parent,
		Tables: s.catalogue.tables, Transpositions: s.transpositions, Progress: s.console.Progress(board.Index),
	}
	a.Result, a.Heuristic, err = heuristics.Solve(ctx, func(ctx context.Context, engine *search.Solver) (search.Result, error) {
		if a.All = nil; !s.all {
			return engine.Solve(ctx, start, options)
		}
		return engine.SolveAll(ctx, start, options, func(moves []string) bool {
			a.All = append(a.All, moves)
			return true
		})
	})
	switch {
	case err == nil:
		a.Status = output.Solved
	case errors.Is(err, search.ErrUnsolvable):
		a.Status, err = output.Unsolvable, nil
	case errors.Is(err, ctx.Err()):
		a.Status, err = output.Stopped, nil
	}
	return a, err
}
