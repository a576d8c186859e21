package foreign

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Change is what some moves do to the piece in each cell.
type Change struct {
	// Images has the cell that the piece goes to.
	Images []int
	// Twists go by the cell that the piece leaves. Every cell has one.
	Twists []model.Twist
	// Turns is set if any of the moves is no rotation.
	Turns bool
}

// Unchanged is the change that no moves make to a puzzle with these kinds.
func Unchanged(kinds []model.Kind) Change {
	var c Change
	for _, kind := range kinds {
		for range kind.Cells {
			c.Images = append(c.Images, len(c.Images))
			c.Twists = append(c.Twists, model.Twist{Of: kind.Orientations})
		}
	}
	return c
}

// Send has a piece go from one cell to another, and be twisted. The twist may be negative.
func (c Change) Send(from, to, twist int) {
	of := c.Twists[from].Of
	c.Images[from] = to
	c.Twists[from].By = (twist%of + of) % of
}

// Operator is the change as a move of cost 1.
func (c Change) Operator(name string) model.Operator {
	o := model.Operator{Name: name, Cost: 1, Guard: model.NoGuard, Cycles: model.CyclesOf(c.Images)}
	if slices.ContainsFunc(c.Twists, func(twist model.Twist) bool { return twist.Of > 1 }) {
		o.Twists = slices.Clone(c.Twists)
	}
	return o
}

func (c Change) clone() Change {
	return Change{slices.Clone(c.Images), slices.Clone(c.Twists), c.Turns}
}

func (c Change) then(next Change) Change {
	both := c.clone()
	both.Turns = c.Turns || next.Turns
	for from, via := range c.Images {
		both.Send(from, next.Images[via], c.Twists[from].By+next.Twists[via].By)
	}
	return both
}

func (c Change) inverse() Change {
	back := c.clone()
	for from, to := range c.Images {
		back.Send(to, from, -c.Twists[from].By)
	}
	return back
}

// power is the change made so many times, by repeated squaring.
func (c Change) power(times int) Change {
	switch {
	case times == 0:
		return c.then(c.inverse())
	case times == 1:
		return c
	case times%2 == 1:
		return c.power(times - 1).then(c)
	}
	return c.then(c).power(times / 2)
}
