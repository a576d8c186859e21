package gpu

import (
	"context"
	"fmt"
	"math"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

// session is the search of one board that has the devices to itself.
type session struct {
	*Launcher
	codec     backend.Codec
	algorithm backend.Algorithm
	// used are the cards that have taken its kernel, each with a grid.
	used   []*card
	grids  []*grid
	stacks int
	// before is what simulated devices had counted when the session began.
	before device.Counts
	// rounds and generated are of all jobs so far.
	rounds, generated uint64
}

// assigned reports whether the host gives each stack its roots.
func (s *session) assigned() bool {
	return s.algorithm != backend.BlockParallel && s.algorithm != backend.PaperBlocks
}

// prepare loads a kernel and its tables on each device, and shapes the grids.
func (s *session) prepare(ctx context.Context, e entry) error {
	cards, err := s.load(ctx, e)
	if err != nil {
		return err
	}
	warps := max(s.config.Threads, 0) / warpLanes
	switch {
	case s.algorithm == backend.Sequential:
	case s.config.Threads == 0:
		warps = PaperThreads / warpLanes
	case s.assigned() && (s.config.Threads%warpLanes != 0 || warps < len(cards)):
		const uneven = "%s needs whole warps of %d threads on each device, not %d threads"
		return fmt.Errorf(uneven, s.algorithm, warpLanes, s.config.Threads)
	}
	var grids []*grid
	stacks := 0
	for i, c := range cards {
		g, err := s.newGrid(ctx, c, e, (warps+i)/len(cards))
		if err != nil {
			return err
		}
		grids = append(grids, g)
		stacks += g.stacks()
	}
	s.used = cards
	s.grids = grids
	s.stacks = stacks
	if e != transposing {
		s.before = s.counts()
	}
	return nil
}

// load puts a kernel and its tables on the devices that take them. One thread needs only one.
func (s *session) load(ctx context.Context, e entry) ([]*card, error) {
	most := len(s.cards)
	if s.algorithm == backend.Sequential {
		most = 1
	}
	return s.ready(ctx, most, func(c *card) error {
		if _, err := c.function(ctx, &s.codec.CUDA, s.codec.Fingerprint, e); err != nil {
			return err
		}
		return c.holdTables(s.codec.Kernel)
	})
}

// newGrid fills a device with blocks, or gives a thread-parallel algorithm so many warps of it.
func (s *session) newGrid(ctx context.Context, c *card, e entry, warps int) (*grid, error) {
	cuda := &s.codec.CUDA
	f, err := c.function(ctx, cuda, s.codec.Fingerprint, e)
	if err != nil {
		return nil, err
	}
	g := &grid{session: s, card: c, function: f, blocks: warps, threads: warpLanes, lanes: 1}
	switch s.algorithm {
	case backend.Sequential:
		g.blocks = 1
		g.threads = 1
	case backend.BlockParallel:
		g.threads = cuda.WarpsPerBlock * warpLanes
		g.lanes = cuda.LanesPerStack
	case backend.PaperBlocks:
		g.threads = cuda.WarpsPerBlock * warpLanes
		g.lanes = warpLanes
	}
	g.resident, err = f.resident(c.info, g.threads)
	if err != nil {
		return nil, err
	}
	if !s.assigned() {
		g.blocks = g.resident * c.info.Multiprocessors
	}
	return g, nil
}

func (s *session) Shape() backend.Shape {
	shape := backend.Shape{
		MinRoots: 1,
		Parts:    partsPerStack * s.stacks,
		Grain:    grain,
		InOrder:  s.algorithm != backend.BlockParallel,
	}
	switch s.algorithm {
	case backend.PaperBlocks:
		// Its rounds have a quarter of the nodes, and fill sooner.
		shape.Grain = grain / 8
	case backend.Sequential:
		shape.Parts = 64
	case backend.SimpleThreads:
		// The last expansion may add a whole node's children, and each root must have a thread.
		shape.MinRoots = max(1, s.stacks-s.codec.Automaton.Slots+2)
		shape.Grain = math.MaxUint64
		shape.Fixed = true
	case backend.StaticThreads, backend.FullThreads:
		shape.MinRoots = s.stacks
		shape.Parts = s.stacks
		shape.Grain = 1
	}
	return shape
}

func (s *session) Report() backend.Report {
	g := s.grids[0]
	own := account{combine(s.counts(), s.before, minus), s.rounds, s.generated}
	return s.report(s.used, own.simulated(g.card, g.function, g.resident*max(g.threads, warpLanes)))
}

func (s *session) Close() error {
	s.gate.leave()
	return nil
}
