package player

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
)

// sample is a random walk, in a puzzle whose goal is where that ends.
type sample struct {
	rules *model.Puzzle
	moves []string
	// states has the start and the state after each move, and touched the cells that each move changes.
	states  []model.State
	touched [][]int
}

func newSample(p model.Puzzle, length int) sample {
	random := rand.New(rand.NewPCG(uint64(length), 1))
	state := p.Walk(p.Goal, 50, random)
	s := sample{rules: &p, states: []model.State{state}, touched: [][]int{nil}}
	sites := p.Sites()
	for range length {
		possible := sites[p.Site(state)]
		o := &p.Operators[possible[random.IntN(len(possible))]]
		state = o.Apply(state)
		s.moves = append(s.moves, o.Name)
		s.states = append(s.states, state)
		s.touched = append(s.touched, o.Moved())
	}
	p.Goal = state
	return s
}

func (s sample) answer(index int, status batch.Status) batch.Answer {
	a := batch.Answer{Index: index, Status: status, Board: batch.Board{Start: s.states[0]}}
	a.Moves = s.moves
	a.Cost = len(s.moves)
	return a
}

// trial is a page in a folder of its own, with the notes that it gave.
type trial struct {
	*Page
	path  string
	notes []string
}

func newTrial(t *testing.T, run Run) *trial {
	t.Helper()
	tr := &trial{path: filepath.Join(t.TempDir(), "page.html")}
	run.Note = func(note string) { tr.notes = append(tr.notes, note) }
	page, err := Create(tr.path, run)
	testkit.Check(t, err)
	tr.Page = page
	return tr
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	testkit.Check(t, err)
	return string(text)
}
