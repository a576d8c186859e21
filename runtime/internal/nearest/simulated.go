package nearest

import "github.com/bpida/bpida/runtime/search"

// addSimulated adds up what a simulated device did in two turns. Either may be nil.
// What describes the kernel is the later's.
func addSimulated(earlier, later *search.Simulated) *search.Simulated {
	if earlier == nil {
		return later
	}
	if later == nil {
		return earlier
	}
	sum := *later
	before, since := earlier.WarpInstructions, later.WarpInstructions
	sum.LaneEfficiency = mean(earlier.LaneEfficiency, before, later.LaneEfficiency, since)
	sum.BusySMs = mean(earlier.BusySMs, earlier.LongestSM, sum.BusySMs, sum.LongestSM)
	sum.WarpInstructions += earlier.WarpInstructions
	sum.LongestSM += earlier.LongestSM
	sum.BankConflicts += earlier.BankConflicts
	sum.GlobalTransactions += earlier.GlobalTransactions
	sum.Generated += earlier.Generated
	sum.Rounds += earlier.Rounds
	sum.KernelSeconds += earlier.KernelSeconds
	if earlier.Estimate != nil && later.Estimate != nil {
		sum.Estimate = &search.Estimate{
			Launches:       earlier.Launches + later.Launches,
			Copies:         earlier.Copies + later.Copies,
			Seconds:        earlier.Seconds + later.Seconds,
			WaitingSeconds: earlier.WaitingSeconds + later.WaitingSeconds,
		}
	}
	return &sum
}

func mean(a float64, weightOfA uint64, b float64, weightOfB uint64) float64 {
	return (a*float64(weightOfA) + b*float64(weightOfB)) / float64(max(weightOfA+weightOfB, 1))
}
