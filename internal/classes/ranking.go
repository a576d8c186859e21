package classes

// ranking numbers the orders of some classes' pieces, a cell at a time. Its state is the pieces that are left, as
// a number with a digit for each class.
type ranking struct {
	// all is the state before the first cell.
	all     uint32
	classes uint32
	steps   []step
}

// step is the choice of a class for the next cell.
type step struct {
	// before counts the orders that choose an earlier class, and left is the state afterwards.
	before, left uint32
}

// noneLeft is the state after choosing a class that has no piece left.
const noneLeft = 1<<32 - 1

func newRanking(classes []Class) ranking {
	states := 1
	for _, class := range classes {
		states *= class.Size + 1
	}
	r := ranking{all: uint32(states - 1), classes: uint32(len(classes))}
	orders := make([]uint32, states)
	orders[0] = 1
	for state := range states {
		unit := 1
		for _, class := range classes {
			next := step{before: orders[state], left: noneLeft}
			if state/unit%(class.Size+1) > 0 {
				next.left = uint32(state - unit)
				orders[state] += orders[next.left]
			}
			r.steps = append(r.steps, next)
			unit *= class.Size + 1
		}
	}
	return r
}

func (r *ranking) step(left uint32, class uint8) step { return r.steps[left*r.classes+uint32(class)] }

// classAt is the class that the order of some rank chooses next.
func (r *ranking) classAt(left, rank uint32) uint8 {
	class := uint8(r.classes - 1)
	for r.step(left, class).before > rank {
		class--
	}
	return class
}
