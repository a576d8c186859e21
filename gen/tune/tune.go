// Package tune searches for the kernel parameters that are fastest on this machine, as bpida tune does.
//
// Each candidate is checked against the model before it is measured. Each trial is saved in the cache at once,
// so the same call goes on where it stopped, and gen/jit uses the winner from then on.
package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen/jit"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/internal/tuning"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

type (
	// Axis is a parameter's Key, and the Values to try. With one value it is fixed.
	Axis = tuning.Axis
	// Point gives values to parameters, by their keys. One that is absent is left to the generator.
	Point = tuning.Point
	// Trial is a point that was Asked for, its Parameters once the generator has filled them in, and its
	// Scores, of which lower is better. Dropped says why one was not measured.
	Trial = tuning.Trial
	// Record has the Trials of a run. Its Best is the Default unless another point wins by more than
	// the noise, and Gain is then by how much. Estimate is set if the scores come from a model of a GPU.
	Record = tuning.Record
)

// Options are the choices of bpida tune, and messages name them by its flags.
type Options struct {
	// Hardware is what to tune. Its algorithm and instruction set are not used.
	Hardware jit.Hardware
	// Heuristic is the description's first if empty.
	Heuristic string
	// Budget is the time after which no trial starts. The default parameters are measured even if it is 0.
	Budget time.Duration
	// Axes replace the usual values of some parameters.
	Axes []Axis

	// Boards are what to measure on, with Goal in place of the description's if it is set.
	// Without any, Seed decides some random ones.
	Boards []model.State
	Goal   model.State
	Seed   uint64
	// Nodes is about the work of a trial; 0 suits the back end.
	Nodes uint64

	// Memory, Linked, Note and Building are as in [jit.Options]. Building is also told of each trial.
	Memory   uint64
	Linked   []*kernel.Kernel
	Note     func(string)
	Building func(what string, done float64)
}

// Result is what a run found.
type Result struct {
	*Record
	// Axes are the parameters that were searched.
	Axes []Axis
	// Kernel is the description's parameters with the best trial's.
	Kernel domains.Parameters
}

// Run tunes the kernel of one description and heuristic. Errors that are the caller's to mend wrap [jit.ErrUsage].
func Run(ctx context.Context, d *domains.Description, options Options) (result Result, err error) {
	deadline := time.Now().Add(options.Budget)
	if d != nil && options.Goal == nil {
		d, options.Goal, options.Boards, err = kernels.OneGoal(d, options.Boards)
	}
	if err != nil {
		return result, blame.User(err)
	}
	if err := options.check(d); err != nil {
		return result, blame.User(err)
	}
	options.fillIn()
	varied := backends.Subject{Description: d, Heuristics: []string{options.Heuristic}, Varied: true}
	hardware, err := backends.OpenFor(ctx, backends.Choice(options.Hardware), varied, options.Note)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, hardware.Close()) }()
	s, err := newKernelSubject(ctx, d, hardware, &options)
	if err != nil {
		return result, err
	}
	record, err := s.record(ctx, options.Note)
	if err != nil {
		return result, err
	}
	walk := descent{Record: record, subject: s, axes: s.axes, repeats: 3, deadline: deadline}
	if record.Estimate {
		walk.repeats = 1
	}
	walk.changed = saver(record, &options, deadline)
	if err := walk.run(ctx); err != nil {
		return result, err
	}
	return Result{record, s.axes, tuning.Apply(d, hardware, record.Best.Parameters).Kernel}, nil
}

func (o *Options) check(d *domains.Description) error {
	if d == nil {
		return errors.New("no description was given")
	}
	for i, board := range o.Boards {
		if err := d.Puzzle.Check(board); err != nil {
			return fmt.Errorf("board %d: %w", i+1, err)
		}
	}
	return nil
}

func (o *Options) fillIn() {
	o.Hardware.Algorithm = search.BlockParallel
	o.Hardware.ISA = ""
	if o.Note == nil {
		o.Note = func(string) {}
	}
	if o.Building == nil {
		o.Building = func(string, float64) {}
	}
}

// record is the stored one if that was of the same work and unit, or else a new one.
func (s *kernelSubject) record(ctx context.Context, note func(string)) (*Record, error) {
	key, err := tuning.NewKey(ctx, s.description, s.heuristic, s.hardware)
	if err != nil {
		return nil, err
	}
	r, err := tuning.Load(key)
	if err != nil {
		note(err.Error())
	}
	r.Estimate = s.hardware.Backend == backends.Sim || s.hardware.Backend == backends.Estimate
	unit := "seconds"
	if r.Estimate {
		unit = "estimated seconds"
	}
	if work := s.identity(); r.Work != work || r.Unit != unit {
		r.Work = work
		r.Unit = unit
		r.Trials = nil
	} else if r.Trials != nil {
		note(fmt.Sprintf("going on from %d saved trials", len(r.Trials)))
	}
	return r, nil
}

// saver gives what is done after each change of a record.
func saver(r *Record, options *Options, deadline time.Time) func(*Trial) {
	failed := false
	return func(trial *Trial) {
		if err := r.Save(); err != nil && !failed {
			failed = true
			options.Note(fmt.Sprint("trials cannot be saved: ", err))
		}
		if trial != nil {
			left := time.Until(deadline).Seconds() / cmp.Or(options.Budget, time.Second).Seconds()
			options.Building(fmt.Sprintf("%d trials; %v", len(r.Trials), trial.Asked), 1-min(1, max(0, left)))
		}
	}
}
