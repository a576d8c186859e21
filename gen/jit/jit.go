// Package jit solves a puzzle whose description is known only when the program runs. It generates a kernel,
// compiles, caches and loads it, and chooses tables and hardware, as the bpida command does.
//
//	description, err := domains.Load("tiles-5x3")
//	solver, err := jit.Open(description, jit.Options{})
//	defer solver.Close()
//	result, err := solver.Solve(ctx, start)
//
// Kernels for a CPU are compiled by the system's C compiler, once on each machine. Without one, or without cgo,
// a much slower interpreter takes their place.
package jit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"sync"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/cluster"
	"github.com/bpida/bpida/runtime/search"
)

// ErrUsage is wrapped by the errors that are the caller's to mend: a bad option, description or checkpoint.
var ErrUsage = blame.ErrUser

var errNoDescription = blame.User(errors.New("no description was given"))

// Board is a position for [Solver.Stream]. Its Puzzle may be nil, for the solver's own.
type Board = batch.Board

// Answer is all that is known of one board.
type Answer = batch.Answer

// Solver is safe for concurrent use.
type Solver struct {
	options  Options
	hardware *backends.Hardware
	kernels  kernels.Source
	batch    *batch.Batch
	// own is nil if the solver was opened without a description.
	own *batch.Puzzle

	mutex sync.Mutex
	// cluster is nil until the first boards come, as a checkpoint names their run.
	cluster *cluster.Cluster
	closed  bool
}

// Open checks the options and takes the hardware. It compiles nothing, and builds no table, until a board needs it.
// The description must not change afterwards. It may be nil if every board is to bring its own puzzle:
// see [Solver.Puzzle].
func Open(d *domains.Description, options Options) (*Solver, error) {
	if err := options.check(); err != nil {
		return nil, blame.User(err)
	}
	options.fillIn()
	s := &Solver{options: options, kernels: kernels.Source{Linked: options.Linked, Note: options.Note}}
	var err error
	if options.Cluster != nil {
		s.hardware = backends.Coordinator()
	} else {
		s.hardware, err = backends.Open(context.Background(), backends.Choice(options.Hardware), options.Note)
	}
	if err != nil {
		return nil, err
	}
	s.batch = batch.New(s.batchOptions())
	if d != nil {
		s.own, err = s.Puzzle(d, options.Goal)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Solver) batchOptions() batch.Options {
	o := &s.options
	options := batch.Options{
		Search: search.Options{
			Backend:       s.hardware.Search,
			Algorithm:     s.hardware.Algorithm,
			ParentPruning: o.ParentPruning,
			Within:        o.Within,
			Anytime:       o.Anytime,
			Tables:        o.tables(),
		},
		InFlight:     s.hardware.Boards,
		Timeout:      o.Timeout,
		All:          o.All,
		Count:        o.Count,
		MaxSolutions: o.MaxSolutions,
		Note:         o.Note,
		Progress:     o.Progress,
	}
	// On a GPU, a board with a transposition table has the devices to itself.
	if o.Timeout > 0 || o.Within != 0 || o.Anytime || o.Transpositions && s.hardware.MayUseGPUs() {
		options.InFlight = 1
	}
	if o.Transpositions {
		quarter := o.Memory / 4
		options.Search.Transpositions = quarter / uint64(options.InFlight)
		options.Search.Tables.Memory -= quarter
	}
	return options
}

// Solve finds an optimal solution, unless the options accept less. Its errors are those of
// [search.Solver.Solve]: if ctx or the time limit ends first, the result still has a proven lower bound.
// With [Options.All] it counts the solutions; to list them, use [Solver.Stream].
func (s *Solver) Solve(ctx context.Context, start model.State) (search.Result, error) {
	if s.own == nil {
		return search.Result{}, errNoDescription
	}
	// A mistyped board must not start a checkpoint that would refuse the right one.
	if err := s.own.Model.Check(start); err != nil {
		return search.Result{}, fmt.Errorf("%w: %w", search.ErrInvalid, err)
	}
	board := Board{Puzzle: s.own, Start: start}
	if _, err := s.begin(ctx, func(yield func(Board, error) bool) { yield(board, nil) }); err != nil {
		return search.Result{}, err
	}
	answer, err := s.batch.Solve(ctx, board)
	s.nameHardware(&answer)
	return answer.Result, cmp.Or(err, answer.Err)
}

// Stream solves many boards, several at once, and yields their answers in order: see [batch.Batch.Stream].
func (s *Solver) Stream(ctx context.Context, boards iter.Seq2[Board, error]) iter.Seq2[Answer, error] {
	return func(yield func(Answer, error) bool) {
		boards, err := s.begin(ctx, s.withOwnPuzzle(boards))
		if err != nil {
			yield(Answer{}, err)
			return
		}
		for answer, err := range s.batch.Stream(ctx, boards) {
			s.nameHardware(&answer)
			if !yield(answer, err) {
				return
			}
		}
	}
}

func (s *Solver) withOwnPuzzle(boards iter.Seq2[Board, error]) iter.Seq2[Board, error] {
	return func(yield func(Board, error) bool) {
		for board, err := range boards {
			board.Puzzle = cmp.Or(board.Puzzle, s.own)
			if !yield(board, err) {
				return
			}
		}
	}
}

// begin opens the checkpoint and joins the cluster, where the options have them. It gives the boards again.
func (s *Solver) begin(ctx context.Context, boards iter.Seq2[Board, error]) (_ iter.Seq2[Board, error], err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return nil, errors.New("the solver is closed")
	}
	o := &s.options
	var run string
	if o.Checkpoint != "" {
		file := batch.Checkpoint{Path: o.Checkpoint, Every: o.CheckpointEvery, Heuristic: o.Heuristic}
		boards, run, err = s.batch.Resume(ctx, file, boards)
	}
	if err == nil && o.Cluster != nil && s.cluster == nil {
		s.cluster, err = dial(ctx, o, run)
	}
	return boards, err
}

func dial(ctx context.Context, o *Options, run string) (*cluster.Cluster, error) {
	server := *o.Cluster
	server.Run = cmp.Or(run, server.Run)
	if server.Note == nil {
		server.Note = o.Note
	}
	return cluster.Dial(ctx, server)
}

// nameHardware completes the answer to a board that was solved already, so that it has the fields of any other.
func (s *Solver) nameHardware(a *Answer) {
	if a.Status != batch.Solved && a.Status != batch.Bounded || a.Backend != "" {
		return
	}
	a.Backend = s.hardware.Backend
	a.Hardware = s.hardware.Detail()
	switch a.Backend {
	case backends.Sim:
		a.Simulated = new(search.Simulated)
	case backends.Estimate:
		a.Simulated = &search.Simulated{Estimate: new(search.Estimate)}
	}
}

// Close stops the boards that are in flight, saves any checkpoint, and frees the hardware.
// A second call does nothing.
func (s *Solver) Close() error {
	// This comes first, as a call that reads the boards of a checkpoint has the mutex until it is stopped.
	err := s.batch.Close()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return err
	}
	s.closed = true
	if s.cluster != nil {
		s.cluster.Close()
	}
	return errors.Join(err, s.hardware.Close())
}
