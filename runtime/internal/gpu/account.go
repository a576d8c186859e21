package gpu

import (
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

// account is one search's share of what simulated devices have counted.
type account struct {
	device.Counts
	// rounds and generated are of all its jobs.
	rounds, generated uint64
}

// counts is what the card has counted so far: nothing, unless it is simulated.
func (c *card) counts() device.Counts {
	if counter, simulated := c.Device.(device.Counter); simulated {
		return counter.Counts()
	}
	return device.Counts{}
}

// combine works on two counts field by field.
func combine(a, b device.Counts, op func(a, b uint64) uint64) device.Counts {
	onTimes := func(a, b time.Duration) time.Duration { return time.Duration(op(uint64(a), uint64(b))) }
	return device.Counts{
		WarpInstructions:   op(a.WarpInstructions, b.WarpInstructions),
		LaneInstructions:   op(a.LaneInstructions, b.LaneInstructions),
		BankConflicts:      op(a.BankConflicts, b.BankConflicts),
		GlobalTransactions: op(a.GlobalTransactions, b.GlobalTransactions),
		Span:               op(a.Span, b.Span),
		Launches:           op(a.Launches, b.Launches),
		Copies:             op(a.Copies, b.Copies),
		Time:               onTimes(a.Time, b.Time),
		Waiting:            onTimes(a.Waiting, b.Waiting),
	}
}

func plus(a, b uint64) uint64  { return a + b }
func minus(a, b uint64) uint64 { return a - b }

// simulated reports an account of a kernel that ran on a card, with so many of its threads on each multiprocessor.
func (a *account) simulated(c *card, f *function, residentThreads int) *backend.Simulated {
	if !c.info.WantsPTX {
		return nil
	}
	counted := &backend.Simulated{
		WarpInstructions:   a.WarpInstructions,
		LongestSM:          a.Span,
		BankConflicts:      a.BankConflicts,
		GlobalTransactions: a.GlobalTransactions,
		Generated:          a.generated,
		Rounds:             a.rounds,
		KernelSeconds:      (a.Time - a.Waiting).Seconds(),
		Registers:          f.Report.Registers,
		SharedBytes:        f.Report.SharedBytes,
		SpillBytes:         f.Report.SpillStores,
		Occupancy:          float64(residentThreads) / float64(c.info.ThreadsPerSM),
	}
	if a.WarpInstructions > 0 && a.Span > 0 {
		counted.LaneEfficiency = float64(a.LaneInstructions) / float64(warpLanes*a.WarpInstructions)
		counted.BusySMs = float64(a.WarpInstructions) / float64(a.Span*uint64(c.info.Multiprocessors))
	}
	if c.info.Estimates {
		counted.Estimate = &backend.Estimate{
			Launches:       a.Launches,
			Copies:         a.Copies,
			Seconds:        a.Time.Seconds(),
			WaitingSeconds: a.Waiting.Seconds(),
		}
	}
	return counted
}
