//go:build unix

package player

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
)

// The parts share one launch, on a screen as narrow as a small phone's.
func TestThePageInABrowser(t *testing.T) {
	b := startBrowser(t)
	b.resize(t, 320)
	parts := []struct {
		name string
		test func(*testing.T, *browser)
	}{
		{"states", testEveryStateIsTheModels},
		{"stickers", testStickersTurnWithTheirPieces},
		{"sliding", testTilesSlideUnlessMotionIsUnwanted},
		{"controls", testControls},
		{"long solution", testALongSolution},
		{"list", testTheListOfBoards},
		{"hostile names", testNamesStayText},
	}
	for _, part := range parts {
		t.Run(part.name, func(t *testing.T) {
			b.requests = nil
			b.complaints = nil
			part.test(t, b)
			if len(b.requests) != 1 || b.complaints != nil {
				t.Errorf("the browser asked for %q, and complained of %s", b.requests, b.complaints)
			}
		})
	}
}

func wantTexts(t *testing.T, b *browser, selector string, want ...string) {
	t.Helper()
	if got := evaluate[[]string](t, b, "texts(%q)", selector); !slices.Equal(got, want) {
		t.Errorf("%s has %.200q, not %.200q", selector, got, want)
	}
}

func testControls(t *testing.T, b *browser) {
	s := newSample(testkit.Load(t, "tiles-4x4").Puzzle, 9)
	openSamples(t, b, notation.TileNumber, s)
	names := notation.TileNumber.Write(s.rules, s.states[0], s.moves)
	wantTexts(t, b, "#moves button", append([]string{"start"}, names...)...)
	wantTexts(t, b, "#about", "Puzzle: tiles-4x4. A move names the tile that slides.")

	s.want(t, evaluate[view](t, b, `click("#moves button", 4); view()`), 4)
	wantTexts(t, b, "#position", "Move 4 of 9: "+names[3])
	s.want(t, evaluate[view](t, b, `choose("#slider", "2"); view()`), 2)
	s.want(t, evaluate[view](t, b, `click("#last"); view()`), 9)
	s.want(t, evaluate[view](t, b, `click("#first"); view()`), 0)
	presses := []struct {
		key  string
		made int
	}{{"ArrowRight", 1}, {"End", 9}, {"ArrowLeft", 8}, {"Home", 0}}
	for _, press := range presses {
		b.press(t, press.key)
		s.want(t, evaluate[view](t, b, "view()"), press.made)
	}

	b.do(t, `choose("#speed", "1")`)
	for _, label := range []string{"Pause", "Play"} {
		b.press(t, " ")
		wantTexts(t, b, "#play", label)
	}
	// From the end it plays again, from the start.
	played := evaluate[[]view](t, b, `click("#last"); choose("#speed", "60"); playThrough()`)
	if len(played) != len(s.states) {
		t.Fatalf("it played %d states", len(played))
	}
	for made, v := range played {
		s.want(t, v, made)
	}
}

func testALongSolution(t *testing.T, b *browser) {
	s := newSample(testkit.Load(t, "tiles-10x10").Puzzle, 3000)
	openSamples(t, b, notation.BlankWay, s)
	for _, made := range []int{3000, 17, 2222} {
		s.want(t, evaluate[view](t, b, `choose("#slider", "%d"); view()`, made), made)
	}
	const seen = `{
		const [box, move] = all("#moves, #moves [aria-current]").map((e) => e.getBoundingClientRect());
		move.top >= box.top - 1 && move.bottom <= box.bottom + 1
	}`
	if !evaluate[bool](t, b, seen) {
		t.Error("the current move is scrolled out of sight")
	}
}

// everyStatus writes a page whose first board lists two solutions, and returns those.
func everyStatus(t *testing.T) (path string, listed []sample) {
	tiles := &testkit.Load(t, "tiles-2x2").Puzzle
	cube := &testkit.Load(t, "cube2").Puzzle
	opposite := model.State{3, 2, 1, 0}
	for _, moves := range []string{"U L D R U L", "L U R D L U"} {
		s := sample{rules: tiles, moves: strings.Fields(moves)}
		for made := range len(s.moves) + 1 {
			state, _, err := tiles.Replay(opposite, s.moves[:made])
			testkit.Check(t, err)
			s.states = append(s.states, state)
		}
		listed = append(listed, s)
	}
	solved := listed[0].answer(1, batch.Solved)
	solved.Solutions = 2
	bounded := listed[0].answer(2, "bounded")
	bounded.LowerBound = 4
	stopped := batch.Answer{Index: 3, Status: batch.Stopped, Board: solved.Board}
	stopped.LowerBound = 2
	twisted := slices.Clone(cube.Goal)
	twisted[cube.Cells()] = 1

	page := newTrial(t, Run{})
	page.Add(solved, tiles, "")
	page.AddListed(listed[0].moves)
	page.AddListed(listed[1].moves)
	page.Add(bounded, tiles, "")
	page.Add(stopped, tiles, "")
	page.Add(batch.Answer{Index: 4, Status: batch.Unsolvable, Board: batch.Board{Start: twisted}}, cube, "")
	page.Add(batch.Answer{Index: 5, Status: batch.Invalid, Err: errors.New("3 is missing")}, nil, "")
	testkit.Check(t, page.Write(nil))
	return page.path, listed
}

