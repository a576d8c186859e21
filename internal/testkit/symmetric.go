package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
)

// SymmetricDescription is a seeded puzzle of some thousands of states at most, with a symmetry of at least the order
// given. That may mirror twists, and is hidden by the way that each cell and piece measures them. Some seeds have
// identical pieces, one-way moves or uneven costs. Its heuristics are tables of classes, and last their maximum.
func SymmetricDescription(t testing.TB, seed uint64) (d *domains.Description, order int) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 16))
	const fewestStates, mostStates, mostOperators = 60, 4000, 16
	// Some draws are refused, such as classes that tell nothing apart.
	for range 1000 {
		w := newWheel(random)
		text := w.toml()
		rules, _, _ := strings.Cut(text, "[[heuristics]]")
		d, err := domains.Parse("rules.toml", []byte(rules))
		if err != nil || len(d.Puzzle.Operators) > mostOperators {
			continue
		}
		if states := len(d.Puzzle.Distances(mostStates)); states < fewestStates || states >= mostStates {
			continue
		}
		if d, err := domains.Parse("symmetric.toml", []byte(text)); err == nil {
			return d, w.order
		}
	}
	t.Fatalf("seed %d gives no description", seed)
	return nil, 0
}

// wheel is rings of cells. Its symmetry turns each ring by one cell.
type wheel struct {
	random *rand.Rand
	text   strings.Builder
	rings  []ring
	// ringOf, goal, goalTwists and gauge are by cell. A twist is written as the plain one plus the cell's gauge.
	ringOf                  []*ring
	goal, goalTwists, gauge []int
	reversible, distinct    bool
	// order is how many different operators the symmetry makes of the first.
	order int
}

type ring struct{ first, cells, orientations, sign int }

// turn is an operator by cell, in plain twists.
type turn struct{ to, by []int }

func newWheel(random *rand.Rand) *wheel {
	w := &wheel{random: random, reversible: random.IntN(5) > 0, distinct: random.IntN(4) > 0}
	spokes := 2 + random.IntN(5)
	w.rings = make([]ring, 1+random.IntN(3))
	for i := range w.rings {
		r := &w.rings[i]
		*r = ring{first: len(w.goal), cells: spokes, orientations: 1 + random.IntN(4), sign: 1 - 2*random.IntN(2)}
		if i > 0 && spokes > 3 && random.IntN(2) == 0 {
			r.cells = 2 + spokes%2
		}
		for place := range r.cells {
			w.addCell(r, place)
		}
	}
	return w
}

func (w *wheel) addCell(r *ring, place int) {
	piece := r.first + place
	gauge := w.random.IntN(r.orientations)
	twist := w.random.IntN(r.orientations)
	// Identical pieces lie opposite each other, and measure their twists alike.
	if !w.distinct && r.cells%2 == 0 && r.cells > 2 {
		piece = r.first + place%(r.cells/2)
		twist = gauge
	}
	w.ringOf = append(w.ringOf, r)
	w.goal = append(w.goal, piece)
	w.goalTwists = append(w.goalTwists, twist)
	w.gauge = append(w.gauge, gauge)
}

func (w *wheel) printf(format string, values ...any) { fmt.Fprintf(&w.text, format, values...) }

func (w *wheel) oriented() bool {
	return slices.ContainsFunc(w.rings, func(r ring) bool { return r.orientations > 1 })
}

func (w *wheel) toml() string {
	w.printf("version = 1\nname = \"wheel\"\ncells = %d\ngoal = %s\n", len(w.goal), list(w.goal))
	if w.oriented() {
		w.printf("goal_twists = %s\n", list(w.goalTwists))
	}
	if w.reversible {
		w.printf("derive = %q\n", []string{"inverse", "powers"}[w.random.IntN(2)])
	}
	for i, r := range w.rings {
		w.printf("[[kinds]]\nname = \"k%d\"\ncells = %d\norientations = %d\n", i, r.cells, r.orientations)
	}
	w.order = w.writeFamily("a", 1)
	if w.random.IntN(3) == 0 {
		w.writeFamily("b", 1+w.random.IntN(3))
	}
	w.writeClasses("first")
	w.writeClasses("second")
	w.printf("[[heuristics]]\nname = \"both\"\nkind = \"max\"\nof = [\"first\", \"second\"]\n")
	return w.text.String()
}

