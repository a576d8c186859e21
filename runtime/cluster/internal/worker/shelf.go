package worker

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// Once no stream needs a kit, its building goes on for buildGrace, as a stream that was lost comes back under another
// name. One that is built stays for keptFor, for the next run.
const buildGrace, keptFor = 3 * time.Second, 15 * time.Second

// shelf has the kernels and tables of a worker, within its memory.
type shelf struct {
	*worker
	// building is held while tables are loaded or released.
	building   chan struct{}
	generating sync.Mutex
	running    sync.WaitGroup

	mutex sync.Mutex
	// kits go by their digests.
	kits map[string]*kit
}

// kit is what a worker needs for the searches with one kernel.
type kit struct {
	// built is closed when kernel and solver, or err, are set.
	built   chan struct{}
	abandon context.CancelFunc
	kernel  *kernel.Kernel
	solver  *search.Solver
	err     error
	// speed has the bits of the nodes a second.
	speed atomic.Uint64

	// users counts the streams that need it. One last came or went when it was used.
	users int
	used  time.Time
	// tables is nil unless some are in memory. It is then a kernel that has them. It belongs to whoever is building.
	tables *kernel.Kernel
}

func (k *kit) rate() float64 { return math.Float64frombits(k.speed.Load()) }

func (k *kit) measure(generated uint64, took time.Duration) {
	const longEnough = 5 * time.Millisecond
	if generated > 0 && took > longEnough {
		k.speed.Store(math.Float64bits(protocol.Blend(k.rate(), float64(generated)/took.Seconds())))
	}
}

func (k *kit) await(ctx context.Context) error {
	select {
	case <-k.built:
		return k.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (k *kit) isBuilt() bool {
	select {
	case <-k.built:
		return true
	default:
		return false
	}
}

// borrow gives the kit for a puzzle, which may still be being built.
func (s *shelf) borrow(p *protocol.Puzzle) (k *kit, release func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	k = s.kits[string(p.Digest)]
	if k == nil || k.isBuilt() && k.err != nil {
		k = s.start(p)
		s.kits[string(p.Digest)] = k
	}
	k.users++
	k.used = time.Now()
	return k, func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		k.users--
		k.used = time.Now()
	}
}

func (s *shelf) start(p *protocol.Puzzle) *kit {
	ctx, abandon := context.WithCancel(context.Background())
	k := &kit{built: make(chan struct{}), abandon: abandon}
	s.running.Go(func() {
		defer close(k.built)
		k.err = s.build(ctx, k, p)
		if k.err != nil {
			s.release(k)
			return
		}
		s.Note(fmt.Sprintf("ready for %s with %s", k.kernel.Puzzle.Name, k.kernel.Heuristic.Name))
	})
	return k
}

// build generates a puzzle's kernel, loads its tables, and checks that it searches the coordinator's tree.
func (s *shelf) build(ctx context.Context, k *kit, p *protocol.Puzzle) error {
	bare, err := s.generate(ctx, p)
	if err != nil {
		return err
	}
	k.kernel, err = s.load(ctx, k, bare, p.Pruning)
	if err != nil {
		return err
	}
	if !bytes.Equal(wire.Digest(k.kernel), p.Digest) {
		return errors.New("the worker would search another tree than the coordinator; run one release of bpida on both")
	}
	k.solver = search.New(bare)
	// A GPU compiles here, while no unit waits for it.
	hardware, err := s.Backend.Open(ctx, k.kernel, s.Algorithm)
	if err != nil {
		return err
	}
	return hardware.Close()
}

func (s *shelf) generate(ctx context.Context, p *protocol.Puzzle) (*kernel.Kernel, error) {
	s.generating.Lock()
	defer s.generating.Unlock()
	return s.Kernel(ctx, []byte(p.Description), p.Heuristic)
}

// load gets a kernel's tables, in the place of those that were used longest ago if there is no room for both.
func (s *shelf) load(ctx context.Context, k *kit, bare *kernel.Kernel, keep tables.Pruning) (*kernel.Kernel, error) {
	if len(bare.Heuristic.Patterns) == 0 {
		return tables.Load(ctx, bare, keep, s.Tables)
	}
	select {
	case s.building <- struct{}{}:
		defer func() { <-s.building }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if need := tables.Estimate(&bare.Puzzle, &bare.Heuristic).Memory; need <= s.Tables.Memory {
		s.makeRoom(need)
		k.tables = bare
	}
	return tables.Load(ctx, bare, keep, s.Tables)
}

// makeRoom is for a caller that is building. A kernel whose tables it releases stays sound, and reads their files.
func (s *shelf) makeRoom(need uint64) {
	s.mutex.Lock()
	holders := slices.DeleteFunc(slices.Collect(maps.Values(s.kits)), func(k *kit) bool { return k.tables == nil })
	slices.SortFunc(holders, func(a, b *kit) int { return b.used.Compare(a.used) })
	s.mutex.Unlock()
	for _, k := range holders {
		if bytes := k.tables.Heuristic.Bytes(); need+bytes <= s.Tables.Memory {
			need += bytes
		} else {
			k.releaseTables()
		}
	}
}

func (k *kit) releaseTables() {
	if k.tables != nil {
		tables.Release(context.Background(), &k.tables.Puzzle, &k.tables.Heuristic)
		k.tables = nil
	}
}

func (s *shelf) release(k *kit) {
	s.building <- struct{}{}
	defer func() { <-s.building }()
	k.releaseTables()
}

// clear stops building what no stream needs, and releases what none has needed for a while.
func (s *shelf) clear(now time.Time) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for digest, k := range s.kits {
		grace := buildGrace
		if k.isBuilt() {
			grace = keptFor
		}
		if k.users > 0 || now.Sub(k.used) < grace {
			continue
		}
		delete(s.kits, digest)
		k.abandon()
		s.running.Go(func() {
			<-k.built
			s.release(k)
		})
	}
}

// close waits for whatever is being built to notice that it is abandoned.
func (s *shelf) close() {
	s.mutex.Lock()
	for _, k := range s.kits {
		k.abandon()
	}
	s.mutex.Unlock()
	s.running.Wait()
}
