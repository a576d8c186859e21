// Package gpu is the one launcher of CUDA kernels. It drives real devices and
// simulated ones alike.
package gpu

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/kernel"
)

const (
	warpLanes = 32
	// PaperThreads is the threads of the thread-parallel algorithms, unless configured.
	PaperThreads = 1536
	// defaultSpillLimit holds the siblings along a path of some dozens of moves, for a warp.
	defaultSpillLimit = 2048
	// partsPerStack roots of equal load leave few stacks idle at an iteration's end.
	partsPerStack = 4
	// grain is the rounds below which a root is not split. A stack starts and ends a root
	// with its lanes half empty, so a root should last many rounds. This many take a GPU
	// about as long as splitting the root takes the host.
	grain = 512
)

// Config adjusts a launcher.
type Config struct {
	// Name is what reports call the back end.
	Name string
	// NVCC is the compiler's path, or empty to look for one.
	NVCC string
	// Threads is for the thread-parallel algorithms, on all devices together.
	Threads int
	// SpillLimit is the nodes of a warp's stack that global memory holds before it hands them back.
	SpillLimit int
	// Stint is the most work that a lost device takes with it; 0 is a minute's.
	Stint time.Duration
	// Note, unless it is nil, is told once why a device or a way to load a kernel is passed over.
	Note func(string)
}

// Launcher shares some devices among searches. Those of one kernel that can share work run together, in the same
// launches. Any other has the devices to itself.
type Launcher struct {
	config Config
	cards  []*card
	gate   gate
	// noted has the topics that the user has heard of.
	noted sync.Map

	// crew is that of the last searches that ran together, or nil. It belongs to whoever holds crewTurn.
	crew     *crew
	crewTurn chan struct{}
}

// New makes a launcher that owns the devices.
func New(devices []device.Device, config Config) *Launcher {
	l := &Launcher{config: config, crewTurn: make(chan struct{}, 1)}
	for _, d := range devices {
		c := &card{Device: d, info: d.Info(), launcher: l, functions: map[functionKey]*function{}}
		l.cards = append(l.cards, c)
	}
	return l
}

// Close frees all that the devices hold. No search may be running.
func (l *Launcher) Close() (err error) {
	l.dismissCrew()
	for _, c := range l.cards {
		// That a lost device cannot be closed is no news.
		if failure := c.Close(); c.lost.Load() == nil {
			err = errors.Join(err, failure)
		}
	}
	return err
}

func (l *Launcher) dismissCrew() {
	if l.crew != nil {
		l.crew.dismiss()
		l.crew = nil
	}
}

// Devices describes each device.
func (l *Launcher) Devices() []string { return labels(l.cards) }

func labels(cards []*card) (names []string) {
	for _, c := range cards {
		names = append(names, c.info.Label())
	}
	return names
}

// entry is a kernel of the source.
type entry struct {
	name string
	// number is the value of KERNEL that compiles it alone.
	number int
}

var transposing, sharing = entry{"bpida_transpositions", 2}, entry{"bpida_sharing", 7}

var entries = map[backend.Algorithm]entry{
	backend.BlockParallel: {"bpida", 1},
	backend.PaperBlocks:   {"bpida_paper", 3},
	backend.Sequential:    {"one_thread", 4},
	backend.SimpleThreads: {"thread_per_root", 5},
	backend.StaticThreads: {"thread_per_root", 5},
	backend.FullThreads:   {"work_stealing", 6},
}

// Open implements [backend.Opener].
func (l *Launcher) Open(ctx context.Context, k *kernel.Kernel, algorithm backend.Algorithm) (backend.Backend, error) {
	if _, known := entries[algorithm]; !known {
		return nil, fmt.Errorf("the %s back end has no algorithm %q", l.config.Name, algorithm)
	}
	opened, err := l.open(ctx, k, algorithm)
	// The other algorithms are there to be measured as they are, and a simulator's faults to be seen.
	if err != nil || algorithm != backend.BlockParallel || l.cards[0].info.WantsPTX {
		return opened, err
	}
	return &guard{Backend: opened, launcher: l, kernel: k}, nil
}

func (l *Launcher) open(ctx context.Context, k *kernel.Kernel, algorithm backend.Algorithm) (backend.Backend, error) {
	if algorithm == backend.BlockParallel && k.CUDA.Sharing != nil {
		return l.openShared(ctx, k)
	}
	return l.openAlone(ctx, k, algorithm)
}

// openAlone waits until a search can have the devices to itself.
func (l *Launcher) openAlone(
	ctx context.Context, k *kernel.Kernel, algorithm backend.Algorithm,
) (backend.Backend, error) {
	if err := l.gate.enter(ctx, nil); err != nil {
		return nil, err
	}
	l.dismissCrew()
	s := &session{Launcher: l, codec: deviceCodec(k, k.CUDA.Layout.MaxSlack), algorithm: algorithm}
	if err := s.prepare(ctx, entries[algorithm]); err != nil {
		l.gate.leave()
		return nil, err
	}
	return s, nil
}

// openShared waits until the devices serve a kernel, and joins the searches that have it.
func (l *Launcher) openShared(ctx context.Context, k *kernel.Kernel) (backend.Backend, error) {
	if err := l.gate.enter(ctx, k); err != nil {
		return nil, err
	}
	c, err := l.crewFor(ctx, k)
	if err != nil {
		l.gate.leave()
		return nil, err
	}
	return c.join(), nil
}

func (l *Launcher) crewFor(ctx context.Context, k *kernel.Kernel) (c *crew, err error) {
	select {
	case l.crewTurn <- struct{}{}:
		defer func() { <-l.crewTurn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if l.crew == nil || !l.crew.serves(k) {
		l.dismissCrew()
		l.crew, err = newCrew(ctx, l, k)
	}
	return l.crew, err
}

// deviceCodec packs a kernel's nodes for a GPU.
func deviceCodec(k *kernel.Kernel, maxSlack int) backend.Codec {
	onDevice := *k
	onDevice.Layout = k.CUDA.Layout
	onDevice.Layout.MaxSlack = maxSlack
	return backend.NewCodec(&onDevice)
}

// report is what a search says of the cards that ran it.
func (l *Launcher) report(cards []*card, counted *backend.Simulated) backend.Report {
	return backend.Report{Name: l.config.Name, Detail: strings.Join(labels(cards), ", "), Simulated: counted}
}

// counts adds up those of the simulated devices.
func (l *Launcher) counts() (total device.Counts) {
	for _, c := range l.cards {
		total = combine(total, c.counts(), plus)
	}
	return total
}
