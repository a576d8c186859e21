package batch

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/runtime/batch/internal/checkpoint"
	"github.com/bpida/bpida/runtime/search"
)

var errOneStream = blame.User(errors.New("a checkpoint serves one stream of boards, and no other board"))

// Checkpoint is a file that keeps a batch's finished boards and unfinished searches.
type Checkpoint struct {
	Path string
	// Every is the time between saves; 0 is four seconds.
	Every time.Duration
	// Heuristic is the one that the user named, if any. A file that was made with another is refused.
	Heuristic string
}

// Resume opens a checkpoint, or starts one, for the boards of the next stream. It reads them all first, so that
// a file of other boards is refused, and left as it is. It returns the boards again, and a name for the
// run that stays the same when it is resumed.
//
// It must come before any board is solved, and the batch then serves that one stream.
// Without a board it does nothing.
func (b *Batch) Resume(
	ctx context.Context, c Checkpoint, boards iter.Seq2[Board, error],
) (again iter.Seq2[Board, error], run string, err error) {
	if c.Path == "" || c.Every < 0 {
		return nil, "", blame.User(errors.New("a checkpoint needs a file's name, and a time that is not negative"))
	}
	ctx, leave, err := b.enter(ctx)
	if err != nil {
		return nil, "", err
	}
	defer leave()
	if !b.mayResume() {
		return nil, "", errOneStream
	}
	all, err := readAll(ctx, boards)
	if err != nil {
		return nil, "", err
	}
	again = func(yield func(Board, error) bool) {
		for _, board := range all {
			if !yield(board, nil) {
				return
			}
		}
	}
	if len(all) == 0 {
		return again, "", nil
	}
	if err := b.openStore(ctx, c, all); err != nil {
		return nil, "", err
	}
	return again, b.store.Name(), nil
}

func (b *Batch) mayResume() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.store == nil && !b.begun
}

func (b *Batch) openStore(ctx context.Context, c Checkpoint, boards []Board) error {
	const usualInterval = 4 * time.Second
	options := checkpoint.Options{
		Settings: b.settings(c, boards),
		Boards:   len(boards),
		Every:    cmp.Or(c.Every, usualInterval),
		Note:     b.options.Note,
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	// Another call may have come while the boards were read.
	if b.store != nil || b.begun {
		return errOneStream
	}
	store, err := checkpoint.Open(ctx, c.Path, options)
	if err != nil {
		return cmp.Or(ctx.Err(), blame.User(err))
	}
	b.store = store
	b.resumed = boards
	return nil
}

// admit refuses a board that is not the checkpoint's. The file knows boards by their index alone,
// so it would give that one another's answer.
func (b *Batch) admit(index int, board Board) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.begun = true
	if b.store == nil {
		return nil
	}
	if index > len(b.resumed) {
		return errOneStream
	}
	if kept := b.resumed[index-1]; kept.Puzzle != board.Puzzle || !slices.Equal(kept.Start, board.Start) {
		return errOneStream
	}
	return nil
}

func readAll(ctx context.Context, boards iter.Seq2[Board, error]) (all []Board, err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	tasks := read(ctx, boards, readAhead)
	for t := receive(ctx, tasks); t != nil; t = receive(ctx, tasks) {
		if t.err != nil {
			return nil, t.err
		}
		all = append(all, t.board)
	}
	return all, ctx.Err()
}

func (b *Batch) settings(c Checkpoint, boards []Board) checkpoint.Settings {
	s := checkpoint.Settings{
		Boards:    b.hash(boards),
		Heuristic: cmp.Or(c.Heuristic, "auto"),
		Prune:     "auto",
		All:       b.options.All,
	}
	if b.options.Search.ParentPruning {
		s.Prune = "parent"
	}
	if b.options.Count {
		s.Listing = "--count"
	} else if b.options.MaxSolutions > 0 {
		s.Listing = fmt.Sprint("--max-solutions ", b.options.MaxSolutions)
	}
	return s
}

// hash is part of the file's format. It is of the boards as states, not as text.
func (b *Batch) hash(boards []Board) string {
	sum := sha256.New()
	numbers := map[*Puzzle]int{}
	for _, board := range boards {
		if board.fault() != nil {
			fmt.Fprintln(sum, "invalid")
			continue
		}
		if numbers[board.Puzzle] == 0 {
			numbers[board.Puzzle] = len(numbers) + 1
			writePuzzle(sum, &b.find(board.Puzzle).asked)
		}
		fmt.Fprintf(sum, "%d %d\n", numbers[board.Puzzle], []uint8(board.Start))
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

func writePuzzle(w io.Writer, p *model.Puzzle) {
	fmt.Fprintf(w, "%d %d\n", []uint8(p.Goal), p.Weights)
	for _, target := range p.Targets {
		fmt.Fprintln(w, p.TargetWords(target))
	}
	for _, o := range p.Operators {
		fmt.Fprintf(w, "%s %d %d %d %d\n", o.Name, o.Cost, o.Guard, o.Cycles, o.Twists)
	}
}

// record keeps a board in the checkpoint if it is finished. A resumed run goes on with the proof of a Bounded one.
// One with more solutions than can be held stays as its last snapshot, from which they are quickly listed again.
func (b *Batch) record(a *Answer) {
	if b.store == nil || a.Status == Stopped || a.Status == Bounded || a.listing.Deferred() {
		return
	}
	b.store.Finish(checkpoint.Finished{
		Index:      a.Index,
		Solved:     a.Status == Solved,
		Invalid:    a.Status == Invalid,
		Cost:       a.Cost,
		Moves:      a.Moves,
		Solutions:  a.Solutions,
		All:        a.listing.Held,
		Iterations: a.Iterations,
		Heuristic:  a.Heuristic,
		Backend:    a.Backend,
		Hardware:   a.Hardware,
		Simulated:  a.Simulated,
		Elapsed:    a.Elapsed,
	})
}

// recall fills in the answer of a board that an earlier run finished.
func (b *Batch) recall(a *Answer) (found bool) {
	if b.store == nil {
		return false
	}
	f, found := b.store.Finished(a.Index)
	if !found || f.Invalid {
		return false
	}
	a.Status = Solved
	if !f.Solved {
		a.Status = Unsolvable
		a.Err = search.ErrUnsolvable
	}
	a.Heuristic = f.Heuristic
	a.listing.Held = f.All
	a.Result = search.Result{
		Cost:       f.Cost,
		LowerBound: f.Cost,
		Moves:      f.Moves,
		Solutions:  f.Solutions,
		Iterations: f.Iterations,
		Backend:    f.Backend,
		Hardware:   f.Hardware,
		Simulated:  f.Simulated,
		Elapsed:    f.Elapsed,
	}
	return true
}
