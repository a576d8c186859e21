package search

import "testing"

// MirrorFrom has searches use mirrors after so many nodes, until the test ends. It must not run in parallel.
func MirrorFrom(t *testing.T, nodes uint64) {
	before := worthMirroring
	t.Cleanup(func() { worthMirroring = before })
	worthMirroring = nodes
}
