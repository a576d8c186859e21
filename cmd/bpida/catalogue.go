package main

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/gen/jit"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/batch"
)

// mostPuzzles limits the shapes and goals of one run, as each is kept to its end.
const mostPuzzles = 1024

// catalogue knows which puzzle a board of the input belongs to.
type catalogue struct {
	flags  *cli.Context
	solver *jit.Solver
	goals  notation.Goals
	style  notation.Style
	// domain and given are those of --domain, or nil.
	domain *domains.Description
	given  *puzzle
	// varieties is for the goroutine that reads the input.
	varieties map[variety]*puzzle

	mutex  sync.Mutex
	posing map[*batch.Puzzle]*puzzle
}

// variety is what a board says of its puzzle.
type variety struct {
	width, height int
	goal, metric  string
	fromZero      bool
}

// puzzle is a domain with the goal that was asked for.
type puzzle struct {
	output.Shown
	posed   *batch.Puzzle
	verdict func(model.State) model.Verdict
	// described has its targets. rehomed is the same puzzle for stranded starts, by their key.
	described *domains.Description
	rehomed   map[string]*puzzle
}

func newCatalogue(c *cli.Context, solver *jit.Solver, note func(string)) (cat *catalogue, err error) {
	cat = &catalogue{
		flags:     c,
		solver:    solver,
		style:     notation.Style(c.String("moves")),
		varieties: map[variety]*puzzle{},
		posing:    map[*batch.Puzzle]*puzzle{},
	}
	cat.goals, err = askedGoals(c, note)
	if err != nil {
		return cat, err
	}
	if !c.IsSet("domain") {
		return cat, blame.User(notation.CheckGoal(cat.goals.Text))
	}
	cat.domain, err = loadDomain(c, c.String("domain"))
	if err == nil {
		cat.given, err = cat.add(cat.domain, cat.goals)
	}
	return cat, blame.User(err)
}

// pose turns a board of the input into one for the solver. Its error means that no board can be solved.
func (cat *catalogue) pose(board notation.Board) (jit.Board, error) {
	p, err := cat.find(board)
	if blame.IsUser(err) {
		return jit.Board{}, err
	}
	var start model.State
	if err == nil {
		start, err = board.Start(&p.Puzzle)
	}
	if err == nil {
		p, err = cat.holding(p, start)
	}
	if err != nil {
		return jit.Board{Err: fmt.Errorf("%s: %w", board.Place, err)}, nil
	}
	return jit.Board{Puzzle: p.posed, Start: start, Enough: board.GiveUp}, nil
}

// of is the puzzle of a board that was posed, or nil if that has none.
func (cat *catalogue) of(board jit.Board) *puzzle {
	cat.mutex.Lock()
	defer cat.mutex.Unlock()
	return cat.posing[board.Puzzle]
}

func (cat *catalogue) find(board notation.Board) (p *puzzle, err error) {
	v := variety{goal: board.Goal, metric: board.Metric}
	v.fromZero = board.FromZero && cat.goals.Given()
	switch {
	case board.Err != nil:
		return nil, board.Err
	case cat.domain == nil:
		v.width, v.height, err = board.Shape()
	case v == variety{}:
		return cat.given, nil
	}
	if err != nil || cat.varieties[v] != nil {
		return cat.varieties[v], err
	}
	if len(cat.varieties) == mostPuzzles {
		return nil, fmt.Errorf("one run may have at most %d shapes and goals", mostPuzzles)
	}
	d, err := orTiles(cat.flags, cat.domain, board)
	if err != nil {
		return nil, err
	}
	if v.metric != "" && !cat.flags.IsSet("metric") {
		d, err = d.WithMetric(v.metric)
		if err != nil {
			return nil, fmt.Errorf("QTM or HTM: %w", err)
		}
	}
	goals, err := cat.goals.For(board, &d.Puzzle)
	if err != nil {
		return nil, err
	}
	p, err = cat.add(d, goals)
	if err == nil {
		cat.varieties[v] = p
	}
	return p, err
}

func (cat *catalogue) add(d *domains.Description, goals notation.Goals) (*puzzle, error) {
	asked, err := goals.Apply(&d.Puzzle)
	if err != nil {
		return nil, err
	}
	if err := cat.style.Check(asked); err != nil {
		return nil, blame.User(err)
	}
	d, goal, err := aimedAt(d, asked)
	if err != nil {
		return nil, err
	}
	posed, err := cat.solver.Puzzle(d, goal)
	if err != nil {
		return nil, err
	}
	p := &puzzle{Shown: output.Show(asked, !goals.Given(), cat.style), posed: posed, verdict: asked.Solvability()}
	p.described = d
	p.rehomed = map[string]*puzzle{}
	return cat.keep(p), nil
}

func (cat *catalogue) keep(p *puzzle) *puzzle {
	cat.mutex.Lock()
	defer cat.mutex.Unlock()
	cat.posing[p.posed] = p
	return p
}

// holding is p, or the same with kernels that can hold a start.
func (cat *catalogue) holding(p *puzzle, start model.State) (*puzzle, error) {
	key := kernels.Stranded(p.posed, start)
	if key == "" || p.rehomed[key] != nil || len(cat.posing) >= mostPuzzles {
		return cmp.Or(p.rehomed[key], p), nil
	}
	d, err := kernels.Rehomed(p.described, start)
	if err != nil {
		return nil, err
	}
	other := *p
	other.posed, err = cat.solver.Puzzle(d, nil)
	if err != nil {
		return nil, err
	}
	p.rehomed[key] = cat.keep(&other)
	return &other, nil
}
