//go:build unix

package benchmarks

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/bpida/bpida/generated/tiles5x5"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

func BenchmarkOneThread(b *testing.B) {
	baseline := compileBaseline(b)
	measure := func(b *testing.B, board, flag string) {
		compareRates(b, 5, "baseline",
			func() float64 { return baselineRate(b, baseline) },
			func() float64 { return plainRate(b, board, flag, "--threads=1") })
	}
	for _, isa := range kernel.ISAs() {
		b.Run(string(isa), func(b *testing.B) {
			if !isa.Supported() {
				b.Skipf("this processor does not have %s", isa)
			}
			measure(b, korf1, "--isa="+string(isa))
		})
	}
	b.Run("sequential", func(b *testing.B) { measure(b, korf2, "--algorithm=sequential") })
}

func BenchmarkTwoThreadsOnOneBoard(b *testing.B) {
	b.Run("threads", func(b *testing.B) {
		compareRates(b, 3, "one-thread",
			func() float64 { return plainRate(b, korf49, "--threads=1") },
			func() float64 { return plainRate(b, korf49, "--threads=2") })
	})
	// Two separate processes show how much of a second core the machine has to give.
	b.Run("processes", func(b *testing.B) {
		one := func() float64 { return plainRate(b, korf49, "--threads=1") }
		compareRates(b, 3, "one-thread", one, func() float64 {
			var first, second float64
			var running sync.WaitGroup
			running.Go(func() { first = one() })
			running.Go(func() { second = one() })
			running.Wait()
			return first + second
		})
	})
}

func BenchmarkOtherShapes(b *testing.B) {
	for _, domain := range []string{"tiles-6x3", "tiles-5x5", "tiles-7x7", "tiles-10x10"} {
		b.Run(domain, func(b *testing.B) {
			compareRates(b, 3, "4x4",
				func() float64 { return plainRate(b, korf1, "--threads=1") },
				func() float64 { return sustained(b, bpida(b), domain, plainSearch...) })
		})
	}
}

func BenchmarkManhattanBatch(b *testing.B) {
	measure := func(b *testing.B, boards string) {
		baseline := compileBaseline(b)
		flags := append([]string{"--threads=2", "--backend=cpu"}, plainSearch...)
		before := solve(b, boards, flags...)
		plain := run(b, boards, baseline)
		after := solve(b, boards, flags...)
		// The baseline runs once, so bpida does not get the better of its two runs.
		reportLead(b, "baseline", plain, process{seconds: (before.seconds + after.seconds) / 2})
	}
	b.Run("seeded10", func(b *testing.B) { measure(b, tenFifteens(b)) })
	b.Run("korf100", func(b *testing.B) {
		slow(b)
		measure(b, published("korf100.txt")(b))
	})
}

func BenchmarkCancelling(b *testing.B) {
	k := tiles5x5.Kernel()
	solver := search.New(k)
	// With Manhattan distance, so long a walk takes days to solve.
	start := k.Puzzle.Walk(k.Puzzle.Goal, 10_000, rand.New(rand.NewPCG(1, 1)))
	var worst time.Duration
	for i := range 10 {
		limit := time.Duration(i+1) * 150 * time.Millisecond
		began := time.Now()
		ctx, cancel := context.WithTimeout(b.Context(), limit)
		_, err := solver.Solve(ctx, start, search.Options{})
		worst = max(worst, time.Since(began)-limit)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			b.Fatal("the search was not cut short:", err)
		}
	}
	report(b, worst.Seconds()*1000, "worst-ms")
}

// Each puzzle's board is too hard to finish.
func BenchmarkBlocksAgainstSequential(b *testing.B) {
	for _, p := range []struct{ domain, heuristic string }{
		{"pancake-70", "gap"},
		{"burnt-pancake-25", "gap"},
		{"topspin-18-4", "pdb-small"},
		{"cube3", "pdb-small"},
		{"tiles-5x5", "manhattan"},
		{"tiles-5x5", "linear-conflict"},
		{"tiles-5x5", "pdb-small"},
		{"../../domains/examples/heavy-tiles.toml", "manhattan"},
	} {
		b.Run(filepath.Base(p.domain)+"-"+p.heuristic, func(b *testing.B) {
			// A stack's first solution would come too soon.
			all := fmt.Sprint("--all=", p.heuristic == "gap")
			rateOf := func(algorithm string) float64 {
				return sustained(b, bpida(b), p.domain, all, "--heuristic", p.heuristic, "--algorithm", algorithm)
			}
			compareRates(b, 3, "sequential",
				func() float64 { return rateOf("sequential") },
				func() float64 { return rateOf("bpida") })
		})
	}
}

// Each board's search is short, so the host's work and finding the solutions' paths count too.
func BenchmarkBatchesAgainstSequential(b *testing.B) {
	for _, c := range []struct{ name, domain, count, flag string }{
		{"pancake-40", "pancake-40", "100", "--heuristic=gap"},
		{"pancake-30-all", "pancake-30", "30", "--all"},
		{"cube2", "cube2", "2000", "--heuristic=pdb-tiny"},
	} {
		b.Run(c.name, func(b *testing.B) {
			boards := seeded(c.domain + " --seed=1 --count=" + c.count)(b)
			searching := func(algorithm string) process {
				p := solve(b, boards, "--domain", c.domain, c.flag, "--backend=cpu", "--threads=1", algorithm)
				_, p.seconds = p.searched(b)
				return p
			}
			sequential, block := bestOf(3,
				func() process { return searching("--algorithm=sequential") },
				func() process { return searching("--algorithm=bpida") })
			reportLead(b, "sequential", sequential, block)
		})
	}
}

// BenchmarkEarlier times the kernels of another build of bpida beside this one's. Both generate the same nodes.
func BenchmarkEarlier(b *testing.B) {
	earlier := os.Getenv("BPIDA_BENCH_EARLIER")
	if earlier == "" {
		b.Skip("this needs another build of bpida: make bench EARLIER=PROGRAM runs it")
	}
	b.Run("tiles-4x4-manhattan", func(b *testing.B) {
		rateOf := func(command string) float64 {
			solve := []string{command, "solve", "--json", "--all", "--backend=cpu", "--threads=1"}
			nodes, seconds := run(b, korf3, append(solve, plainSearch...)...).searched(b)
			return nodes / seconds / 1e6
		}
		compareRates(b, 7, "earlier",
			func() float64 { return rateOf(earlier) },
			func() float64 { return rateOf(bpida(b)) })
	})
	for _, c := range []struct{ domain, heuristic string }{
		{"tiles-5x5", "manhattan"},
		{"tiles-6x4", "manhattan"},
		{"tiles-6x6", "manhattan"},
		{"tiles-7x7", "manhattan"},
		{"tiles-10x10", "manhattan"},
		{"tiles-5x5", "linear-conflict"},
	} {
		b.Run(c.domain+"-"+c.heuristic, func(b *testing.B) {
			flags := []string{"--heuristic", c.heuristic, "--prune=parent"}
			compareRates(b, 5, "earlier",
				func() float64 { return sustained(b, earlier, c.domain, flags...) },
				func() float64 { return sustained(b, bpida(b), c.domain, flags...) })
		})
	}
}
