package classes

// Effort is what decides how long a table takes to build.
type Effort struct {
	// Placements counts those of all rows together.
	Entries, Rows, Placements float64
	// Expanded is the share of the entries whose neighbours are listed: all but the last level's.
	Expanded float64
	Moves    int
	// Twisted is set if each placement's twists have to be tabulated for each move.
	Twisted bool
}

// Nanoseconds is a rough figure for the processor time.
func (e Effort) Nanoseconds() float64 {
	// These are the times to sweep an entry at every level, to reach one, and to move a placement.
	const sweep, reachInCache, reachInMemory, plainPlacement, twistedPlacement = 2, 5, 10, 35, 250
	const cachedEntries = 1 << 21
	// The frontier is spread over the placements in about so many levels.
	const wideLevels = 2.5
	reach := float64(reachInCache)
	if e.Entries/e.Rows > cachedEntries {
		reach = reachInMemory
	}
	placement := float64(plainPlacement)
	if e.Twisted {
		placement = twistedPlacement
	}
	expanded := e.Expanded * e.Entries
	placements := min(expanded, wideLevels*e.Placements)
	return e.Entries*sweep + float64(e.Moves)*(expanded*reach+placements*placement)
}
