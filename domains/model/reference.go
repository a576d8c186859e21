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

// Successors lists, for each operator, those that apply after it and do not undo it.
func (p *Puzzle) Successors() [][]int {
	sites, next := p.Sites(), make([][]int, len(p.Operators))
	for i := range p.Operators {
		last := &p.Operators[i]
		_, site := last.Sites()
		next[i] = slices.DeleteFunc(slices.Clone(sites[site]), func(j int) bool { return p.Operators[j].Undoes(last) })
	}
	return next
}

// Search runs textbook IDA* from a solvable state, skipping only the move that
// undoes the last. It gives up, with false, after generating limit nodes in all.
func (p *Puzzle) Search(start State, h *Heuristic, limit uint64) (Reference, bool) {
	var (
		result           Reference
		path             []string
		generated, total uint64
		bound, least     = h.Estimate(start), 0
		next             = p.Successors()
		visit            func(s State, choices []int, g int)
	)
	visit = func(s State, choices []int, g int) {
		if slices.Equal(s, p.Goal) {
			result.Solutions = append(result.Solutions, slices.Clone(path))
			return
		}
		for _, i := range choices {
			if total+generated > limit {
				return
			}
			generated++
			o := &p.Operators[i]
			child, cost := o.Apply(s), g+p.Cost(o, s)
			if f := cost + h.Estimate(child); f > bound {
				least = min(least, f)
				continue
			}
			path = append(path, o.Name)
			visit(child, next[i], cost)
			path = path[:len(path)-1]
		}
	}
	for ; ; bound = least {
		generated, least = 0, math.MaxInt
		visit(start, p.Sites()[p.Site(start)], 0)
		result.Iterations = append(result.Iterations, Iteration{Bound: bound, Generated: generated})
		total += generated
		if total > limit || len(result.Solutions) == 0 && least == math.MaxInt {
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
	type reversal struct{ forward, back Operator }
	arriving := make([][]reversal, p.Cells())
	for _, o := range p.Operators {
		_, site := o.Sites()
		arriving[site] = append(arriving[site], reversal{o, o.Inverse()})
	}
	return func(yield func(int, []State) bool) {
		best, before := map[string]int{string(p.Goal): 0}, slices.Clone(p.Goal)
		open := map[int][]State{0: {p.Goal}}
		for len(open) > 0 {
			cost := slices.Min(slices.Collect(maps.Keys(open)))
			layer := slices.DeleteFunc(open[cost], func(s State) bool { return best[string(s)] < cost })
			delete(open, cost)
			if len(layer) > 0 && !yield(cost, layer) {
				return
			}
			for _, s := range layer {
				for i := range arriving[p.Site(s)] {
					r := &arriving[p.Site(s)][i]
					r.back.ApplyInto(before, s)
					total := cost + p.Cost(&r.forward, before)
					if known, seen := best[string(before)]; !seen || total < known {
						best[string(before)], open[total] = total, append(open[total], slices.Clone(before))
					}
				}
			}
		}
	}
}

// Distances gives the cost of solving each solvable state, keyed by its bytes,
// or nil if there are more than limit of them.
func (p *Puzzle) Distances(limit int) map[string]int {
	distances, width := map[string]int{}, len(p.Sites()[p.Site(p.Goal)])
	for cost, layer := range p.Layers() {
		for _, s := range layer {
			distances[string(s)] = cost
		}
		// The next layer is made whole before it can be counted.
		if len(distances) > limit || len(layer)*width > 4*limit {
			return nil
		}
	}
	return distances
}
