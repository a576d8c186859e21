package coordinator

import (
	"time"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// bundler sizes the units of whole boards, by how long the last ones took.
type bundler struct {
	// boards is how many make a unit, and perBoard the seconds of one.
	boards, perBoard float64
	// spent is the workers' time on all the units so far.
	spent time.Duration
}

func (b *bundler) size() int { return max(1, int(b.boards)) }

// limit is how long a worker keeps at a unit. It starts short: if the boards are hard, the coordinator should hear
// of it soon, as it may want larger tables.
func (b *bundler) limit(slice time.Duration) time.Duration {
	return min(slice, protocol.LeastStint(slice)+b.spent)
}

// learn aims at a small share of the unit time. That is long beside a message, and keeps the answers coming.
func (b *bundler) learn(boards int, took, unitTime time.Duration) {
	const share, mostGrowth, mostBoards = 1.0 / 20, 4, 256
	b.spent += min(took, 2*unitTime)
	if boards == 0 {
		return
	}
	measured := max(took, time.Microsecond).Seconds() / float64(boards)
	b.perBoard = protocol.Blend(b.perBoard, measured)
	b.boards = min(share*unitTime.Seconds()/b.perBoard, mostGrowth*max(b.boards, 1), mostBoards)
}
