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
		if gaps.Pairs = append(gaps.Pairs, slices.Clone(row)); content < unused {
			clear(gaps.Pairs[content])
		}
	}
	content := func(cell, turn int) int {
		return int(p.Goal[cell])*turns + (p.Goal.Twist(cell, cells)+turn)%p.Orientations(cell)
	}
	for cell := range cells - 1 {
		gaps.Pairs[content(cell, 0)][content(cell+1, 0)] = 0
		gaps.Pairs[content(cell+1, 1)][content(cell, 1)] = 0
	}
	gaps.Last[content(cells-1, 0)] = 0
	return gaps
}

// Changes lists the terms of the table that an operator can alter, as they are
// numbered before it and after it. Term i is cells i and i+1, or the last cell alone.
// The other terms only change places.
func (a *Adjacent) Changes(p *Puzzle) (before, after [][]int) {
	type motion struct {
		reversed    bool
		left, right Twist
	}
	cells, turns, harmless := p.Cells(), p.Turns(), map[motion]bool{}
	turned := func(content int, t Twist) int {
		if content%turns >= t.Of {
			return content
		}
		return content - content%turns + (content%turns+t.By)%t.Of
	}
	keeps := func(m motion) bool {
		if _, known := harmless[m]; !known {
			same := true
			for x, row := range a.Pairs {
				for y, entry := range row {
					left, right := turned(x, m.left), turned(y, m.right)
					if m.reversed {
						left, right = right, left
					}
					same = same && a.Pairs[left][right] == entry
				}
			}
			harmless[m] = same
		}
		return harmless[m]
	}
	for _, o := range p.Operators {
		var lost, gained []int
		kept := make([]bool, cells)
		for term := range cells {
			left, leftBy := o.Image(term)
			right, rightBy := o.Image(min(term+1, cells-1))
			m := motion{right < left, Twist{leftBy, p.Orientations(term)}, Twist{rightBy, p.Orientations(term + 1)}}
			if term == cells-1 && left == term && leftBy == 0 || max(left-right, right-left) == 1 && keeps(m) {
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
		before, after = append(before, lost), append(after, gained)
	}
	return before, after
}
