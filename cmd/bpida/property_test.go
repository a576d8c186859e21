package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

// trial is a random description and goal, with Dijkstra's answer for each solvable state.
type trial struct {
	*testing.T
	random      *rand.Rand
	description *domains.Description
	// puzzle has the goal, and flags name it and the description.
	puzzle model.Puzzle
	flags  []string
	exact  map[string]testkit.Exact
	// states are the solvable ones, from the nearest on.
	states []model.State
}

// drawn is a random description. One in four has a symmetry, and tables of classes.
func drawn(t *testing.T, seed uint64) *domains.Description {
	if seed%4 == 3 {
		d, _ := testkit.SymmetricDescription(t, seed)
		return d
	}
	return testkit.RandomDescription(t, seed)
}

func newTrial(t *testing.T, seed uint64) *trial {
	r := &trial{T: t, random: rand.New(rand.NewPCG(seed, 12))}
	text := string(drawn(t, seed).TOML())
	if r.random.IntN(2) == 0 {
		text = regexp.MustCompile(`(?m)^cost = \d+`).ReplaceAllStringFunc(text, func(string) string {
			return fmt.Sprint("cost = ", pick(r.random, 1, 1, 2, 6, 37, 2000, 65535))
		})
	}
	if r.random.IntN(3) == 0 {
		// Without heuristics, bpida chooses some.
		text, _, _ = strings.Cut(text, "[[heuristics]]")
	}
	r.pose(text)
	return r
}

