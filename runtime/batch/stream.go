package batch

import (
	"context"
	"iter"
	"slices"
	"sync"
)

const (
	// lookAhead is how far solving may run ahead of the answers that have been taken. It bounds a batch's memory.
	lookAhead = 1024
	// readAhead keeps boards at hand, so that no search waits for one to be read.
	readAhead = 64
)

// task is one board on its way through a stream.
type task struct {
	index  int
	board  Board
	answer Answer
	// err ends the stream.
	err error
	// done closes when the answer is there, and taken when it has been yielded.
	done, taken chan struct{}
}

// Stream solves several boards at once, and yields their answers in order, each as soon as it is known.
// Boards are read on another goroutine, and only a little ahead. A read that is under way may outlast the stream.
//
// An error, of the input or as for [Batch.Solve], is the last thing yielded. When ctx ends, the boards
// that were begun are yielded as Stopped, and then its error.
func (b *Batch) Stream(ctx context.Context, boards iter.Seq2[Board, error]) iter.Seq2[Answer, error] {
	return func(yield func(Answer, error) bool) {
		working, stop := context.WithCancel(ctx)
		waiting := b.waiting.open()
		defer b.waiting.close(waiting)
		begun := b.begin(working, read(working, waiting.joining(boards), b.options.InFlight+readAhead), waiting)
		defer func() {
			stop()
			// The channel closes when every search has ended.
			for range begun {
			}
		}()
		for t := range begun {
			<-t.done
			if !yield(t.answer, t.err) || t.err != nil {
				return
			}
			close(t.taken)
		}
		if err := ctx.Err(); err != nil {
			yield(Answer{}, err)
		}
	}
}

// read numbers the boards and keeps so many ready. Nothing waits for it to end, as it may be stuck on a terminal.
func read(ctx context.Context, boards iter.Seq2[Board, error], ahead int) <-chan *task {
	tasks := make(chan *task, ahead)
	go func() {
		defer close(tasks)
		index := 0
		for board, err := range boards {
			if ctx.Err() != nil {
				return
			}
			index++
			// The sequence may use the same memory for its next board.
			board.Start = slices.Clone(board.Start)
			t := &task{index: index, board: board, err: err, done: make(chan struct{}), taken: make(chan struct{})}
			select {
			case tasks <- t:
			case <-ctx.Done():
				return
			}
			if err != nil {
				return
			}
		}
	}()
	return tasks
}

// receive gives the next task, or nil after the last or once ctx has ended.
func receive(ctx context.Context, tasks <-chan *task) *task {
	select {
	case t := <-tasks:
		if ctx.Err() != nil {
			return nil
		}
		return t
	case <-ctx.Done():
		return nil
	}
}

// begin has workers solve the tasks, and gives them in the order in which they are begun.
func (b *Batch) begin(ctx context.Context, tasks <-chan *task, waiting *line) <-chan *task {
	begun := make(chan *task, lookAhead)
	// The turn is held while waiting for input. A mutex would stop the clock of a test that uses synctest.
	turn := make(chan struct{}, 1)
	take := func() *task {
		turn <- struct{}{}
		defer func() { <-turn }()
		t := receive(ctx, tasks)
		if t != nil {
			waiting.add(t.board.Puzzle, -1)
			begun <- t
		}
		return t
	}
	var workers sync.WaitGroup
	for range b.options.InFlight {
		workers.Go(func() {
			for t := take(); t != nil; t = take() {
				b.work(ctx, t)
			}
		})
	}
	go func() {
		workers.Wait()
		close(begun)
	}()
	return begun
}

func (b *Batch) work(ctx context.Context, t *task) {
	if t.err == nil {
		t.answer, t.err = b.solve(ctx, t.index, t.board)
	}
	close(t.done)
	if t.answer.light() {
		return
	}
	// Waiting bounds the memory of heavy answers, and leaves a thread free to list their solutions.
	select {
	case <-t.taken:
	case <-ctx.Done():
	}
}
