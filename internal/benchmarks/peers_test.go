//go:build unix

package benchmarks

import (
	"os"
	"strings"
	"testing"
)

// BenchmarkPeers times other people's solvers beside bpida. A peer is a program that takes no
// arguments and reads a board from each line of its input. Each side runs twice, so that
// the better run has whatever tables the first stored.
func BenchmarkPeers(b *testing.B) {
	for _, c := range []struct {
		name, variable string
		boards         boardSet
		flags          string
	}{
		{"15-puzzle", "PEER_15", hundredFifteens, ""},
		{"24-puzzle", "PEER_24", fiveTwentyFours, "--heuristic=pdb"},
		{"cube", "PEER_CUBE", tenScrambles(14), "--domain=cube3 --scrambles --memory=2GB"},
		{"hard-cube", "PEER_HARD_CUBE", published("cube-17.txt"), "--domain=cube3 --scrambles --memory=4GiB"},
	} {
		b.Run(c.name, func(b *testing.B) {
			program := os.Getenv("BPIDA_BENCH_" + c.variable)
			if program == "" {
				b.Skipf("this needs another solver: make bench %s=PROGRAM runs it", c.variable)
			}
			boards := c.boards(b)
			peer, own := bestOf(2,
				func() process { return run(b, boards, program) },
				func() process { return solve(b, boards, strings.Fields(c.flags)...) })
			reportLead(b, "peer", peer, own)
		})
	}
}
