package model

import "slices"

// Gaps is the pancake heuristic: the cheapest operator's cost for each two
// neighbours that are not side by side in the goal, as they lie or both turned
// over, and for a last cell that is not as in the goal.
func (p *Puzzle) Gaps() *Adjacent {
	cells, turns := p.Cells(), p.Turns()
	cost := slices.MinFunc(p.Operators, func(a, b Operator) int { return a.Cost - b.Cost }).Cost
	contents := (int(slices.Max(p.Goal[:cells])) + 1) * turns
	// Numbers below the first piece have no entries in a written table, so they have none here.
	unused := int(p.Pieces()[0]) * turns
	row := slices.Concat(make([]int, unused), slices.Repeat([]int{cost}, contents-unused))
	gaps := &Adjacent{Last: row}
	for content := range contents {
		gaps.Pairs = append(gaps.Pairs, slices.Clone(row))
		if content < unused {
			clear(gaps.Pairs[content])
		}
	}
	wanted := p.WantedContents()
	turned := func(cell, content int) int { return Twist{1, p.Orientations(cell)}.turnContent(content, turns) }
	for cell := range cells - 1 {
		for _, left := range wanted[cell] {
			for _, right := range wanted[cell+1] {
				gaps.Pairs[left][right] = 0
				gaps.Pairs[turned(cell+1, right)][turned(cell, left)] = 0
			}
		}
	}
	for _, content := range wanted[cells-1] {
		gaps.Last[content] = 0
	}
	return gaps
}

// Changes lists the terms of the table that an operator can alter, as they are
// numbered before it and after it. Term i is cells i and i+1, or the last cell alone.
// The other terms only change places.
func (a *Adjacent) Changes(p *Puzzle) (before, after [][]int) {
	cells := p.Cells()
	keeps := a.keeper(p.Turns())
	for _, o := range p.Operators {
		var lost, gained []int
		kept := make([]bool, cells)
		for term := range cells {
			left, leftBy := o.Image(term)
			right, rightBy := o.Image(min(term+1, cells-1))
			motion := pairMotion{
				reversed: right < left,
				left:     Twist{leftBy, p.Orientations(term)},
				right:    Twist{rightBy, p.Orientations(term + 1)},
			}
			lastStays := term == cells-1 && left == term && leftBy == 0
			together := max(left-right, right-left) == 1
			if lastStays || together && keeps(motion) {
				kept[min(left, right)] = true
			} else {
				lost = append(lost, term)
			}
		}
		for term := range cells {
			if !kept[term] {
				gained = append(gained, term)
			}
		}
		before = append(before, lost)
		after = append(after, gained)
	}
	return before, after
}

// pairMotion is what a move does to two neighbours that stay side by side.
type pairMotion struct {
	reversed    bool
	left, right Twist
}

// keeper returns keeps, with its answers remembered.
func (a *Adjacent) keeper(turns int) func(pairMotion) bool {
	answers := map[pairMotion]bool{}
	return func(m pairMotion) bool {
		if _, known := answers[m]; !known {
			answers[m] = a.keeps(m, turns)
		}
		return answers[m]
	}
}

// keeps reports whether a motion leaves the entry of every pair as it was.
func (a *Adjacent) keeps(m pairMotion, turns int) bool {
	for x, row := range a.Pairs {
		for y, entry := range row {
			left, right := m.left.turnContent(x, turns), m.right.turnContent(y, turns)
			if m.reversed {
				left, right = right, left
			}
			if a.Pairs[left][right] != entry {
				return false
			}
		}
	}
	return true
}

// turnContent twists a content, unless it is one that the cell cannot hold.
func (t Twist) turnContent(content, turns int) int {
	twist := content % turns
	if twist >= t.Of {
		return content
	}
	return content - twist + (twist+t.By)%t.Of
}
