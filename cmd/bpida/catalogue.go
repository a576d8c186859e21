package main

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/boards"
	"github.com/bpida/bpida/cmd/bpida/internal/kernels"
	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/search"
)

// catalogue knows which puzzle a board belongs to, and gets each one's kernel once.
type catalogue struct {
	goal, heuristic string
	needs           kernels.Needs
	console         *output.Console

	// given is the puzzle of --domain. Without it, squares go by their cells.
	given   *puzzle
	mutex   sync.Mutex
	squares map[int]*puzzle
}

// puzzle is a domain with the goal that was asked for.
type puzzle struct {
	output.Puzzle
	solvable func(model.State) bool
	solver   func(context.Context) (*search.Solver, error)
}

func newCatalogue(c *cli.Context, needs kernels.Needs, console *output.Console) (*catalogue, error) {
	cat := &catalogue{
		goal: c.String("goal"), heuristic: unlessAuto(c, "heuristic"),
		needs: needs, console: console, squares: map[int]*puzzle{},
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

func (cat *catalogue) prepare(d *domains.Description) (*puzzle, error) {
	heuristic, err := d.Heuristic(cat.heuristic)
	if err != nil {
		return nil, usage(err)
	}
	asked := d.Puzzle
	if asked.Goal, err = boards.Goal(cat.goal, &asked); err != nil {
		return nil, err
	}
	if _, served := d.Puzzle.ViewOf(asked.Goal); !served {
		if !heuristic.Derived {
			return nil, fmt.Errorf("the table of heuristic %s is written for a goal that no symmetry maps to --goal %s", heuristic.Name, cat.goal)
		}
		if d, err = d.WithGoal(d.Puzzle.StandardGoal(asked.Goal)); err != nil {
			return nil, err
		}
	}
	var once sync.Once
	var solver *search.Solver
	var failure error
	return &puzzle{
		Puzzle: output.Puzzle{
			Name: asked.Name, Width: asked.Width, Goal: asked.Goal,
			GoalName: boards.GoalName(&asked), Assumed: cat.goal == "",
		},
		solvable: asked.Solvability(),
		solver: func(ctx context.Context) (*search.Solver, error) {
			once.Do(func() {
				k, err := kernels.Get(ctx, d, heuristic.Name, cat.needs, cat.console.Note)
				if failure = blameDescription(err); err == nil {
					solver = search.New(k)
				}
			})
			return solver, failure
		},
	}, nil
}
