package batch

import (
	"testing"
	"time"

	"github.com/bpida/bpida/runtime/search"
)

// predicted is what an outlook says after a second of a search whose iterations grow sixfold.
func predicted(o outlook, firstBound int) (left time.Duration) {
	const rate = 1e9
	p := search.Progress{Bound: firstBound, Rate: rate}
	for nodes := uint64(100); p.Elapsed < time.Second; nodes *= 6 {
		left = time.Duration(min(o.hear(p), 1e9) * float64(time.Second))
		p.Bound += 2
		p.Generated += nodes
		p.Elapsed = time.Duration(float64(p.Generated) / rate * float64(time.Second))
	}
	return left
}

func TestOnlyASlidingBoardWithFarToGoLooksHopeless(t *testing.T) {
	for name, c := range map[string]struct {
		outlook    outlook
		firstBound int
		hopeless   bool
	}{
		"a random 6x6 board": {outlook{cells: 36, unforeseen: 1}, 140, true},
		"a short walk on it": {outlook{cells: 36, unforeseen: 1}, 50, false},
		"a 4x4 board":        {outlook{cells: 16, unforeseen: 1}, 44, false},
		"a tall stack":       {outlook{}, 98, false},
	} {
		if left := predicted(c.outlook, c.firstBound); left > tooLong != c.hopeless || left == 0 {
			t.Errorf("%s has %v left", name, left)
		}
	}
}

func TestAResumedSearchIsNotTakenToBeAtItsFirstBound(t *testing.T) {
	o := outlook{cells: 16, unforeseen: 1}
	o.hear(search.Progress{Bound: 60, Generated: 1e8, Rate: 1e9, Elapsed: time.Second})
	o.hear(search.Progress{Bound: 62, Generated: 6e8, Rate: 1e9, Elapsed: time.Second})
	left := o.hear(search.Progress{Bound: 64, Generated: 36e8, Rate: 1e9, Elapsed: 4 * time.Second})
	if left == 0 || left > time.Minute.Seconds() {
		t.Errorf("%v s are left", left)
	}
}
