package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/testkit"
)

// pushes lists the boards that pushing part of a row or column makes. It knows nothing of operators.
func pushes(board model.State, width int) (next []model.State) {
	for _, step := range []int{-width, -1, 1, width} {
		pushed := slices.Clone(board)
		for blank := board.BlankCell(); ; blank += step {
			tile := blank + step
			if tile < 0 || tile >= len(board) || max(step, -step) == 1 && tile/width != blank/width {
				break
			}
			pushed[blank], pushed[tile] = pushed[tile], pushed[blank]
			next = append(next, slices.Clone(pushed))
		}
	}
	return next
}

// pushed is a board, the fewest pushes that solve it, and the number of ways to do that.
type pushed struct {
	board model.State
	cost  int
	ways  uint64
}

func breadthFirstPushes(goal model.State, width int) []pushed {
	all := []pushed{{goal, 0, 1}}
	places := map[string]int{string(goal): 0}
	for i := 0; i < len(all); i++ {
		for _, board := range pushes(all[i].board, width) {
			at, known := places[string(board)]
			if !known {
				at = len(all)
				places[string(board)] = at
				all = append(all, pushed{board, all[i].cost + 1, 0})
			}
			if all[at].cost > all[i].cost {
				all[at].ways += all[i].ways
			}
		}
	}
	return all
}

func TestMultiTileAgainstBreadthFirstSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, c := range []struct{ domain, goal, heuristic string }{
		{"tiles-3x2", "blank-last", "manhattan"},
		{"tiles-2x4", "snail", "linear-conflict"},
		{"tiles-4x2", "1 0 2 3 4 5 6 7", "pdb"},
		{"tiles-3x3", "blank-last", "fit-64KiB"},
		{"tiles-3x3", "snail", "fit-8KiB"},
	} {
		p, err := notation.WithGoal(&testkit.Load(t, c.domain).Puzzle, c.goal)
		testkit.Check(t, err)
		all := breadthFirstPushes(p.Goal, p.Width)
		var want []pushed
		var boards string
		for range 5 {
			want = append(want, all[random.IntN(len(all))])
			boards += fmt.Sprintln(want[len(want)-1].board)
		}
		solve := []string{"solve", "--json", "--all", "--isa=go", "--metric=multi-tile"}
		out := ok(t, boards, append(solve, "--domain", c.domain, "--goal", c.goal, "--heuristic", c.heuristic)...)
		for i, a := range answers(t, out) {
			slides := must(notation.BlankWay.Read(p, want[i].board, strings.Join(a.Moves, " ")))
			end, _, err := p.Replay(want[i].board, slides)
			if a.Cost != want[i].cost || a.Solutions != want[i].ways || err != nil || !slices.Equal(end, p.Goal) {
				t.Errorf("%v: cost %d in %d ways, as %v; want %v", c, a.Cost, a.Solutions, a.Moves, want[i])
			}
		}
	}
}

// A 4x4 board has so many moves that its kernel reads them from a table.
func TestTheMultiTileKernelAgreesWithTheModel(t *testing.T) {
	testkit.Tool(t, "cc")
	ok(t, "", "verify", "tiles-4x4", "--metric=multi-tile", "--algorithm=bpida", "--boards=4", "--nodes=20000")
}

func TestMovesAndMetricsInAnswers(t *testing.T) {
	const row = "1 2 0 3 4 5 6 7 8"
	for _, c := range []struct {
		input, command, solution, want string
		status                         int
	}{
		{row, "solve --metric=multi-tile", "", "  L2\n", 0},
		{row, "solve --metric=multi-tile --moves=tile", "", "  R2\n", 0},
		{row, "solve --metric=multi-tile --moves=number", "", "  1\n", 0},
		{row, "check --metric=multi-tile --moves=number", "1", "valid, 1 move, optimal", 0},
		{row, "check --metric=multi-tile", "L L", "not optimal", exitFailure},
		{row, "solve --only=U,D", "", "unsolvable", 0},
		{row, "solve --metric=quarter", "", "tiles-3x3 slides", exitUsage},
		{row, "solve --only=", "", "no move is named", exitUsage},
		{"F2 U R U' F F", "solve --domain=cube2 --scrambles --only=U,R2", "", "unsolvable", 0},
		{"F R2 R2 F' U", "solve --domain=cube2 --scrambles --only=U", "", "  U'\n", 0},
		{"R2 U", "solve --domain=cube2 --scrambles --only=U,R2 --metric=quarter", "", "2 moves at cost 3", 0},
		{"R2 U", "check --domain=cube2 --scrambles --metric=quarter", "U' R2", "valid, 3 moves, optimal", 0},
		{"U", "check --domain=cube2 --scrambles --only=U,R", "F F' U'", "not valid", exitFailure},
		{"M2", "check --domain=cube3 --scrambles --only=U,R2,L2", "M2", "valid, 2 moves, optimal", 0},
		{"F2", "check --domain=cube3 --scrambles --only=U,F2", "y' R2", "valid, 1 move, optimal", 0},
		{"R2", "check --domain=cube3 --scrambles --only=U,R2", "R R", "not valid", exitFailure},
	} {
		args := append(strings.Fields(c.command), "--isa=go")
		if c.solution != "" {
			args = append(args, "--solution", c.solution)
		}
		if o := bpida(t, c.input, args...); o.status != c.status || !strings.Contains(o.stdout+o.stderr, c.want) {
			t.Errorf("%s: status %d\n%s%s", c.command, o.status, o.stdout, o.stderr)
		}
	}
}

func TestTheHeaderNamesTheMoves(t *testing.T) {
	dir := t.TempDir()
	ok(t, "", "gen", "cube2", "--out", dir, "--package=two", "--only=U',R2", "--metric=quarter")
	const command = `bpida gen cube2 --out . --package two --metric quarter --only "U',R2"; DO NOT EDIT.`
	header, _, _ := strings.Cut(string(readFile(filepath.Join(dir, "solver.go"))), "\n")
	if !strings.HasSuffix(header, command) {
		t.Errorf("the header is %s", header)
	}
}
