package phrases

import (
	"fmt"
	"time"
)

// Measure gives a solution's moves, and its cost where that differs.
func Measure(length, cost int) string {
	if cost == length {
		return Plural(uint64(length), "move")
	}
	return fmt.Sprintf("%s at cost %d", Plural(uint64(length), "move"), cost)
}

// Plural counts something.
func Plural(count uint64, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// Duration writes a time to three figures, or to the second.
func Duration(d time.Duration) string {
	switch {
	case d < 999*time.Millisecond:
		return fmt.Sprintf("%.3g ms", float64(d.Microseconds())/1000)
	case d < time.Minute:
		return fmt.Sprintf("%.3g s", d.Seconds())
	default:
		return d.Round(time.Second).String()
	}
}
