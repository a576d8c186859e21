//go:build unix

package benchmarks

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func TestMain(m *testing.M) { testkit.WithOwnCache(m) }

// plainSearch is the search that the baseline does.
var plainSearch = []string{"--heuristic=manhattan", "--prune=parent"}

// bpida is the path of the command under measurement.
func bpida(b *testing.B) string {
	path := os.Getenv("BPIDA_BENCH_COMMAND")
	if !filepath.IsAbs(path) {
		b.Fatal("run make bench, or set BPIDA_BENCH_COMMAND to the full path of a built bpida")
	}
	return path
}

// slow skips a benchmark that takes minutes or large tables, unless those were asked for.
func slow(b *testing.B) {
	if os.Getenv("BPIDA_BENCH_SLOW") == "" {
		b.Skip("this is slow: make bench SLOW=1 runs it")
	}
}

func solve(b *testing.B, boards string, flags ...string) process {
	return run(b, boards, slices.Concat([]string{bpida(b), "solve", "--json"}, flags)...)
}

// rate is the millions of nodes that a search generates in a second, on a CPU and to the end of its last iteration.
func rate(b *testing.B, boards string, flags ...string) float64 {
	nodes, seconds := solve(b, boards, slices.Concat(flags, []string{"--all", "--backend=cpu"})...).searched(b)
	return nodes / seconds / 1e6
}

// sustained is a command's rate in a second's search of a random board, on one thread. The board must be too hard to
// finish in that time. An easy one comes first, as the time limit would cover compiling the kernel.
func sustained(b *testing.B, command, domain string, flags ...string) float64 {
	solve := slices.Concat([]string{command, "solve", "--json", "--backend=cpu", "--domain", domain}, flags)
	run(b, seeded(domain+" --seed=3 --walk=5")(b), solve...)
	timed := slices.Concat(solve, []string{"--threads=1", "--timeout=1s"})
	nodes, seconds := run(b, seeded(domain+" --seed=3")(b), timed...).searched(b)
	return nodes / seconds / 1e6
}

func plainRate(b *testing.B, boards string, flags ...string) float64 {
	return rate(b, boards, slices.Concat(plainSearch, flags)...)
}

func baselineRate(b *testing.B, baseline string) float64 {
	p := run(b, korf2, baseline, "--all")
	var nodes float64
	for _, iteration := range strings.Fields(p.stdout)[2:] {
		_, count, _ := strings.Cut(iteration, ":")
		generated, err := strconv.ParseFloat(count, 64)
		testkit.Check(b, err)
		nodes += generated
	}
	return nodes / p.seconds / 1e6
}

// report adds a figure to the benchmark's line, and takes away the time of the whole, which means nothing.
func report(b *testing.B, figure float64, unit string) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(figure, unit)
}

// compareRates reports how many times as fast the subject is as the reference.
func compareRates(b *testing.B, repeats int, name string, reference, subject func() float64) {
	var bestReference, best float64
	for range repeats {
		bestReference = max(bestReference, reference())
		best = max(best, subject())
	}
	report(b, best, "Mnodes/s")
	report(b, bestReference, name+"-Mnodes/s")
	report(b, best/bestReference, "x-"+name)
}

// bestOf alternates two programs, and gives each one's quickest run.
func bestOf(repeats int, first, second func() process) (bestFirst, bestSecond process) {
	bestFirst = first()
	bestSecond = second()
	for range repeats - 1 {
		bestFirst = quicker(bestFirst, first())
		bestSecond = quicker(bestSecond, second())
	}
	return bestFirst, bestSecond
}

func quicker(a, b process) process {
	if b.seconds < a.seconds {
		return b
	}
	return a
}

// reportOverhead reports how many times as long a search takes with some feature as without.
func reportOverhead(b *testing.B, without, with process) {
	report(b, without.seconds, "seconds-without")
	report(b, with.seconds/without.seconds, "x-as-long")
}

// reportLead reports how many times as fast bpida is as another program.
func reportLead(b *testing.B, name string, other, own process) {
	report(b, own.seconds, "seconds")
	report(b, other.seconds, name+"-seconds")
	report(b, other.seconds/own.seconds, "x-"+name)
}
