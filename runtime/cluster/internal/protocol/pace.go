package protocol

import "time"

const (
	// Pulse is the time between a worker's statuses, and between a coordinator's signs of life.
	Pulse = time.Second
	// MostAppetite is how many units the fastest worker takes at once.
	MostAppetite = 256
)

// Appetite is how many units that are sized for a pace a worker takes at once.
func Appetite(rate, pace float64) int {
	if pace <= 0 {
		return 1
	}
	return int(min(max(rate/pace, 1), MostAppetite))
}

// LeastStint is how long a worker keeps at a unit before it is asked for the rest. Handing back costs time too.
func LeastStint(slice time.Duration) time.Duration { return max(slice/100, time.Millisecond) }

// Blend moves an average toward a measurement, or starts it there.
func Blend(average, measured float64) float64 {
	if average == 0 {
		return measured
	}
	return average + (measured-average)/4
}
