package chain

import (
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder/frontier"
	"github.com/bpida/bpida/runtime/internal/finder/guide"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// Beam says how to go through a chain.
type Beam struct {
	// Width is the most states that go from one level to the next.
	Width int
	// Distances tell how well a way serves the pieces of later levels, and Foresight, up to 1, how much that counts.
	Distances *guide.Distances
	Foresight float64
	// Noise is how far scores are blurred, as a share of the usual cost of a level.
	Noise  float64
	Random *rand.Rand
}

// unit is the score of a cost of 1.
const unit = 256

// Solve may fail on a solvable state where pieces are identical or the goal leaves something open: the wrong choice
// among them at one level can leave no way at a later one. Another beam may then succeed.
func (c *Chain) Solve(pc *pace.Pace, start words.State, beam Beam) (solution words.Word, found bool) {
	a := c.alphabet
	opening, reached := a.Way(a.Site(start), c.home)
	if !reached {
		return nil, false
	}
	s := solver{Chain: c, Beam: beam, pace: pc}
	s.calibrate()
	for _, site := range c.endings() {
		closing, reached := a.Way(c.home, site)
		if !reached {
			continue
		}
		s.aim(a.Element(closing).Perm)
		if middle, found := s.run(frontier.Node{State: a.After(start, opening), Tail: opening}); found {
			return slices.Concat(opening, middle, closing), true
		}
	}
	return nil, false
}

// endings lists the sites at which the goal may be met.
func (c *Chain) endings() []int {
	sites := []int{c.home}
	p := c.alphabet.Puzzle
	wanted := p.Wanted()
	if !p.Guarded() || slices.Contains(wanted[c.home].Pieces, model.Blank) {
		return sites
	}
	for cell, w := range wanted {
		if cell != c.home && w.Pieces == nil {
			sites = append(sites, cell)
		}
	}
	return sites
}

type solver struct {
	*Chain
	Beam
	pace *pace.Pace
	// demands are by level.
	demands []demand
	// pull is the score of one move of distance, and blur the most that is added to a score by chance.
	pull float64
	blur int64
}

// demand is what the goal wants of a point, before the blank goes from home to where it ends.
type demand struct {
	point   uint16
	accepts []bool
	moves   []uint8
}

// calibrate compares the cost of a usual solution with the distances in a usual state.
func (s *solver) calibrate() {
	goal := s.alphabet.State(s.alphabet.Puzzle.Goal)
	var cost, distance float64
	for i := range s.levels {
		l := &s.levels[i]
		sources := l.sources()
		costs := make([]int64, len(sources))
		for j, source := range sources {
			costs[j] = l.ways[source][0].Cost
			distance += float64(s.Distances.Moves[l.cell][goal[source]]) / float64(len(sources))
		}
		slices.Sort(costs)
		// A rare way, such as one that changes parity, may cost more than all the rest.
		cost += float64(costs[(len(costs)-1)/2])
		s.pace.Spend(40 * len(sources))
	}
	s.pull = unit * s.Foresight * cost / max(distance, 1)
	s.blur = unit/4 + int64(unit*s.Noise*max(cost/float64(len(s.levels)), 1))
}

func (s *solver) aim(closing words.Perm) {
	a := s.alphabet
	byCell := make([]demand, len(a.First))
	for cell, first := range a.First {
		byCell[a.Cell[closing[first]]] = demand{closing[first], a.Accepts[cell], s.Distances.Moves[cell]}
	}
	s.demands = s.demands[:0]
	for _, l := range s.levels {
		s.demands = append(s.demands, byCell[l.cell])
	}
}

func (s *solver) run(start frontier.Node) (w words.Word, found bool) {
	f := frontier.New(s.alphabet, start, s.Width)
	for first := 0; first < len(s.levels); {
		// Levels without a choice are settled by the one before.
		end := first + 1
		for end < len(s.levels) && len(s.levels[end].sources()) == 1 {
			end++
		}
		sources := s.levels[first].sources()
		for parent := range f.Nodes {
			for _, source := range sources {
				s.propose(f, parent, s.levels[first].ways[source], first, end)
			}
		}
		f.Advance(s.pace, uint64(end))
		if len(f.Nodes) == 0 {
			return nil, false
		}
		first = end
	}
	return f.Word(f.Depth(), 0), true
}

// propose tries the ways of one source, if they meet the demands of the levels from first up to end.
func (s *solver) propose(f *frontier.Frontier, parent int, ways []*words.Element, first, end int) {
	node := &f.Nodes[parent]
	s.pace.Spend(10)
	for _, d := range s.demands[first:end] {
		if !d.accepts[node.State[ways[0].Perm[d.point]]] {
			return
		}
	}
	later := s.demands[end:]
	for _, way := range ways {
		cost := node.Cost + way.Cost
		if len(node.Tail) > 0 && len(way.Word) > 0 {
			cost -= s.alphabet.Saving(node.Tail[len(node.Tail)-1], way.Word[0])
		}
		distance := 0
		for i := range later {
			distance += int(later[i].moves[node.State[way.Perm[later[i].point]]])
		}
		s.pace.Spend(30 + 2*len(later))
		score := cost*unit + int64(s.pull*float64(distance)) + s.Random.Int64N(s.blur)
		if score < f.Cutoff {
			f.Propose(s.pace, frontier.Proposal{Parent: parent, Step: way, Cost: cost, Score: score})
		}
	}
}