// pose gives the trial its description, and a goal.
func (r *trial) pose(text string) {
	r.description = testkit.Parse(r, text)
	r.puzzle = r.description.Puzzle
	// Half of the goals only rename and twist pieces, so that they are served through a view.
	// A goal whose blank no move could leave is refused.
	if goal := r.shuffled(r.puzzle.Goal, r.random.IntN(2) == 0); r.puzzle.Sites()[r.puzzle.Site(goal)] != nil {
		r.puzzle.Goal = goal
	}
	goal := r.puzzle.Format(r.puzzle.Goal)
	r.flags = []string{"--json", "--isa=go", "--domain", writeFile(r, "random.toml", text), "--goal=" + goal}
	r.exact, r.states = testkit.Dijkstra(&r.puzzle)
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// shuffled twists every piece at random, and unless they are to stay, mixes those of each orbit.
func (r *trial) shuffled(s model.State, stay bool) model.State {
	s = slices.Clone(s)
	for _, orbit := range r.puzzle.Orbits() {
		if !stay {
			r.random.Shuffle(len(orbit), func(i, j int) { s[orbit[i]], s[orbit[j]] = s[orbit[j]], s[orbit[i]] })
		}
		for _, cell := range orbit {
			if r.puzzle.Turns() > 1 {
				s[r.puzzle.Cells()+cell] = uint8(r.random.IntN(r.puzzle.Orientations(cell)))
			}
		}
	}
	return s
}

// boards has some of the nearest so many states, and any shuffles that turn out to be unsolvable.
func (r *trial) boards(nearest int) (starts []model.State, input string) {
	for range 4 {
		starts = append(starts, r.states[r.random.IntN(min(nearest, len(r.states)))])
		shuffle := r.shuffled(r.puzzle.Goal, false)
		if _, solvable := r.exact[string(shuffle)]; !solvable {
			starts = append(starts, shuffle)
		}
	}
	for _, start := range starts {
		input += r.puzzle.Format(start) + "\n"
	}
	return starts, input
}

// searchFlags chooses a heuristic and a way to search, and says how far from the goal boards may then be.
func (r *trial) searchFlags() (flags []string, nearest int) {
	flags = append(flags, "--format=lines", fmt.Sprint("--threads=", 1+r.random.IntN(3)))
	if r.random.IntN(4) == 0 {
		flags = append(flags, "--algorithm=sequential")
	}
	unit, dearest := r.puzzle.CostRange()
	if dearest > unit && r.random.IntN(2) == 0 {
		// With a table of every state, no board is hard.
		return flags, len(r.states)
	}
	heuristic := pick(r.random, r.description.Heuristics...)
	const near = 40
	return append(flags, "--heuristic="+heuristic.Name, "--timeout=100ms"), near
}

func (r *trial) solve() (solved, stopped int) {
	flags, nearest := r.searchFlags()
	listing := pick(r.random, "", "--max-solutions=1000", "--count", "--max-solutions=2")
	extras := []string{"", "--checkpoint=" + filepath.Join(r.TempDir(), "run")}
	if nearest < len(r.states) {
		extras = append(extras, "--prune=parent")
	}
	if !slices.Contains(flags, "--algorithm=sequential") {
		extras = append(extras, "--transpositions")
	}
	flags = slices.Concat([]string{"solve"}, r.flags, flags, strings.Fields(listing+" "+pick(r.random, extras...)))
	starts, input := r.boards(nearest)
	o := bpida(r, input, flags...)
	got := answers(r, o.stdout)
	if len(got) != len(starts) {
		r.Fatalf("%v: %+v", flags, o)
	}
	for i, a := range got {
		if fault := r.fault(starts[i], a, listing); fault != "" {
			r.Errorf("%v, %s: %s: %+v", flags, r.puzzle.Format(starts[i]), fault, a)
		}
		if a.Status == "stopped" {
			stopped++
		} else {
			solved++
		}
	}
	return solved, stopped
}

func (r *trial) fault(start model.State, a answer, listing string) string {
	want, solvable := r.exact[string(start)]
	switch {
	case !solvable && a.Status != "unsolvable":
		return "it is unsolvable"
	case !solvable, a.Status == "stopped" && a.LowerBound <= want.Cost:
		return ""
	case a.Status != "solved" || a.Cost != want.Cost:
		return fmt.Sprint("it costs ", want.Cost)
	case listing != "" && a.Solutions != want.Solutions:
		return fmt.Sprint("its solutions are ", want.Solutions)
	}
	most := map[string]uint64{"--max-solutions=1000": 1000, "--max-solutions=2": 2}[listing]
	distinct := map[string]bool{}
	for _, moves := range a.AllMoves {
		distinct[strings.Join(moves, " ")] = true
	}
	if len(distinct) != len(a.AllMoves) || uint64(len(distinct)) != min(most, want.Solutions) {
		return "the list has the wrong length"
	}
	for _, moves := range append(a.AllMoves, a.Moves) {
		end, cost, err := r.puzzle.Replay(start, moves)
		if err != nil || cost != want.Cost || !slices.Equal(end, r.puzzle.Goal) {
			return fmt.Sprint(moves, " is no optimal solution")
		}
	}
	return ""
}

// someSolution makes up to two random moves, and then goes the shortest way.
func (r *trial) someSolution(s model.State) (moves []string, cost int) {
	detour := r.random.IntN(3)
	for detour > 0 || !slices.Equal(s, r.puzzle.Goal) {
		o := &r.puzzle.Operators[pick(r.random, r.puzzle.Sites()[r.puzzle.Site(s)]...)]
		next := o.Apply(s)
		paid := r.puzzle.Cost(o, s)
		if detour > 0 || r.exact[string(next)].Cost+paid == r.exact[string(s)].Cost {
			moves = append(moves, o.Name)
			cost += paid
			s = next
			detour--
		}
	}
	return moves, cost
}

func (r *trial) check() {
	flags, nearest := r.searchFlags()
	starts, input := r.boards(nearest)
	var claims string
	var want []string
	for _, start := range starts {
		exact, solvable := r.exact[string(start)]
		if !solvable || r.random.IntN(8) == 0 {
			claims += "unsolvable\n"
			want = append(want, map[bool]string{false: "unsolvable", true: "wrong"}[solvable])
			continue
		}
		moves, cost := r.someSolution(start)
		list, err := json.Marshal(append([]string{}, moves...))
		testkit.Check(r, err)
		claims += fmt.Sprintf(`{"status":"solved","moves":%s}`+"\n", list)
		want = append(want, map[bool]string{false: "suboptimal", true: "optimal"}[cost == exact.Cost])
	}
	flags = slices.Concat([]string{"check", "--solutions", writeFile(r, "claims", claims)}, r.flags, flags)
	o := bpida(r, input, flags...)
	got := answers(r, o.stdout)
	if len(got) != len(want) {
		r.Fatalf("%v: %+v", flags, o)
	}
	for i, j := range got {
		timedOut := j.Status == "valid" && j.LowerBound <= r.exact[string(starts[i])].Cost
		if j.Status != want[i] && !timedOut {
			r.Errorf("%v, %s: got %+v, want %s", flags, r.puzzle.Format(starts[i]), j, want[i])
		}
	}
}

func TestRandomDescriptionsGoalsAndFlagsAgainstDijkstra(t *testing.T) {
	t.Parallel()
	seeds := uint64(150)
	if testkit.Long() {
		seeds = 2000
	}
	var solved, stopped int
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := newTrial(t, seed)
			for range 2 {
				finished, unfinished := r.solve()
				solved += finished
				stopped += unfinished
			}
			r.check()
		})
	}
	t.Logf("%d boards were answered, and %d stopped", solved, stopped)
	if 10*stopped > solved {
		t.Error("too many were stopped")
	}
}
