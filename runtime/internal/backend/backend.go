// Package backend is the one contract between the search and whatever runs
// kernels. In go roots and a bound; out come counts and the work left undone.
package backend

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/bpida/bpida/runtime/kernel"
)

// Algorithm names a way to search below the roots.
type Algorithm string

// The algorithms. Not every back end has each.
const (
	BlockParallel Algorithm = "bpida"
	Sequential    Algorithm = "sequential"
	PaperBlocks   Algorithm = "bpida-paper"
	SimpleThreads Algorithm = "psimple"
	StaticThreads Algorithm = "pstaticlb"
	FullThreads   Algorithm = "pfulllb"
)

// Opener is hardware that runs kernels. It is safe for concurrent use.
type Opener interface {
	// Open readies the hardware for one board's search, waiting its turn if it must.
	Open(ctx context.Context, k *kernel.Kernel, algorithm Algorithm) (Backend, error)
}

// Backend runs the iterations of one board's search.
type Backend interface {
	Shape() Shape
	// Search works through the job's units, starting them in order. It returns
	// nil once none has a node pending, or a goal was met and the job wants only
	// the first. Soon after ctx ends it returns its error; the units then hold
	// what is left, and another call with the same job continues from there.
	// It may return ErrLimit once the job is at its limit.
	Search(ctx context.Context, job *Job) error
	// Report describes the back end and what it has done since Open.
	Report() Report
	Close() error
}

// Shape tells the load balancer how a back end wants its work cut.
type Shape struct {
	// MinRoots is the roots needed to keep the hardware busy from the start.
	MinRoots int
	// Parts is how many units of equal load an iteration should make.
	Parts int
	// Grain is the rounds below which a unit is not worth splitting.
	Grain uint64
	// StartBelow is the rounds below which the start itself should be the one root. It may be 0.
	StartBelow uint64
	// InOrder asks for the roots in the order of the tree.
	InOrder bool
	// Fixed has MinRoots count the roots beyond the bound too, so that their number stays.
	Fixed bool
}

// Report says what ran a search.
type Report struct {
	// Name is cpu, cuda, sim or estimate.
	Name string
	// Detail is the instruction set or the device.
	Detail string
	// Simulated is nil on real hardware.
	Simulated *Simulated
}

// Simulated is what the simulator counted. None of it was measured on a GPU.
type Simulated struct {
	// WarpInstructions are PTX instructions, each counted once for a warp.
	WarpInstructions uint64 `json:"warp_instructions"`
	// LaneEfficiency is the share of a warp's lanes that were active in them.
	LaneEfficiency float64 `json:"lane_efficiency"`
	// LongestSM sums, over launches, the instructions of the busiest multiprocessor.
	LongestSM uint64 `json:"longest_sm"`
	// BusySMs is the share of that for which the average multiprocessor had work.
	BusySMs            float64 `json:"busy_sms"`
	BankConflicts      uint64  `json:"bank_conflicts"`
	GlobalTransactions uint64  `json:"global_transactions"`
	// Generated and Rounds are the kernels' own, with the search for the solution's path.
	Generated uint64 `json:"generated"`
	Rounds    uint64 `json:"rounds"`
	// Registers, SharedBytes and SpillBytes are ptxas's, and Occupancy follows from them.
	Registers   int     `json:"registers"`
	SharedBytes int     `json:"shared_bytes"`
	SpillBytes  int     `json:"spill_bytes"`
	Occupancy   float64 `json:"occupancy"`
	// KernelSeconds is an estimate, by a model, of the time for which the device runs kernels.
	KernelSeconds float64 `json:"estimated_kernel_seconds"`

	// Estimate is nil unless the device estimates time.
	*Estimate
}

// Estimate is what a search would take on a GPU, by a model. What searches share is divided among them.
type Estimate struct {
	Launches uint64 `json:"launches"`
	Copies   uint64 `json:"copies"`
	// Seconds has the host's time, which is measured, and the device's, which is computed.
	Seconds float64 `json:"estimated_seconds"`
	// WaitingSeconds is the part of those in which the device has nothing to run.
	WaitingSeconds float64 `json:"waiting_seconds"`
}

// Job is the part of an iteration that lies below the roots.
type Job struct {
	Bound int
	Units []Unit
	// First ends the job as soon as any unit meets a goal.
	First bool
	// Rounds estimates the load of all the units together.
	Rounds uint64
	// Transpositions is the bytes that the back end may use, from one job to the
	// next, to drop nodes whose state it has reached for strictly less.
	Transpositions uint64
	// Progress is raised by the nodes generated, as the job runs.
	Progress *atomic.Uint64
	// Disposable is set if nobody wants the work that is left when ctx ends.
	Disposable bool
	// Limit, unless it is 0, is the Progress at which the back end gives the job up. It then drops what is left.
	Limit uint64
	// Balance is set by the back end: the [Balance] of its threads or stacks.
	Balance float64
}

// ErrLimit is the error of a job that was given up at its limit.
var ErrLimit = errors.New("the job has reached its limit")

// AtLimit reports whether the job is to be given up.
func (j *Job) AtLimit() bool { return j.Limit > 0 && j.Progress.Load() >= j.Limit }

// Found reports whether the job has met the one goal that it wants.
func (j *Job) Found() bool {
	return j.First && slices.ContainsFunc(j.Units, func(u Unit) bool { return u.Goals > 0 })
}

// Balance is the greatest load over the mean, or 0 if there was none.
func Balance(loads []uint64) float64 {
	var total, greatest uint64
	for _, load := range loads {
		total += load
		greatest = max(greatest, load)
	}
	return float64(greatest) * float64(len(loads)) / float64(max(total, 1))
}

// Unit is the work below one root.
type Unit struct {
	// Pending holds the nodes still to expand. None is a goal or over the bound.
	Pending []Node
	// Load is the rounds that it is expected to take.
	Load float64
	Tally
	// Leads has, for goals that were met, the phases from the root to the goal or to a node on the way there.
	// A back end gives as many as it happens to know, and only for a unit that began as just its root.
	Leads [][]int
}

// Fresh reports whether the unit is still just its root.
func (u *Unit) Fresh() bool { return len(u.Pending) == 1 && u.Generated == 0 }

// Tally is what a search below some nodes found. Back ends add to it.
type Tally struct {
	// Generated counts the successors whose f was evaluated.
	Generated uint64
	// Rounds counts the times that a block's lanes took nodes: the load.
	Rounds uint64
	// Goals counts the goals within the bound. A goal is not expanded.
	Goals uint64
	// Excess is zero if no node was cut off, and otherwise a positive amount
	// that no cut-off node's f - bound is below.
	Excess int
}

// Add adds the counts of more work.
func (t *Tally) Add(more Tally) {
	t.Generated += more.Generated
	t.Rounds += more.Rounds
	t.Goals += more.Goals
	t.Cut(more.Excess)
}

// Cut notes a node that was over the bound by excess, if that is positive.
func (t *Tally) Cut(excess int) {
	if excess > 0 && (t.Excess == 0 || excess < t.Excess) {
		t.Excess = excess
	}
}
