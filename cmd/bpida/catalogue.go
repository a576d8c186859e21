package main

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/boards"
	"github.com/bpida/bpida/cmd/bpida/internal/ladder"
	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/tables"
)

// catalogue knows which puzzle a board belongs to, and gets each one's kernels once.
type catalogue struct {
	goal, heuristic string
	hardware        hardware
	keep            tables.Pruning
	tables          tables.Options
	console         *output.Console
	// ctx outlasts any one board, as do the kernels and tables that are made under it.
	ctx context.Context

	// given is the puzzle of --domain. Without it, squares go by their cells.
	given   *puzzle
	mutex   sync.Mutex
	squares map[int]*puzzle
	ladders []*ladder.Ladder
}

// puzzle is a domain with the goal that was asked for.
type puzzle struct {
	output.Puzzle
	verdict func(model.State) model.Verdict
	ladder  func() (*ladder.Ladder, error)
}

func newCatalogue(c *cli.Context, h hardware, console *output.Console) (cat *catalogue, err error) {
	cat = &catalogue{
		goal: c.String("goal"), heuristic: unlessAuto(c, "heuristic"), keep: tables.KeepFirst,
		hardware: h, console: console, ctx: c.Context, squares: map[int]*puzzle{},
	}
	if c.String("prune") == "parent" {
		cat.keep = tables.KeepAll
	} else if c.Bool("all") {
		cat.keep = tables.KeepOptimal
	}
	if cat.tables, err = tableOptions(c, console); err != nil {
		return nil, err
	}
	if err := boards.CheckGoal(cat.goal); err != nil {
		return nil, usage(err)
	}
	if !c.IsSet("domain") {
		return cat, nil
	}
	description, err := domains.Load(c.String("domain"))
	if err == nil {
		cat.given, err = cat.prepare(description)
	}
	return cat, usage(err)
}

func (cat *catalogue) close() {
	for _, l := range cat.ladders {
		l.Close()
	}
}

// find returns a usageError if no board can be solved, and any other if just this one cannot.
func (cat *catalogue) find(cells int) (*puzzle, error) {
	if cat.given != nil {
		return cat.given, nil
	}
	cat.mutex.Lock()
	defer cat.mutex.Unlock()
	if p := cat.squares[cells]; p != nil {
		return p, nil
	}
	side := int(math.Sqrt(float64(cells)))
	if side*side != cells || side < 2 {
		return nil, fmt.Errorf("%d numbers do not make a square board; for another shape give --domain tiles-WxH", cells)
	}
	description, err := domains.Tiles(side, side)
	if err != nil {
		return nil, err
	}
	cat.squares[cells], err = cat.prepare(description)
	return cat.squares[cells], err
}

// forGoal gives a description whose kernels serve the value of --goal, and the puzzle with that goal.
func forGoal(d *domains.Description, goal string) (served *domains.Description, asked model.Puzzle, err error) {
	asked = d.Puzzle
	if asked.Goal, err = boards.Goal(goal, &d.Puzzle); err != nil {
		return nil, asked, err
	}
	if _, ok := d.Puzzle.ViewOf(asked.Goal); !ok {
		d, err = d.WithGoal(d.Puzzle.StandardGoal(asked.Goal))
	}
	return d, asked, err
}

func (cat *catalogue) prepare(original *domains.Description) (*puzzle, error) {
	d, asked, err := forGoal(original, cat.goal)
	if err != nil {
		return nil, err
	}
	rungs, err := cat.rungs(d)
	if _, unknown := original.Heuristic(cat.heuristic); err != nil && unknown == nil {
		return nil, usage(fmt.Errorf("the table of heuristic %s is written for a goal that no symmetry maps to --goal %s", cat.heuristic, cat.goal))
	} else if err != nil {
		return nil, err
	}
	return &puzzle{
		Puzzle:  output.Puzzle{Puzzle: asked, GoalName: boards.GoalName(&asked), Assumed: cat.goal == "" && asked.Sliding()},
		verdict: asked.Solvability(),
		ladder: sync.OnceValues(func() (*ladder.Ladder, error) {
			l, err := ladder.New(cat.ctx, rungs, cat.console.Note)
			if err == nil {
				cat.mutex.Lock()
				defer cat.mutex.Unlock()
				cat.ladders = append(cat.ladders, l)
			}
			return l, err
		}),
	}, nil
}