func testTheListOfBoards(t *testing.T, b *browser) {
	path, listed := everyStatus(t)
	b.open(t, path)
	for i, s := range listed {
		b.do(t, `choose("#solutions", "Solution %d of 2")`, i+1)
		wantTexts(t, b, "#moves button", append([]string{"start"}, s.moves...)...)
		wantTexts(t, b, "#state .label", s.rules.Words(s.states[0])...)
		b.do(t, `click("#moves button", 3)`)
		wantTexts(t, b, "#state .label", s.rules.Words(s.states[3])...)
	}
	wantAccessible(t, b)

	boards := []struct {
		status, summary string
		drawn, playable bool
	}{
		{"solved", "6 moves, 2 optimal solutions", true, true},
		{"bounded", "6 moves; no solution costs less than 4", true, true},
		{"stopped", "no solution costs less than 2", true, false},
		{"unsolvable", "no moves reach this goal: a corner is twisted", true, false},
		{"invalid", "3 is missing", false, false},
	}
	for i, board := range boards {
		wantTexts(t, b, "#title, #status, #summary", fmt.Sprint("Board ", i+1), board.status, board.summary)
		wantTexts(t, b, "#boards [aria-current] span", board.status, board.summary)
		visible := evaluate[[]bool](t, b, `all("#state, #player").map((e) => e.checkVisibility())`)
		if !slices.Equal(visible, []bool{board.drawn, board.playable}) {
			t.Errorf("%s: whether the board and the controls are visible: %v", board.status, visible)
		}
		b.press(t, "n")
	}
	b.do(t, `choose("#filter", "stopped")`)
	wantTexts(t, b, "#title, #boards .status", "Board 3", "stopped")
}

// wantAccessible checks the contrast of text in light and in dark, and that each control and piece has a name.
func wantAccessible(t *testing.T, b *browser) {
	for _, scheme := range []string{"dark", "light"} {
		b.prefer(t, "prefers-color-scheme", scheme)
		dark := evaluate[bool](t, b, "luminance(backdrop(document.body)) < 0.5")
		if faint := evaluate[[]string](t, b, "faintTexts()"); len(faint) > 0 || dark != (scheme == "dark") {
			t.Errorf("in %s, the page is dark: %v; too faint are %q", scheme, dark, faint)
		}
	}
	var tree struct {
		Nodes []struct{ Role, Name struct{ Value string } }
	}
	testkit.Check(t, json.Unmarshal(b.call(t, "Accessibility.getFullAXTree", "{}"), &tree))
	for _, role := range []string{"button", "slider", "combobox", "image"} {
		var names []string
		for _, node := range tree.Nodes {
			if node.Role.Value == role {
				names = append(names, node.Name.Value)
			}
		}
		if names == nil || slices.Contains(names, "") {
			t.Errorf("those with the role %s are named %q", role, names)
		}
	}
}

func testNamesStayText(t *testing.T, b *browser) {
	const hostile = `</script></title><!--<script>"'><img src=x onerror="document.body.remove()">&lt;{{.}}` + "\u2028"
	p := &model.Puzzle{
		Name: hostile, Width: 2, Goal: model.State{0, 1},
		Kinds:     []model.Kind{{Name: hostile, Cells: 2, Orientations: 1}},
		Operators: []model.Operator{{Name: hostile, Cost: 1, Guard: model.NoGuard, Cycles: [][]int{{0, 1}}}},
	}
	both := []string{hostile, hostile}
	p.Notation = model.Notation{PieceNames: both, PieceFaces: both, CellNames: both}
	swap := sample{rules: p, moves: []string{hostile}, states: []model.State{{1, 0}}}
	page := newTrial(t, Run{Inputs: []string{hostile}})
	page.Add(swap.answer(1, batch.Solved), p, hostile)
	page.Add(batch.Answer{Index: 2, Status: batch.Invalid, Err: errors.New(hostile)}, nil, "")
	testkit.Check(t, page.Write(errors.New(hostile)))
	b.open(t, page.path)

	b.do(t, `click("#next")`)
	wantTexts(t, b, "title", "bpida solutions: "+hostile)
	wantTexts(t, b, "#inputs, #state h3", both...)
	wantTexts(t, b, "body > .remark", "The run ended early: "+hostile)
	wantTexts(t, b, "#state .label", both...)
	wantTexts(t, b, "#state .cell-name", both...)
	wantTexts(t, b, "#moves button", "start", hostile)
	const about = "Puzzle: %s. The scramble leaves the puzzle rotated; first turn it back with %s."
	wantTexts(t, b, "#about", fmt.Sprintf(about, hostile, hostile))
	wantLayout(t, b, p)
	b.do(t, `click("#boards button", 1)`)
	wantTexts(t, b, "#summary, #boards [aria-current] .aside", both...)
	if count := evaluate[int](t, b, `all("img, script, [onerror]").length`); count != 2 {
		t.Errorf("there are %d images and scripts, and the page's own are 2", count)
	}
}
