package relay

import (
	"context"
	"errors"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// place is where a search is.
type place int

const (
	nowhere place = iota
	onCPU
	onGPUs
)

// session is one board's search, wherever that is.
type session struct {
	// Backend is that of its place or, nowhere, of its last, which still gives a shape and a report.
	backend.Backend
	place    place
	relay    *Relay
	kernel   *kernel.Kernel
	standing *standing
}

// ended reports whether an error says only that a context has.
func ended(ctx context.Context, err error) bool { return err != nil && errors.Is(err, ctx.Err()) }

func (s *session) Search(ctx context.Context, job *backend.Job) error {
	for {
		if err := s.move(ctx); err != nil {
			return err
		}
		search := s.searchOnCPU
		if s.place == onGPUs {
			search = s.searchOnGPUs
		}
		if moving, err := search(ctx, job); !moving {
			return err
		}
	}
}

// searchOnCPU stops, with the work that is left in the job, when the GPUs are ready for it.
func (s *session) searchOnCPU(ctx context.Context, job *backend.Job) (moving bool, err error) {
	until, cancel := s.standing.untilAccepted(ctx)
	defer cancel()
	disposable := job.Disposable
	job.Disposable = false
	err = s.Backend.Search(until, job)
	job.Disposable = disposable
	if ended(until, err) {
		return ctx.Err() == nil, ctx.Err()
	}
	return false, err
}

func (s *session) searchOnGPUs(ctx context.Context, job *backend.Job) (moving bool, err error) {
	err = s.Backend.Search(ctx, job)
	if err == nil || ended(ctx, err) || errors.Is(err, backend.ErrLimit) {
		return false, err
	}
	s.relay.refuse(s.standing, err)
	return true, nil
}

// move takes the search to where its kernel belongs now.
func (s *session) move(ctx context.Context) error {
	for {
		wanted, open := onCPU, s.openCPU
		if s.standing.onGPUs() {
			wanted, open = onGPUs, s.openGPUs
		}
		if s.place == wanted {
			return nil
		}
		if err := s.Close(); err != nil {
			return err
		}
		opened, err := open(ctx)
		if err != nil {
			return err
		}
		if opened != nil {
			s.Backend = opened
			s.place = wanted
			return nil
		}
	}
}

// Shape never asks for the start as a root, which a GPU could not take over.
func (s *session) Shape() backend.Shape {
	shape := s.Backend.Shape()
	shape.StartBelow = 0
	return shape
}

// openCPU gives nil if the GPUs are ready before a thread is free.
func (s *session) openCPU(ctx context.Context) (backend.Backend, error) {
	until, cancel := s.standing.untilAccepted(ctx)
	defer cancel()
	opened, err := s.relay.config.CPU.Open(until, s.kernel, backend.BlockParallel)
	if ended(until, err) {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	s.standing.count(+1, s.offer)
	return opened, nil
}

// openGPUs gives nil if they fail.
func (s *session) openGPUs(ctx context.Context) (backend.Backend, error) {
	opened, err := s.relay.gpus.Open(ctx, s.kernel, backend.BlockParallel)
	if err == nil || ended(ctx, err) {
		return opened, err
	}
	s.relay.refuse(s.standing, err)
	return nil, nil
}

func (s *session) offer() { s.relay.offer(s.kernel, s.standing) }

func (s *session) Close() error {
	left := s.place
	s.place = nowhere
	switch left {
	case nowhere:
		return nil
	case onCPU:
		s.standing.count(-1, s.offer)
	}
	return s.Backend.Close()
}
