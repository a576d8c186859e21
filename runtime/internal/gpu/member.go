package gpu

import (
	"context"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// roundsPerRoot, for each warp, is the work that is worth a root of its own. The devices share out whatever
// a root has, so splitting only gives them a start, and lets the host merge duplicates. At this size it takes
// the host about 5 µs, and the root takes an RTX 4090 an estimated 300.
const roundsPerRoot = 512

// member is the search of one board in a crew.
type member struct {
	crew *crew
	// number orders the members by age.
	number int
	// account belongs to the crew's mutex.
	account account
	// alone has taken its place, once the search needs a kernel that cannot share.
	alone backend.Backend
	left  bool
}

func (m *member) Shape() backend.Shape {
	if m.alone != nil {
		return m.alone.Shape()
	}
	warps := m.crew.warps
	return backend.Shape{MinRoots: 1, Parts: warps, Grain: uint64(roundsPerRoot * warps)}
}

func (m *member) Search(ctx context.Context, job *backend.Job) (err error) {
	c := m.crew
	if job.Transpositions > 0 && m.alone == nil {
		// A transposition table is of one board.
		m.leave()
		m.alone, err = c.launcher.openAlone(ctx, c.kernel, backend.BlockParallel)
	}
	if err != nil {
		return err
	}
	if m.alone != nil {
		return m.alone.Search(ctx, job)
	}
	// The simulator is there to run the kernel, however small the job.
	if c.cards[0].timed() && searchTiny(c.kernel, job) {
		return nil
	}
	if err := expandWideNodes(ctx, c.codec, job); err != nil || job.Found() {
		return err
	}
	return c.run(ctx, newTask(m, job))
}

func (m *member) Report() backend.Report {
	if m.alone != nil {
		return m.alone.Report()
	}
	c := m.crew
	own := c.settle(m)
	e := c.engines[0]
	return c.launcher.report(c.cards, own.simulated(e.card, e.function, e.resident*e.threads))
}

func (m *member) Close() error {
	if m.alone != nil {
		return m.alone.Close()
	}
	m.leave()
	return nil
}

func (m *member) leave() {
	if !m.left {
		m.left = true
		m.crew.part()
		m.crew.launcher.gate.leave()
	}
}
