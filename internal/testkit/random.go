package testkit

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
)

// RandomDescription is a small seeded puzzle. Between them, the seeds have several
// kinds of piece, orientations, identical pieces, guards, slides on any graph, one-way
// moves, costs and weights, and heuristics that are sums and maxima of patterns.
func RandomDescription(t testing.TB, seed uint64) *domains.Description {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 7))
	// Some draws contradict themselves, such as a blank with no way back.
	for range 200 {
		d, err := domains.Parse("random.toml", []byte(randomTOML(random, seed%3)))
		if err == nil {
			if states := d.Puzzle.Distances(6000); len(states) >= 24 {
				return d
			}
		}
	}
	t.Fatalf("seed %d gives no description", seed)
	return nil
}

func list(numbers []int) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ") }

func randomTOML(random *rand.Rand, family uint64) string {
	const permuting, guarded, sliding = 0, 1, 2
	sizes, turns := []int{3 + random.IntN(4)}, []int{1}
	if family == sliding {
		sizes[0] += 2
	} else if turns[0] += random.IntN(3); random.IntN(2) == 0 {
		sizes, turns = append(sizes, 1+random.IntN(3)), append(turns, 1+random.IntN(5))
	}
	var kinds strings.Builder
	var orientations []int
	for i, size := range sizes {
		fmt.Fprintf(&kinds, "[[kinds]]\nname = \"k%d\"\ncells = %d\norientations = %d\n", i, size, turns[i])
		for range size {
			orientations = append(orientations, turns[i])
		}
	}
	cells, oriented := len(orientations), turns[0] > 1 || turns[len(turns)-1] > 1
	twists := func() string {
		amounts := make([]int, cells)
		for cell, of := range orientations {
			amounts[cell] = random.IntN(of) * random.IntN(2)
		}
		return list(amounts)
	}

	goal := random.Perm(sizes[0])
	for cell := sizes[0]; cell < cells; cell++ {
		goal = append(goal, cell)
	}
	pieces := map[int]bool{}
	for cell, piece := range goal {
		if piece > 1 && random.IntN(4) == 0 {
			goal[cell] = 1 + random.IntN(2)
		}
		pieces[goal[cell]] = true
	}
	text := fmt.Sprintf("version = 1\nname = \"random\"\ncells = %d\ngoal = %s\n", cells, list(goal))
	if oriented {
		text += "goal_twists = " + twists() + "\n"
	}
	if family == sliding && pieces[cells-1] && random.IntN(2) == 0 {
		weights := random.Perm(cells)
		for i := range weights {
			weights[i] = 1 + weights[i]%3
		}
		text += "weights = " + list(weights) + "\n"
	}
	text += kinds.String()

	dear := random.IntN(2)
	for i := range 2 + random.IntN(2) + int(family/sliding)*(cells-1) {
		text += fmt.Sprintf("[[operators]]\nname = \"m%c\"\ncost = %d\n", 'a'+i, 1+dear*random.IntN(3))
		if family == sliding {
			to := (i + 1) % cells
			if i >= cells {
				to = random.IntN(cells)
			}
			text += fmt.Sprintf("slides = [[%d, %d]]\nderive = %q\n", i%cells, to, []string{"inverse", "inverse", "inverse", "none"}[random.IntN(4)])
			continue
		}
		if family == guarded && i == 0 {
			text += fmt.Sprintf("guard = %d\n", random.IntN(sizes[0]))
		}
		text += fmt.Sprintf("derive = %q\n", []string{"none", "inverse", "powers"}[random.IntN(3)])
		sources := random.Perm(sizes[0])
		for _, source := range random.Perm(cells - sizes[0]) {
			sources = append(sources, sizes[0]+source)
		}
		if text += "permutation = " + list(sources) + "\n"; oriented {
			text += "twists = " + twists() + "\n"
		}
	}

	var halves [2][]int
	for piece := range cells {
		if pieces[piece] && (piece > 0 || family == permuting) {
			halves[piece%2] = append(halves[piece%2], piece)
		}
	}
	for _, combine := range []string{"max", "sum"} {
		text += fmt.Sprintf("[[heuristics]]\nname = %q\nkind = \"patterns\"\npatterns = [%s, %s]\ncombine = %[1]q\n", combine, list(halves[0]), list(halves[1]))
	}
	if family == sliding {
		return text + "[[heuristics]]\nname = \"distance\"\nkind = \"distance\"\n"
	}
	return text + "[[heuristics]]\nname = \"none\"\nkind = \"patterns\"\npatterns = []\ncombine = \"max\"\n"
}
