//go:build unix

package benchmarks

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func BenchmarkTranspositions(b *testing.B) {
	for _, c := range []struct {
		name   string
		boards boardSet
		flags  string
	}{
		{"4x4-manhattan", given(korf2), "--heuristic=manhattan"},
		{"4x4-pdb", given(korf49 + korf3), "--heuristic=pdb"},
		{"burnt-pancake", seeded("burnt-pancake-18 --seed=1 --count=5"), "--domain=burnt-pancake-18"},
		{"cube3", given("R U2 F' L D2 B R' U F2 D' L2 B' U\n"), "--domain=cube3 --scrambles --heuristic=pdb-small"},
	} {
		b.Run(c.name, func(b *testing.B) {
			boards := c.boards(b)
			without, with := bestOf(3,
				func() process { return solve(b, boards, strings.Fields(c.flags+" --all")...) },
				func() process { return solve(b, boards, strings.Fields(c.flags+" --all --transpositions")...) })
			reportOverhead(b, without, with)
			nodesWithout, _ := without.searched(b)
			nodesWith, _ := with.searched(b)
			report(b, nodesWith/nodesWithout, "x-nodes")
		})
	}
}

// longSearch finds every solution of Korf's hardest board.
func longSearch(b *testing.B, flags ...string) process {
	return solve(b, korf88, slices.Concat(plainSearch, []string{"--all"}, flags)...)
}

func BenchmarkCheckpoints(b *testing.B) {
	slow(b)
	without, with := bestOf(5,
		func() process { return longSearch(b) },
		func() process { return longSearch(b, "--checkpoint", filepath.Join(b.TempDir(), "run")) })
	reportOverhead(b, without, with)
}

// twoWorkers starts a server and two workers of one thread each.
func twoWorkers(b *testing.B, flags ...string) *testkit.Server {
	server := testkit.StartServer(b)
	command := append([]string{bpida(b), "worker", "--threads=1", "--cluster", server.URL()}, flags...)
	for range 2 {
		testkit.Start(b, nil, command...).Stderr.Await(b, "serving")
	}
	return server
}

// The first run of each builds the tables, and is never the quickest.
func BenchmarkTwoWorkersOnWholeSets(b *testing.B) {
	slow(b)
	for _, c := range []struct {
		set, heuristic string
		repeats        int
	}{{"korf100", "manhattan", 3}, {"fifteen-500", "pdb", 7}, {"fifteen-500", "pdb-large", 15}} {
		b.Run(c.set+"/"+c.heuristic, func(b *testing.B) {
			boards := published(c.set + ".txt")(b)
			server := twoWorkers(b)
			threads, workers := bestOf(c.repeats,
				func() process { return solve(b, boards, "--heuristic", c.heuristic, "--threads=2") },
				func() process { return solve(b, boards, "--heuristic", c.heuristic, "--cluster", server.URL()) })
			reportOverhead(b, threads, workers)
		})
	}
}

// The portable kernel makes the board last for half a minute or more.
func BenchmarkTwoWorkersAgainstTwoThreads(b *testing.B) {
	slow(b)
	server := twoWorkers(b, "--isa=portable")
	threads, workers := bestOf(2,
		func() process { return longSearch(b, "--threads=2", "--isa=portable") },
		func() process { return longSearch(b, "--cluster", server.URL()) })
	reportOverhead(b, threads, workers)
}
