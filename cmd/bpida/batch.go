package main

import (
	"context"
	"iter"
	"sync"

	"github.com/bpida/bpida/cmd/bpida/internal/boards"
	"github.com/bpida/bpida/cmd/bpida/internal/output"
)

// lookAhead is how far solving may run ahead of printing. It bounds the memory of a batch.
const lookAhead = 1024

type task struct {
	board  boards.Board
	answer output.Answer
	err    error
	done   chan struct{}
}

// inOrder solves several boards at once and prints their answers in input
// order. When ctx ends, the boards that were started are printed and the rest are left.
func inOrder(
	ctx context.Context, workers int, input iter.Seq2[boards.Board, error],
	solve func(context.Context, boards.Board) (output.Answer, error),
	emit func(output.Answer) error,
) error {
	var running sync.WaitGroup
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	// Nothing waits for the reader, which may be stuck on a terminal.
	read := make(chan *task, workers+64)
	go func() {
		defer close(read)
		for board, err := range input {
			select {
			case read <- &task{board: board, err: usage(err), done: make(chan struct{})}:
			case <-ctx.Done():
				return
			}
		}
	}()

	started := make(chan *task, lookAhead)
	var turn sync.Mutex
	take := func() *task {
		turn.Lock()
		defer turn.Unlock()
		select {
		case t := <-read:
			if t != nil && ctx.Err() == nil {
				started <- t
				return t
			}
		case <-ctx.Done():
		}
		return nil
	}
	for range workers {
		running.Go(func() {
			for t := take(); t != nil; t = take() {
				if t.err == nil {
					t.answer, t.err = solve(ctx, t.board)
				}
				close(t.done)
			}
		})
	}
	go func() {
		running.Wait()
		close(started)
	}()

	var failure error
	for t := range started {
		if failure != nil {
			continue
		}
		<-t.done
		if failure = t.err; failure == nil {
			failure = emit(t.answer)
		}
		if failure != nil {
			cancel()
		}
	}
	return failure
}
