package doctor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/cuda"
	"github.com/bpida/bpida/runtime/estimate"
	"github.com/bpida/bpida/runtime/search"
)

// timedBoards are 15-puzzles of rising size, from 55 thousand nodes to 165 million, which the estimate
// still gets through in seconds.
var timedBoards = []model.State{
	{0, 2, 1, 8, 4, 5, 7, 6, 12, 9, 11, 3, 13, 14, 10, 15},
	{4, 9, 7, 3, 5, 1, 6, 0, 14, 2, 10, 13, 8, 15, 12, 11},
	{6, 8, 3, 13, 7, 9, 14, 2, 1, 10, 11, 15, 4, 0, 5, 12},
	{9, 13, 14, 8, 4, 12, 2, 3, 11, 10, 1, 7, 15, 0, 5, 6},
}

// longEnough is a time after which no larger board is tried.
const longEnough = 100 * time.Millisecond

// time times the GPUs on one board, and then estimates the same search for the first of them.
func (e *examination) time(ctx context.Context, gpus *cuda.Backend, first cuda.GPU) error {
	solver := search.New(e.fifteen)
	board, measured, err := measure(ctx, solver, gpus)
	if err != nil {
		return err
	}
	size := humanize.SIWithDigits(float64(nodesIn(measured.Iterations)), 1, "")
	took := milliseconds(measured.Elapsed.Seconds())
	e.say("time", "a 15-puzzle of %s nodes took %s on %s", size, took, measured.Hardware)
	if all := strings.Join(gpus.Devices(), ", "); measured.Hardware != all {
		return fmt.Errorf("not all of these are still at work: %s", all)
	}

	estimated, err := e.estimate(ctx, solver, board, first)
	switch {
	case err != nil:
		e.say("skip", "the estimate: %v", err)
	case !slices.Equal(measured.Iterations, estimated.Iterations):
		return fmt.Errorf("they count the nodes %v, and the estimate %v", measured.Iterations, estimated.Iterations)
	default:
		e.say("time", "the estimate is %s on one %s", milliseconds(estimated.Simulated.Seconds), estimated.Hardware)
	}
	return nil
}

func milliseconds(seconds float64) string { return fmt.Sprintf("%.1f ms", 1000*seconds) }

// count does the same work on any hardware.
func count(ctx context.Context, solver *search.Solver, board model.State, on search.Backend) (search.Result, error) {
	return solver.SolveAll(ctx, board, search.Options{Backend: on, ParentPruning: true}, nil)
}

// measure gives the largest board that it came to, and the quicker of two searches: the first wakes the GPUs.
func measure(
	ctx context.Context, solver *search.Solver, gpus *cuda.Backend,
) (board model.State, best search.Result, err error) {
	for _, board = range timedBoards {
		best, err = count(ctx, solver, board, gpus)
		if err != nil {
			return nil, best, err
		}
		again, err := count(ctx, solver, board, gpus)
		if err != nil {
			return nil, best, err
		}
		if again.Elapsed < best.Elapsed {
			best = again
		}
		if best.Elapsed >= longEnough {
			break
		}
	}
	return board, best, nil
}

func (e *examination) estimate(
	ctx context.Context, solver *search.Solver, board model.State, gpu cuda.GPU,
) (search.Result, error) {
	like := estimate.Card{Arch: gpu.Arch, Multiprocessors: gpu.Multiprocessors, GHz: gpu.GHz}
	device, err := estimate.Open(ctx, estimate.Options{Like: like, NVCC: e.NVCC})
	if err != nil {
		return search.Result{}, err
	}
	// As on the GPUs, a search comes first that allocates what the timed one needs.
	result, err := count(ctx, solver, timedBoards[0], device)
	if err == nil {
		result, err = count(ctx, solver, board, device)
	}
	return result, errors.Join(err, device.Close())
}
