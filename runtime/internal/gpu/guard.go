package gpu

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// defaultStint is long enough that bringing the work back costs little beside it.
const defaultStint = time.Minute

// errStintOver is the cause with which a search is paused. Its work is wanted, even if the job is disposable.
var errStintOver = errors.New("the stint is over")

// guard is a search that outlives a device. What a device holds is lost with it, so the guard keeps a copy
// of the job, and renews that after each stint. When it fails, the job is that copy, for another back end to finish.
type guard struct {
	// Backend can still give its shape and report once it is closed.
	backend.Backend
	closed   bool
	launcher *Launcher
	kernel   *kernel.Kernel
}

func (g *guard) Search(ctx context.Context, job *backend.Job) error {
	for {
		if err := g.reopen(ctx); err != nil {
			return err
		}
		saved := save(job)
		paused, err := g.stint(ctx, job)
		switch {
		case err == nil || errors.Is(err, backend.ErrLimit):
			return err
		case paused && ctx.Err() != nil:
			return ctx.Err()
		case paused:
			continue
		}
		saved.restore(job)
		if !errors.As(err, new(lostError)) {
			return err
		}
		if err := g.Close(); err != nil {
			return err
		}
	}
}

// stint searches until the job is done, or is paused for the stint's end or that of ctx.
func (g *guard) stint(ctx context.Context, job *backend.Job) (paused bool, err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, cmp.Or(g.launcher.config.Stint, defaultStint), errStintOver)
	defer cancel()
	err = g.Backend.Search(ctx, job)
	return err != nil && errors.Is(err, ctx.Err()), err
}

// reopen goes on with the devices that are left.
func (g *guard) reopen(ctx context.Context) error {
	if !g.closed {
		return nil
	}
	opened, err := g.launcher.open(ctx, g.kernel, backend.BlockParallel)
	if err != nil {
		return err
	}
	g.Backend = opened
	g.closed = false
	return nil
}

func (g *guard) Close() error {
	if g.closed {
		return nil
	}
	g.closed = true
	return g.Backend.Close()
}

// savedJob is what a back end changes of a job.
type savedJob struct {
	units    []backend.Unit
	progress uint64
}

func save(job *backend.Job) savedJob {
	units := slices.Clone(job.Units)
	for i := range units {
		units[i].Pending = slices.Clone(units[i].Pending)
	}
	return savedJob{units, job.Progress.Load()}
}

func (s savedJob) restore(job *backend.Job) {
	copy(job.Units, s.units)
	job.Progress.Store(s.progress)
}
