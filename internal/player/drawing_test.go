//go:build unix

package player

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
)

// view is what testdata/probe.js reads of a page.
type view struct {
	Position        string
	Slider, Current int
	Cells           []cellView
}

type cellView struct {
	Label, Twist, Faces, Name string
	Classes                   []string
}

func (c cellView) is(class string) bool { return slices.Contains(c.Classes, class) }

// everyShape has a sample of each sort of puzzle that is drawn in a way of its own.
func everyShape(t *testing.T) []sample {
	load := func(name string) model.Puzzle { return testkit.Load(t, name).Puzzle }
	pushed, err := testkit.Load(t, "tiles-5x3").WithMetric("multi-tile")
	testkit.Check(t, err)
	twins := load("tiles-3x3")
	twins.Goal = model.State{0, 1, 1, 1, 2, 2, 2, 3, 3}
	return []sample{
		newSample(load("tiles-4x4"), 12),
		newSample(load("tiles-10x10"), 3),
		newSample(load("tiles-2x10"), 4),
		newSample(pushed.Puzzle, 9),
		newSample(twins, 10),
		newSample(load("../../domains/examples/blocked-cell.toml"), 7),
		newSample(load("cube3"), 8),
		newSample(load("burnt-pancake-30"), 5),
		withOpenGoal(newSample(load("tiles-4x3"), 14)),
		withOpenGoal(newSample(load("cube2"), 6)),
	}
}

// withOpenGoal gives a sample two goals. It ends in the second, which leaves some pieces and twists open.
func withOpenGoal(s sample) sample {
	open := s.rules.Exactly(s.rules.Goal)
	open[0] = model.Wanted{Modulus: 1}
	open[1] = model.Wanted{Modulus: 1}
	open[2].Pieces = nil
	open[3] = model.Wanted{Pieces: open[3].Pieces, Modulus: 1}
	either := slices.Sorted(slices.Values(s.rules.Goal[4:6]))
	open[4].Pieces = either
	open[5].Pieces = either
	s.rules.Targets = []model.Target{s.rules.Exactly(s.states[1]), open}
	return s
}

func openSamples(t *testing.T, b *browser, style notation.Style, samples ...sample) {
	page := newTrial(t, Run{Style: style})
	for i, s := range samples {
		page.Add(s.answer(i+1, batch.Solved), s.rules, "")
	}
	testkit.Check(t, page.Write(nil))
	b.open(t, page.path)
}

// want compares a view with the model's state after some moves.
func (s sample) want(t *testing.T, v view, made int) {
	t.Helper()
	state := s.states[made]
	if v.Slider != made || v.Current != made || len(v.Cells) != s.rules.Cells() {
		t.Fatalf("%s after %d moves: %+v", s.rules.Name, made, v)
	}
	atGoal := strings.HasSuffix(v.Position, "goal")
	if made == len(s.moves) && !atGoal || atGoal && !s.rules.Solved(state) {
		t.Errorf("%s after %d moves is at %q", s.rules.Name, made, v.Position)
	}
	for cell, drawn := range v.Cells {
		if fault := s.fault(drawn, cell, made); fault != "" {
			const format = "%s after %d moves, %s: cell %d has the wrong %s: %+v"
			t.Fatalf(format, s.rules.Name, made, s.rules.Format(state), cell, fault, drawn)
		}
	}
}

// fault names what is wrong with a cell, if anything is.
func (s sample) fault(drawn cellView, cell, made int) string {
	p := s.rules
	piece := s.states[made][cell]
	twist := s.states[made].Twist(cell, p.Cells())
	label := strconv.Itoa(int(piece))
	name := ""
	if p.Notation.CellNames != nil {
		label = p.Notation.PieceFaces[piece]
		name = p.Notation.CellNames[cell]
	}
	blank := p.Guarded() && piece == model.Blank
	blocked := p.Name == "blocked-cell" && cell == 5
	switch {
	case drawn.Label != label || drawn.Name != name:
		return "label"
	case drawn.Twist != strings.TrimSuffix(fmt.Sprint("↻", twist), "↻0"):
		return "twist"
	case drawn.is("touched") != slices.Contains(s.touched[made], cell):
		return "mark"
	case drawn.is("blank") != blank || drawn.is("blocked") != blocked:
		return "kind"
	case !blank && !blocked && !s.standsRight(drawn, cell, made):
		return "standing"
	}
	return ""
}

