package anytime

import (
	"context"
	"sync"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder"
	"github.com/bpida/bpida/runtime/internal/finder/beam"
	"github.com/bpida/bpida/runtime/internal/finder/groups"
)

// Finder is the method for one puzzle, with what it has worked out. It is safe for concurrent use.
type Finder struct {
	puzzle *model.Puzzle
	method func() finder.Method
}

// NewFinder is for the puzzle of a kernel. It does nothing until a board needs it.
func NewFinder(p *model.Puzzle) *Finder {
	return &Finder{puzzle: p, method: sync.OnceValue(func() finder.Method {
		if p.Shifting() {
			return backed{beam.New(p), groups.New(p)}
		}
		return groups.New(p)
	})}
}

// backed is a method, and another for as long as that one has found nothing.
type backed struct{ first, second finder.Method }

type backedAttempt struct {
	job           finder.Job
	first, second finder.Attempt
}

func (b backed) Begin(job finder.Job) finder.Attempt {
	// The second keeps what it works out, so it gets a small part of the memory to itself.
	own := job
	own.Memory = job.Memory / 8
	job.Memory -= own.Memory
	return &backedAttempt{job, b.first.Begin(job), b.second.Begin(own)}
}

func (a *backedAttempt) Turn(ctx context.Context, length time.Duration) (more bool) {
	more = a.first.Turn(ctx, length)
	if best, _ := a.job.Best(); best != nil || ctx.Err() != nil {
		return more
	}
	return a.second.Turn(ctx, length) || more
}
