// Package shorten replaces stretches of a solution by cheaper ones. It searches forward and backward from each state
// on the way, and finds a short cut wherever two such searches meet, or one comes to the goal.
package shorten

import (
	"math/bits"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

const (
	// remembered is about how many forward searches are kept for later ones to meet.
	remembered = 16
	markBytes  = 24
	stopBytes  = 64
)

// Largest is the greatest size of a search that fits in memory.
func Largest(a *words.Alphabet, memory int) int {
	const most, nodeBytes = 1 << 18, 56
	return min(most, memory/2/(2*remembered*markBytes+2*(nodeBytes+4*a.Points)))
}

// Longest is the most operators of a solution that can be shortened in memory.
func Longest(a *words.Alphabet, memory int) int {
	return memory / 2 / (stopBytes + 2*a.Points + 4*markBytes)
}

// mark is a state that was reached from a stop, as a node of its forward ball. Its cost is from the start.
type mark struct {
	hash       uint64
	cost       int64
	stop, node int32
}

// stop is a state on the old way, with the cheapest way to it: a mark, and then a node of its own backward ball.
// If it is not a detour, that way is the old one from the stop before.
type stop struct {
	state  words.State
	cost   int64
	detour bool
	via    mark
	node   int
}

type pass struct {
	pace              *pace.Pace
	forward, backward *ball
	marks             []mark
	stops             []stop
}

// Pass goes along a solution, which has only operators, with searches of so many states. Its result costs no more.
func Pass(pc *pace.Pace, a *words.Alphabet, start words.State, solution words.Word, size int) words.Word {
	p := &pass{pace: pc, forward: newBall(a, size, false), backward: newBall(a, size, true)}
	p.marks = make([]mark, 1<<bits.Len(uint(max(remembered*size, 2*len(solution)))))
	p.stops = append(make([]stop, 0, len(solution)+1), stop{state: start})
	finish := mark{cost: -1}
	for i, operator := range solution {
		from := p.stops[i]
		p.leave(i)
		if solved := p.forward.solved; solved >= 0 {
			finish = cheaper(finish, p.markOf(i, solved))
		}
		next := a.After(from.state, words.Word{operator})
		p.arrive(stop{state: next, cost: from.cost + a.Price(int(operator), from.state)})
	}
	finish = cheaper(finish, mark{cost: p.stops[len(solution)].cost, stop: int32(len(solution))})
	return p.retrace(solution, finish)
}

func cheaper(known, other mark) mark {
	if known.cost >= 0 && known.cost < other.cost {
		return known
	}
	return other
}

func (p *pass) markOf(stop, node int) mark {
	n := p.forward.nodes[node]
	return mark{words.Mix(n.hash), p.stops[stop].cost + n.cost, int32(stop), int32(node)}
}

func (p *pass) slot(hash uint64) *mark { return &p.marks[hash&uint64(len(p.marks)-1)] }

// leave marks what lies ahead of a stop.
func (p *pass) leave(i int) {
	p.forward.fill(p.pace, p.stops[i].state)
	for node := range p.forward.nodes {
		m := p.markOf(i, node)
		if slot := p.slot(m.hash); slot.hash != m.hash || m.cost < slot.cost {
			*slot = m
		}
		p.pace.Spend(20)
	}
}

// arrive adds a stop, by a detour if that is cheaper. One that costs the same is taken if it comes from further
// back, as another way of the same cost gives the next pass something new to try.
func (p *pass) arrive(s stop) {
	p.backward.fill(p.pace, s.state)
	s.via.stop = int32(len(p.stops) - 1)
	for i, n := range p.backward.nodes {
		hash := words.Mix(n.hash)
		m := *p.slot(hash)
		cost := m.cost + n.cost
		if m.hash == hash && (cost < s.cost || cost == s.cost && m.stop < s.via.stop) {
			s = stop{state: s.state, cost: cost, detour: true, via: m, node: i}
		}
		p.pace.Spend(20)
	}
	p.stops = append(p.stops, s)
}

func (p *pass) retrace(old words.Word, finish mark) words.Word {
	stretches := []words.Word{p.wayTo(finish)}
	for i := int(finish.stop); i > 0; i = int(p.stops[i].via.stop) {
		s := p.stops[i]
		if !s.detour {
			stretches = append(stretches, old[i-1:i])
			continue
		}
		p.backward.fill(p.pace, s.state)
		stretches = append(stretches, p.backward.way(s.node), p.wayTo(s.via))
	}
	slices.Reverse(stretches)
	return slices.Concat(stretches...)
}

func (p *pass) wayTo(m mark) words.Word {
	p.forward.fill(p.pace, p.stops[m.stop].state)
	return p.forward.way(int(m.node))
}