func (s sample) standsRight(drawn cellView, cell, made int) bool {
	p := s.rules
	state := s.states[made]
	goal := p.Exactly(p.Goal)
	if p.Targets != nil {
		goal = p.Targets[1]
	}
	wanted := goal[cell]
	met := wanted.Accepts(state[cell], state.Twist(cell, p.Cells()))
	switch {
	case met && wanted.Pieces != nil:
		return drawn.is("home")
	case p.Targets == nil:
		return drawn.is("away")
	case !met:
		return !drawn.is("home")
	case goal.Holds(state):
		return drawn.is("spare") == (wanted.Modulus == 1) && !drawn.is("away")
	}
	return wanted.Modulus > 1 || !drawn.is("home")
}

func testEveryStateIsTheModels(t *testing.T, b *browser) {
	samples := everyShape(t)
	openSamples(t, b, notation.BlankWay, samples...)
	for i, s := range samples {
		b.do(t, `click("#boards button", %d)`, i)
		s.want(t, evaluate[view](t, b, "view()"), 0)
		wantLayout(t, b, s.rules)
		// The last click each way is one too many.
		length := len(s.moves)
		for clicks, v := range evaluate[[]view](t, b, `clickThrough("#next", %d)`, length+1) {
			s.want(t, v, min(clicks+1, length))
		}
		for clicks, v := range evaluate[[]view](t, b, `clickThrough("#previous", %d)`, length+1) {
			s.want(t, v, max(length-clicks-1, 0))
		}
	}
	var goal []string
	for _, cell := range evaluate[[]cellView](t, b, `cells("#goal")`) {
		goal = append(goal, cell.Label+cell.Twist)
	}
	open := goal[0] == "?" && strings.HasPrefix(goal[2], "?↻") && strings.HasSuffix(goal[3], "↻?")
	if !open || !strings.Contains(goal[4], "+") {
		t.Errorf("the last goal is drawn as %q", goal)
	}
}

// wantLayout checks that nothing is wider than the screen, and that tiles lie in their rows and columns.
func wantLayout(t *testing.T, b *browser, p *model.Puzzle) {
	t.Helper()
	if evaluate[bool](t, b, "document.documentElement.scrollWidth > innerWidth") {
		t.Errorf("%s is wider than the screen", p.Name)
	}
	if !p.Guarded() {
		return
	}
	const leastSide = 20
	places := evaluate[[]struct{ X, Y, Width, Right, Bottom float64 }](t, b, "places().map((p) => p.toJSON())")
	for cell, place := range places {
		column := cell % p.Width
		aligned := place.X == places[column].X && place.Y == places[cell-column].Y
		overlapsLeft := column > 0 && place.X < places[cell-1].Right
		overlapsAbove := cell >= p.Width && place.Y < places[cell-p.Width].Bottom
		if !aligned || overlapsLeft || overlapsAbove || place.Width < leastSide {
			t.Fatalf("%s has cell %d at %+v", p.Name, cell, place)
		}
	}
}

// After R, a cube's corner in URF shows the colours of F, R and D on its faces U, R and F.
func testStickersTurnWithTheirPieces(t *testing.T, b *browser) {
	cube := &testkit.Load(t, "cube3").Puzzle
	turned, _, err := cube.Replay(cube.Goal, []string{"R"})
	testkit.Check(t, err)
	openSamples(t, b, notation.BlankWay, sample{rules: cube, moves: []string{"R'"}, states: []model.State{turned}})
	if corner := evaluate[view](t, b, "view()").Cells[0]; corner.Name != "URF" || corner.Faces != "FRD" {
		t.Errorf("%+v", corner)
	}
	if kinds := evaluate[[]string](t, b, `texts("#state h3")`); !slices.Equal(kinds, []string{"corner", "edge"}) {
		t.Errorf("the rows are %q", kinds)
	}
}

func testTilesSlideUnlessMotionIsUnwanted(t *testing.T, b *browser) {
	pushed, err := testkit.Load(t, "tiles-4x4").WithMetric("multi-tile")
	testkit.Check(t, err)
	s := newSample(pushed.Puzzle, 6)
	openSamples(t, b, notation.BlankWay, s)
	step := func(button string, from, to int) {
		for cell, origin := range evaluate[[]int](t, b, `click(%q); origins()`, button) {
			if origin < 0 || s.states[from][origin] != s.states[to][cell] {
				t.Errorf("from move %d to %d, the tile in cell %d comes from cell %d", from, to, cell, origin)
			}
		}
	}
	for made := range s.moves {
		step("#next", made, made+1)
	}
	step("#previous", 6, 5)
	b.prefer(t, "prefers-reduced-motion", "reduce")
	defer b.prefer(t, "prefers-reduced-motion", "")
	step("#previous", 4, 4)
}
