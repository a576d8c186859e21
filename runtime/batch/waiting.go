package batch

import (
	"iter"
	"slices"
	"sync"
)

// line counts, for each puzzle, the boards of one stream that have been read and not begun.
type line struct {
	mutex  sync.Mutex
	boards map[*Puzzle]int
}

func (l *line) add(p *Puzzle, change int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.boards[p] += change
}

func (l *line) count(p *Puzzle) int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.boards[p]
}

// joining counts each board as it is read.
func (l *line) joining(boards iter.Seq2[Board, error]) iter.Seq2[Board, error] {
	return func(yield func(Board, error) bool) {
		for board, err := range boards {
			l.add(board.Puzzle, +1)
			if !yield(board, err) {
				return
			}
		}
	}
}

// queue has a line for each stream that is running.
type queue struct {
	mutex sync.Mutex
	lines []*line
}

func (q *queue) open() *line {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	l := &line{boards: map[*Puzzle]int{}}
	q.lines = append(q.lines, l)
	return l
}

func (q *queue) close(l *line) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.lines = slices.DeleteFunc(q.lines, func(other *line) bool { return other == l })
}

func (q *queue) count(p *Puzzle) (boards int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for _, l := range q.lines {
		boards += l.count(p)
	}
	return boards
}
