// Package relay is the back end that starts on the CPU, and hands its work to the GPUs once that pays.
//
// Starting the driver and making a context take longer than most boards do. So a kernel is offered to the GPUs
// only when the CPU has searched with it for about as long, and the CPU goes on until they have it. Whatever goes
// wrong with them, the CPU takes the work back.
package relay

import (
	"context"
	"sync"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// closingTime is how long Close waits for a driver that is starting, which may hang and cannot be stopped.
const closingTime = time.Second

// GPUs must leave a job whole when they fail, as it was at some earlier time.
type GPUs interface {
	backend.Opener
	Close() error
}

// Config has what a relay is made of.
type Config struct {
	CPU backend.Opener
	// OpenGPUs is called once at most.
	OpenGPUs func() (GPUs, error)
	// Patience is how long the CPU searches with a kernel before the GPUs are asked. With none, it waits for them.
	Patience time.Duration
	// Refused is told, once, each reason why the GPUs do not run a kernel.
	Refused func(error)
}

// Relay is a [backend.Opener].
type Relay struct {
	config Config
	ctx    context.Context
	stop   context.CancelFunc
	// offering has the kernels that are on their way to the GPUs.
	offering sync.WaitGroup

	opening sync.Once
	gpus    GPUs
	openErr error

	mutex sync.Mutex
	// standings go by fingerprint, so that they keep no kernel's tables alive.
	standings map[string]*standing
	told      map[string]bool
}

// New opens nothing yet.
func New(config Config) *Relay {
	r := &Relay{config: config, standings: map[string]*standing{}, told: map[string]bool{}}
	r.ctx, r.stop = context.WithCancel(context.Background())
	return r
}

// Open implements [backend.Opener]. The GPUs get only the algorithm that is best on both.
func (r *Relay) Open(ctx context.Context, k *kernel.Kernel, algorithm backend.Algorithm) (backend.Backend, error) {
	if algorithm != backend.BlockParallel {
		return r.config.CPU.Open(ctx, k, algorithm)
	}
	s := &session{relay: r, kernel: k, standing: r.standingOf(k)}
	if r.config.Patience <= 0 {
		r.offer(k, s.standing)
		select {
		case <-s.standing.answered:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	if err := s.move(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

func (r *Relay) standingOf(k *kernel.Kernel) *standing {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.standings[k.Fingerprint] == nil {
		r.standings[k.Fingerprint] = newStanding(r.config.Patience)
	}
	return r.standings[k.Fingerprint]
}

// offer has the GPUs load a kernel and its tables in the background, unless they have been asked before.
func (r *Relay) offer(k *kernel.Kernel, s *standing) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.ctx.Err() != nil || s.offered.Swap(true) {
		return
	}
	r.offering.Go(func() {
		defer close(s.answered)
		if err := r.load(k); err != nil {
			r.refuse(s, err)
		} else {
			s.accept()
		}
	})
}

func (r *Relay) load(k *kernel.Kernel) error {
	r.opening.Do(func() { r.gpus, r.openErr = r.config.OpenGPUs() })
	if r.openErr != nil {
		return r.openErr
	}
	if err := r.ctx.Err(); err != nil {
		return err
	}
	loaded, err := r.gpus.Open(r.ctx, k, backend.BlockParallel)
	if err != nil {
		return err
	}
	return loaded.Close()
}

// refuse keeps a kernel on the CPU from now on.
func (r *Relay) refuse(s *standing, reason error) {
	first := !s.refused.Swap(true)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if first && r.ctx.Err() == nil && !r.told[reason.Error()] {
		r.told[reason.Error()] = true
		r.config.Refused(reason)
	}
}

// Close frees the GPUs, if they were opened. No search may be running.
func (r *Relay) Close() {
	r.mutex.Lock()
	again := r.ctx.Err() != nil
	r.stop()
	r.mutex.Unlock()
	if again {
		return
	}
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		r.offering.Wait()
		if r.gpus != nil && r.openErr == nil {
			_ = r.gpus.Close() // The answers are given, and the system frees whatever the driver cannot.
		}
	}()
	select {
	case <-closed:
	case <-time.After(closingTime):
	}
}
