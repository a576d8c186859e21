//go:build linux

package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// BenchmarkJobs times whole processes on all cores, in order, as later ones use the
// tables of earlier ones. The yardstick's rate in the same run scales them to other machines.
func BenchmarkJobs(b *testing.B) {
	outer := newBench(b)
	yardstick := outer.yardstick()
	random := func(args string) string { return ok(b, "", strings.Fields("random --seed=1 "+args)...) }
	korf100, cubes, pancakes := outer.shared("korf100.txt"), outer.shared("cube-14.txt"), random("pancake-40 --count=100")
	for _, job := range []struct {
		name, boards, command string
		empty                 bool
		repeats               int
	}{
		{"10000-3x3", random("tiles-3x3 --count=10000"), "solve", true, 3},
		{"100000-short-3x3", random("tiles-3x3 --count=100000 --walk=12"), "solve", true, 1},
		{"1000000-short-3x3", random("tiles-3x3 --count=1000000 --walk=12"), "solve", true, 1},
		{"first-10x10", random("tiles-10x10 --walk=20"), "solve", true, 1},
		{"korf100-manhattan", korf100, "solve --heuristic=manhattan --prune=parent", true, 1},
		{"korf100-empty", korf100, "solve", true, 1},
		{"korf100-6-6-3", korf100, "solve", false, 5},
		{"build-7-8", "", "tables build tiles-4x4", false, 1},
		{"korf100-7-8", korf100, "solve", false, 5},
		{"hardest-7-8", outer.shared("fifteen-hardest.txt"), "solve --goal=blank-last", false, 3},
		{"build-6-6-6-6", "", "tables build tiles-5x5", true, 1},
		{"korf24-easy5", outer.shared("korf24-easy5.txt"), "solve", false, 1},
		{"cube-14-empty", cubes, "solve --domain=cube3 --scrambles --memory=2GB", true, 1},
		{"cube-14-built", cubes, "solve --domain=cube3 --scrambles --memory=2GB", false, 3},
		{"pancake-40-empty", pancakes, "solve --domain=pancake-40", true, 1},
		{"pancake-40-compiled", pancakes, "solve --domain=pancake-40", false, 3},
	} {
		if job.empty {
			b.Setenv("BPIDA_CACHE", b.TempDir())
		}
		b.Run(job.name, func(b *testing.B) {
			each, command := bench{b, outer.command}, append([]string{outer.command}, strings.Fields(job.command)...)
			best := each.run(job.boards, command...)
			for range job.repeats - 1 {
				best.seconds = min(best.seconds, each.run(job.boards, command...).seconds)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(best.seconds, "seconds")
			b.ReportMetric(best.megabytes, "MiB")
			b.ReportMetric(each.yardstickRate(yardstick), "yardstick-Mnodes/s")
		})
	}
}

// puzzles each have a board that is too hard to finish.
var puzzles = []struct{ domain, heuristic string }{
	{"pancake-70", "gap"}, {"burnt-pancake-25", "gap"}, {"topspin-18-4", "pdb-small"}, {"cube3", "pdb-small"},
	{"tiles-5x5", "manhattan"}, {"tiles-5x5", "linear-conflict"}, {"tiles-5x5", "pdb-small"}, {"../../domains/examples/heavy-tiles.toml", "manhattan"},
}

func BenchmarkBlocksAgainstSequential(b *testing.B) {
	outer := newBench(b)
	for _, p := range puzzles {
		b.Run(filepath.Base(p.domain)+"-"+p.heuristic, func(b *testing.B) {
			each, board := bench{b, outer.command}, ok(b, "", "random", p.domain, "--seed=3")
			rate := func(algorithm string) func() float64 {
				return func() float64 {
					return each.rate(board, "--domain", p.domain, "--heuristic", p.heuristic, "--algorithm", algorithm, "--threads=1", "--all", "--timeout=400ms")
				}
			}
			each.compare("x-sequential", rate("sequential"), rate("bpida"))
		})
	}
}

// slower reports how many times as long the subject takes, each at its best.
func (b bench) slower(times int, baseline, subject func() process) (first, second process) {
	first, second = baseline(), subject()
	for range times - 1 {
		first.seconds, second.seconds = min(first.seconds, baseline().seconds), min(second.seconds, subject().seconds)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(first.seconds, "baseline-seconds")
	b.ReportMetric(second.seconds/first.seconds, "x-as-long")
	return first, second
}

func generated(b bench, p process) (nodes float64) {
	for _, a := range answers(b, p.stdout) {
		for _, i := range a.Iterations {
			nodes += float64(i.Generated)
		}
	}
	return nodes
}

func BenchmarkTranspositions(b *testing.B) {
	outer := newBench(b)
	for name, c := range map[string]struct{ boards, flags string }{
		"4x4-manhattan": {korf2, "--heuristic=manhattan"},
		"4x4-pdb":       {korf49 + korf3, "--heuristic=pdb"},
		"cube3":         {"R U2 F' L D2 B R' U F2 D' L2 B' U\n", "--domain=cube3 --scrambles --heuristic=pdb-small"},
		"burnt-pancake": {ok(b, "", "random", "burnt-pancake-18", "--seed=1", "--count=5"), "--domain=burnt-pancake-18"},
	} {
		b.Run(name, func(b *testing.B) {
			each, flags := bench{b, outer.command}, append(strings.Fields(c.flags), "--all")
			without, with := each.slower(3, func() process { return each.solve(c.boards, flags...) },
				func() process { return each.solve(c.boards, append(flags, "--transpositions")...) })
			b.ReportMetric(generated(each, with)/generated(each, without), "x-nodes")
		})
	}
}

// Korf's hardest board generates 38 G nodes.
const korf88 = "15 2 12 11 14 13 9 5 1 3 8 7 0 10 6 4\n"

func BenchmarkCheckpoints(b *testing.B) {
	each := newBench(b)
	each.slower(repeats, func() process { return each.solve(korf88, countFlags...) },
		func() process {
			return each.solve(korf88, slices.Concat(countFlags, []string{"--checkpoint", filepath.Join(b.TempDir(), "run")})...)
		})
}

// The portable kernel makes the board last for half a minute or more.
func BenchmarkTwoWorkersAgainstTwoThreads(b *testing.B) {
	each, server := newBench(b), testkit.StartServer(b)
	for range 2 {
		testkit.Start(b, nil, each.command, "worker", "--threads=1", "--isa=portable", "--cluster", server.URL())
	}
	each.slower(2, func() process {
		return each.solve(korf88, slices.Concat(countFlags, []string{"--threads=2", "--isa=portable"})...)
	},
		func() process {
			return each.solve(korf88, slices.Concat(countFlags, []string{"--cluster", server.URL()})...)
		})
}
