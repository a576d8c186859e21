package testkit

import (
	"fmt"
	"iter"
	"math/bits"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
)

// Parse reads a description that has no fault.
func Parse(t testing.TB, text string) *domains.Description {
	t.Helper()
	d, err := domains.Parse("test.toml", []byte(text))
	Check(t, err)
	return d
}

// Gate is a puzzle of seven pieces. Two rings that share a cell turn for 1 and for 3, and only a swap at
// the given cost reaches the last cell. The heuristic "part" knows three pieces, and "whole" all.
func Gate(t testing.TB, cost int) *domains.Description {
	t.Helper()
	return Parse(t, fmt.Sprintf(`version = 1
name = "gate"
cells = 7
goal = [1, 2, 3, 4, 5, 6, 7]
derive = "inverse"
operators = [
  {name = "left", cycles = [[0, 1, 2, 3]]},
  {name = "right", cycles = [[3, 4, 5]], cost = 3},
  {name = "gate", cycles = [[5, 6]], cost = %d},
]
heuristics = [
  {name = "part", kind = "patterns", patterns = [[1, 4, 7]], combine = "max"},
  {name = "whole", kind = "patterns", patterns = [[1, 2, 3, 4, 5, 6, 7]], combine = "max"},
]`, cost))
}

// Switches is a puzzle of so many coins, each with a move that flips it. With all of them flipped, every
// order of those moves is an optimal solution.
func Switches(t testing.TB, coins int) (d *domains.Description, flipped model.State) {
	t.Helper()
	var text strings.Builder
	pieces := make([]int, coins)
	flipped = make(model.State, 2*coins)
	for coin := range coins {
		pieces[coin] = coin + 1
		flipped[coin] = uint8(coin + 1)
		flipped[coins+coin] = 1
	}
	fmt.Fprintf(&text, "version = 1\nname = \"switches\"\ncells = %d\ngoal = %s\n", coins, list(pieces))
	fmt.Fprintf(&text, "[[kinds]]\nname = \"coin\"\ncells = %d\norientations = 2\n", coins)
	for coin := range coins {
		twists := make([]int, coins)
		twists[coin] = 1
		fmt.Fprintf(&text, "[[operators]]\nname = \"%c\"\ntwists = %s\n", 'a'+coin, list(twists))
	}
	return Parse(t, text.String()), flipped
}

// Exact is what Dijkstra's algorithm on the model says of a state.
type Exact struct {
	Cost int
	// Solutions counts the optimal ones. It sticks at its greatest value.
	Solutions uint64
}

// Dijkstra solves every solvable state of a small puzzle, and also lists them from the nearest on.
func Dijkstra(p *model.Puzzle) (exact map[string]Exact, states []model.State) {
	for layer, known := range DijkstraByLayer(p) {
		exact = known
		states = append(states, layer...)
	}
	return exact, states
}

// DijkstraByLayer is [Dijkstra] for a test that need not go far. It yields the states of each cost in turn,
// with what is known of them and of all that are nearer.
func DijkstraByLayer(p *model.Puzzle) iter.Seq2[[]model.State, map[string]Exact] {
	return func(yield func([]model.State, map[string]Exact) bool) {
		exact := map[string]Exact{}
		for cost, layer := range p.Layers() {
			for _, s := range layer {
				solutions := uint64(1)
				if cost > 0 {
					solutions = countSolutions(p, s, cost, exact)
				}
				exact[string(s)] = Exact{cost, solutions}
			}
			if !yield(layer, exact) {
				return
			}
		}
	}
}

func countSolutions(p *model.Puzzle, s model.State, cost int, nearer map[string]Exact) (solutions uint64) {
	for i := range p.Operators {
		o := &p.Operators[i]
		if !o.Applies(s) {
			continue
		}
		if rest, known := nearer[string(o.Apply(s))]; known && rest.Cost+p.Cost(o, s) == cost {
			sum, carry := bits.Add64(solutions, rest.Solutions, 0)
			solutions = sum | -carry
		}
	}
	return solutions
}
