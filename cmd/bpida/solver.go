package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/gen/jit"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
)

// solverFlags are those that solve and check share.
func solverFlags() []cli.Flag {
	const (
		styles  = "name a slide by the way the blank goes, the way the tile goes, or the tile's number"
		timeout = "give each board this `TIME`, such as 30s, then report its lower bound"
	)
	return slices.Concat([]cli.Flag{domainFlag("tiles in the shape of each board")}, inputFlags(), []cli.Flag{
		choiceFlag("moves", styles, backends.Words(notation.Styles())...),
		switchFlag("json", "print a line of JSON for each board"),
		heuristicFlag(),
		memoryFlag(),
		&cli.DurationFlag{Name: "timeout", Usage: timeout, DefaultText: "none"},
	})
}

// pipeline is what solve and check share: boards go from the input through the solver to the console.
type pipeline struct {
	*catalogue
	console *output.Console
	// adjust, if set, may change each board before it is solved.
	adjust func(notation.Board, *jit.Board)
	// print is given each answer, and returns the exit status that it calls for.
	print func(jit.Answer) (status int, err error)
	// endsByInterrupt is set if an interrupt is no failure, once every board has its answer.
	endsByInterrupt bool
	// boards counts the answers, and read the boards of the input once that has ended.
	boards int
	read   atomic.Int64
}

func (p *pipeline) run(c *cli.Context) (err error) {
	if flag := firstSet(c, "backend", "algorithm", "isa"); flag != "" && c.IsSet("cluster") {
		return blame.User(fmt.Errorf("with --cluster, give --%s to each worker", flag))
	}
	p.console = output.NewConsole(c.App.Writer, c.App.ErrWriter, c.Bool("json"))
	defer p.console.Close()
	if c.IsSet("checkpoint") || c.IsSet("cluster") {
		p.console.LogProgress()
	}
	options, err := solverOptions(c, p.console)
	if err != nil {
		return err
	}
	solver, err := jit.Open(nil, options)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(solver.Close(), err) }()
	p.catalogue, err = newCatalogue(c, solver, p.console.Note)
	if err != nil {
		return err
	}
	var given *model.Puzzle
	if p.given != nil {
		given = &p.given.Puzzle
	}
	input, err := openInput(c, c.Args().Slice(), given, p.console)
	if err != nil {
		return err
	}
	if c.NArg() == 0 && output.IsTerminal(c.App.Reader) {
		p.console.Note("type boards, as lines or grids, and end with Ctrl-D")
	}
	return p.printAll(solver.Stream(c.Context, p.posed(input)))
}

func (p *pipeline) posed(input iter.Seq2[notation.Board, error]) iter.Seq2[jit.Board, error] {
	return func(yield func(jit.Board, error) bool) {
		var count int64
		for read, err := range input {
			count++
			var board jit.Board
			if err == nil {
				board, err = p.pose(read)
			}
			if err == nil && p.adjust != nil {
				p.adjust(read, &board)
			}
			if !yield(board, blame.User(err)) {
				return
			}
		}
		p.read.Store(count)
	}
}

func (p *pipeline) printAll(answers iter.Seq2[jit.Answer, error]) error {
	worst := 0
	for answer, err := range answers {
		if errors.Is(err, context.Canceled) && p.endsByInterrupt && p.boards > 0 && p.read.Load() == int64(p.boards) {
			break
		}
		if err != nil {
			return err
		}
		status, err := p.print(answer)
		if err != nil {
			return err
		}
		worst = max(worst, status)
		p.boards++
	}
	if p.boards == 0 {
		return errNoBoard
	}
	if worst != 0 {
		return exitStatus(worst)
	}
	return nil
}

// finished reports whether a pipeline's error says only that some board had no good answer.
func finished(err error) bool { return err == nil || errors.As(err, new(exitStatus)) }