// writeFamily writes a random operator and each of its images, and counts them.
func (w *wheel) writeFamily(name string, cost int) (count int) {
	first := w.randomTurn()
	for t := first; count == 0 || !slices.Equal(t.to, first.to) || !slices.Equal(t.by, first.by); t = w.image(t) {
		sources := make([]int, len(t.to))
		twists := make([]int, len(t.to))
		for cell, to := range t.to {
			sources[to] = cell
			twists[cell] = w.modulo(cell, t.by[cell]+w.gauge[to]-w.gauge[cell])
		}
		w.printf("[[operators]]\nname = \"%s%c\"\ncost = %d\npermutation = %s\n", name, 'a'+count, cost, list(sources))
		if w.oriented() {
			w.printf("twists = %s\n", list(twists))
		}
		count++
	}
	return count
}

func (w *wheel) modulo(cell, twist int) int {
	of := w.ringOf[cell].orientations
	return (twist%of + of) % of
}

// randomTurn mixes and twists the first few cells of each ring, so that a pattern may have idle operators.
func (w *wheel) randomTurn() (t turn) {
	for _, r := range w.rings {
		mixed := w.random.Perm(min(1+w.random.IntN(4), r.cells))
		for place := range r.cells {
			to, by := place, 0
			if place < len(mixed) {
				to = mixed[place]
				by = w.random.IntN(r.orientations) * w.random.IntN(2)
			}
			t.to = append(t.to, r.first+to)
			t.by = append(t.by, by)
		}
	}
	return t
}

func (w *wheel) next(cell int) int {
	r := w.ringOf[cell]
	return r.first + (cell-r.first+1)%r.cells
}

func (w *wheel) image(t turn) turn {
	seen := turn{to: make([]int, len(t.to)), by: make([]int, len(t.to))}
	for cell, to := range t.to {
		seen.to[w.next(cell)] = w.next(to)
		seen.by[w.next(cell)] = w.modulo(cell, w.ringOf[cell].sign*t.by[cell])
	}
	return seen
}

// writeClasses has classes that the symmetry keeps about as often as not.
func (w *wheel) writeClasses(name string) {
	var oriented, unoriented, offsets []string
	lopsided := w.random.IntN(2) == 0
	for _, r := range w.rings {
		dropped := w.random.IntN(3) == 0
		for _, class := range w.classesOf(r, lopsided) {
			if dropped || lopsided && w.random.IntN(3) == 0 {
				unoriented = append(unoriented, list(class))
				continue
			}
			oriented = append(oriented, list(class))
			for _, piece := range class {
				offsets = append(offsets, list([]int{piece, w.modulo(piece, w.gauge[piece]-w.goalTwists[piece])}))
			}
		}
	}
	w.printf("[[heuristics]]\nname = %q\nkind = \"classes\"\nbits = %d\n", name, 2+2*w.random.IntN(2))
	w.printf("classes = [%s]\n", strings.Join(oriented, ", "))
	w.printf("unoriented = [%s]\n", strings.Join(unoriented, ", "))
	w.printf("offsets = [%s]\n", strings.Join(offsets, ", "))
	if w.random.IntN(6) > 0 {
		w.printf("symmetric = true\nviews = %d\n", 1+w.random.IntN(6))
	}
	w.printf("inverse = %t\n", w.distinct && w.reversible && w.random.IntN(6) > 0)
}

// classesOf deals a ring's pieces out to some classes in turn, or at random.
func (w *wheel) classesOf(r ring, lopsided bool) [][]int {
	pieces := slices.Compact(slices.Sorted(slices.Values(w.goal[r.first:][:r.cells])))
	count := 1 + w.random.IntN(len(pieces))
	for !lopsided && len(pieces)%count != 0 {
		count++
	}
	classes := make([][]int, count)
	for i, piece := range pieces {
		class := i % count
		if lopsided {
			class = w.random.IntN(count)
		}
		classes[class] = append(classes[class], piece)
	}
	return slices.DeleteFunc(classes, func(class []int) bool { return class == nil })
}

// CubeClasses is cube3 with one more heuristic, "classes": a small table that keeps the twists of the corners and
// where the middle edges are. It is read along three axes, for a state and its inverse.
func CubeClasses(t testing.TB) *domains.Description {
	t.Helper()
	return Load(t, "cube3", "[[heuristics]]", `[[heuristics]]
name = "classes"
kind = "classes"
classes = [[1, 2, 3, 4, 5, 6, 7, 8]]
unoriented = [[17, 18, 19, 20]]
bits = 2
symmetric = true
inverse = true
[[heuristics]]`)
}

// RingClasses is a Top Spin of eight with one more heuristic, "classes". Each move is idle in one of its four views.
func RingClasses(t testing.TB) *domains.Description {
	t.Helper()
	return Load(t, "topspin-8-4", "[[heuristics]]", `[[heuristics]]
name = "classes"
kind = "classes"
classes = [[1], [2]]
symmetric = true
views = 4
inverse = true
[[heuristics]]`)
}
