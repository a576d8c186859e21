package model

import (
	"iter"
	"maps"
	"math"
	"slices"
)

// Iteration is one pass of IDA*.
type Iteration struct {
	Bound int `json:"bound"`
	// Generated counts the successors whose f was evaluated.
	Generated uint64 `json:"generated"`
}

// Reference is what plain IDA* finds when it finishes its last iteration.
type Reference struct {
	Cost       int
	Solutions  [][]string
	Iterations []Iteration
}

// Search runs textbook IDA* from a solvable state, skipping only the move that
// undoes the last. It gives up, with false, after generating limit nodes in all.
func (p *Puzzle) Search(start State, h *Heuristic, limit uint64) (Reference, bool) {
	var (
		result           Reference
		path             []string
		generated, total uint64
		bound, next      = h.Estimate(start), 0
		byGuard          = p.byGuard()
		visit            func(s, parent State, g int)
	)
	visit = func(s, parent State, g int) {
		if slices.Equal(s, p.Goal) {
			result.Solutions = append(result.Solutions, slices.Clone(path))
			return
		}
		for _, i := range byGuard[s.BlankCell()] {
			o := &p.Operators[i]
			child := o.Apply(s)
			if slices.Equal(child, parent) || total+generated > limit {
				continue
			}
			generated++
			if f := g + o.Cost + h.Estimate(child); f > bound {
				next = min(next, f)
				continue
			}
			path = append(path, o.Name)
			visit(child, s, g+o.Cost)
			path = path[:len(path)-1]
		}
	}
	for ; ; bound = next {
		generated, next = 0, math.MaxInt
		visit(start, nil, 0)
		result.Iterations = append(result.Iterations, Iteration{Bound: bound, Generated: generated})
		total += generated
		if total > limit || len(result.Solutions) == 0 && next == math.MaxInt {
			return Reference{}, false
		}
		if len(result.Solutions) > 0 {
			result.Cost = bound
			return result, true
		}
	}
}

// Layers yields, nearest first, each cost at which states reach the goal and
// those states. It searches backward from the goal and remembers all it has seen.
func (p *Puzzle) Layers() iter.Seq2[int, []State] {
	arriving := make([][]Operator, p.Cells())
	for _, o := range p.Operators {
		arriving[o.Target()] = append(arriving[o.Target()], o)
	}
	return func(yield func(int, []State) bool) {
		best := map[string]int{string(p.Goal): 0}
		open := map[int][]State{0: {p.Goal}}
		for len(open) > 0 {
			cost := slices.Min(slices.Collect(maps.Keys(open)))
			layer := slices.DeleteFunc(open[cost], func(s State) bool { return best[string(s)] < cost })
			delete(open, cost)
			if len(layer) > 0 && !yield(cost, layer) {
				return
			}
			for _, s := range layer {
				for _, o := range arriving[s.BlankCell()] {
					before := o.Apply(s) // a swap undoes itself
					if known, seen := best[string(before)]; !seen || cost+o.Cost < known {
						best[string(before)] = cost + o.Cost
						open[cost+o.Cost] = append(open[cost+o.Cost], before)
					}
				}
			}
		}
	}
}
