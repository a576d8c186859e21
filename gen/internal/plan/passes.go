package plan

import "slices"

// Pass is a part of a stage's Locate that a block runs on a whole batch before the next. A fetch that waits for
// another would stall a vector, and a processor looks too little ahead to start on the next one. In passes, the
// fetches of many vectors overlap.
type Pass struct {
	Block
	// Gives are the variables that later passes, the probes or Combine read. Takes are those of earlier passes.
	Gives, Takes []string
}

// Passes cuts Locate wherever a fetch needs the result of another.
func (s Stage) Passes() []Pass {
	depths := map[string]int{}
	var levels [][]Let
	for _, let := range s.Locate.Lets {
		depth := fetchDepth(let.Value, depths)
		depths[let.Name] = depth
		levels = append(levels, make([][]Let, max(depth+1-len(levels), 0))...)
		levels[depth] = append(levels[depth], let)
	}
	levels = slices.DeleteFunc(levels, func(lets []Let) bool { return lets == nil })

	passes := make([]Pass, len(levels))
	wanted := s.Handed()
	for number, lets := range slices.Backward(levels) {
		pass := &passes[number]
		pass.Gives = slices.DeleteFunc(slices.Clone(wanted), func(name string) bool { return !defines(lets, name) })
		pass.Block = (&writer{lets}).block(Block{}, pass.Gives...)
		for _, name := range pass.Inputs {
			if defines(s.Locate.Lets, name) {
				pass.Takes = append(pass.Takes, name)
			}
		}
		wanted = union(wanted, pass.Takes)
	}
	return passes
}

// fetchDepth is the longest chain of fetches that a value waits for, given that of each variable.
func fetchDepth(e *Expr, depths map[string]int) int {
	switch {
	case e == nil:
		return 0
	case e.Op == Var:
		return depths[e.Name]
	case e.Op == Fetch:
		return 1 + fetchDepth(e.A, depths)
	}
	return max(fetchDepth(e.A, depths), fetchDepth(e.B, depths))
}

// Between lists the variables that a block keeps from one pass to another, or for Combine, besides the probes' own.
func (s Stage) Between() []string {
	kept := Stage{Probes: s.Probes}.Handed()
	own := len(kept)
	for _, pass := range s.Passes() {
		kept = union(kept, pass.Gives)
	}
	return kept[own:]
}

// union appends the names that a list lacks.
func union(names, more []string) []string {
	for _, name := range more {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
