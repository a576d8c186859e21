// Package groups finds solutions for any puzzle from the group that its operators generate. Several strategies take
// turns on a board, and the one that has done best gets the most time. docs/anytime-turning.md describes them.
package groups

import (
	"math/bits"
	"sync"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder"
	"github.com/bpida/bpida/runtime/internal/finder/chain"
	"github.com/bpida/bpida/runtime/internal/finder/guide"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/twophase"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

type method struct {
	puzzle *model.Puzzle
	mutex  sync.Mutex
	tables *tables
}

// New does no work until a board needs it.
func New(p *model.Puzzle) finder.Method { return &method{puzzle: p} }

func (m *method) Begin(job finder.Job) finder.Attempt {
	return newAttempt(job, m.tablesFor(job.Memory))
}

// tablesFor keeps the tables that there are, unless they were planned for more memory, or for far less.
func (m *method) tablesFor(memory uint64) *tables {
	const most = 1 << 30
	// Rounding spares the tables when jobs differ only a little.
	rounded := 1 << bits.Len64(min(memory, most)) >> 1
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.tables == nil || m.tables.memory > rounded || m.tables.memory < rounded/4 {
		m.tables = newTables(m.puzzle, rounded)
	}
	return m.tables
}

// Each use of memory gets so many 64ths of it.
const (
	alphabetShare = 3 // The distances take as much again.
	gapsShare     = 1
	quickShare    = 26 // What the chain leaves goes to the two phases.
	carefulShare  = 8
	beamShare     = 4 // There are three at a time.
	shortenShare  = 6
	wordsShare    = 4
)

func share(memory, parts int) int { return memory / 64 * parts }

// tables are what all boards of a puzzle share. Any is nil if it does not apply or does not fit, and the rest must
// not be asked for if the alphabet is.
type tables struct {
	puzzle    *model.Puzzle
	memory    int
	alphabet  *pace.Shared[*words.Alphabet]
	distances *pace.Shared[*guide.Distances]
	gaps      *pace.Shared[guide.Guide]
	// quick gives the first solution, and careful shorter ones.
	quick, careful *pace.Shared[*chain.Chain]
	solvers        []*pace.Shared[*twophase.Solver]
}

// newTables lets no builder refer to the whole, which would keep an unfinished one alive for ever.
func newTables(p *model.Puzzle, memory int) *tables {
	const care = 8
	alphabet := pace.Share(func(pc *pace.Pace) *words.Alphabet {
		return words.New(pc, p, share(memory, alphabetShare))
	})
	chainWith := func(care, parts int) *pace.Shared[*chain.Chain] {
		return pace.Share(func(pc *pace.Pace) *chain.Chain {
			return chain.Build(pc, alphabet.Get(pc), care, share(memory, parts))
		})
	}
	t := &tables{puzzle: p, memory: memory, alphabet: alphabet}
	t.quick = chainWith(1, quickShare)
	t.careful = chainWith(care, carefulShare)
	t.distances = pace.Share(func(pc *pace.Pace) *guide.Distances { return guide.NewDistances(pc, alphabet.Get(pc)) })
	t.gaps = pace.Share(func(pc *pace.Pace) guide.Guide {
		return guide.NewGaps(pc, alphabet.Get(pc), share(memory, gapsShare))
	})
	t.solvers = newSolvers(alphabet, t.quick, share(memory, quickShare))
	return t
}

func newSolvers(
	alphabet *pace.Shared[*words.Alphabet], whole *pace.Shared[*chain.Chain], memory int,
) (solvers []*pace.Shared[*twophase.Solver]) {
	each := func(pc *pace.Pace) int { return (memory - whole.Get(pc).Bytes()) / twophase.Most }
	subgroups := pace.Share(func(pc *pace.Pace) []*twophase.Subgroup {
		c := whole.Get(pc)
		if c == nil {
			return nil
		}
		return twophase.Subgroups(pc, alphabet.Get(pc), c.Order(), each(pc))
	})
	var last *pace.Shared[*twophase.Solver]
	for i := range twophase.Most {
		earlier := last
		last = pace.Share(func(pc *pace.Pace) *twophase.Solver {
			// One finished solver is worth more than three begun.
			if earlier != nil && earlier.Get(pc) == nil || i >= len(subgroups.Get(pc)) {
				return nil
			}
			return subgroups.Get(pc)[i].Solver(pc, each(pc))
		})
		solvers = append(solvers, last)
	}
	return solvers
}
