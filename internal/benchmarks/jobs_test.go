//go:build unix

package benchmarks

import (
	"strings"
	"testing"
)

// A job is one run of the command, on all cores.
type job struct {
	name, arguments string
	// again is how often to repeat a job that leaves the cache as it found it.
	again int
}

// A series is jobs on the same boards. It starts with an empty cache, and each job finds what the earlier ones built.
type series struct {
	name   string
	boards boardSet
	slow   bool
	jobs   []job
}

var (
	solving = []job{{name: "empty-cache", arguments: "solve"}}

	fifteenJobs = []job{
		{name: "manhattan", arguments: "solve --heuristic=manhattan --prune=parent"},
		{name: "empty-cache", arguments: "solve"},
		{name: "tables-built", arguments: "solve", again: 4},
	}
	largeFifteenJobs = []job{
		{name: "build", arguments: "tables build tiles-4x4"},
		{name: "tables-built", arguments: "solve", again: 8},
	}
	hardestFifteenJobs = []job{
		{name: "build", arguments: "tables build tiles-4x4"},
		{name: "tables-built", arguments: "solve --goal=blank-last", again: 2},
	}
	twentyFourJobs = []job{
		{name: "build-6-6-6-6", arguments: "tables build tiles-5x5 --heuristic pdb"},
		{name: "tables-built", arguments: "solve --heuristic=pdb"},
	}
	cubeJobs = []job{
		{name: "empty-cache", arguments: "solve --domain=cube3 --scrambles --memory=2GB"},
		{name: "tables-built", arguments: "solve --domain=cube3 --scrambles --memory=2GB", again: 2},
	}
	hardCubeJobs = []job{
		{name: "build", arguments: "tables build cube3 --memory=4GiB"},
		{name: "tables-built", arguments: "solve --domain=cube3 --scrambles --memory=4GiB"},
	}
	hardTwentyFourJobs = []job{
		{name: "build", arguments: "tables build tiles-5x5 --memory=8GiB"},
		{name: "tables-built", arguments: "solve --memory=8GiB"},
	}
	topSpinJobs = []job{
		{name: "build-pdb", arguments: "tables build topspin-18-4 --heuristic=pdb"},
		{name: "pdb", arguments: "solve --domain=topspin-18-4 --heuristic=pdb"},
		{name: "build-fit", arguments: "tables build topspin-18-4 --heuristic=fit-256MiB"},
		{name: "fit", arguments: "solve --domain=topspin-18-4 --heuristic=fit-256MiB"},
	}
	pancakeJobs = []job{
		{name: "empty-cache", arguments: "solve --domain=pancake-40"},
		{name: "compiled", arguments: "solve --domain=pancake-40", again: 2},
	}
)

var allSeries = []series{
	{name: "seeded100", boards: hundredFifteens, jobs: fifteenJobs},
	{name: "seeded100-large", boards: hundredFifteens, jobs: largeFifteenJobs, slow: true},
	{name: "seeded24", boards: fiveTwentyFours, jobs: twentyFourJobs, slow: true},
	{name: "seeded-cubes", boards: tenScrambles(13), jobs: cubeJobs},
	{name: "seeded-hard-cubes", boards: tenScrambles(17), jobs: hardCubeJobs, slow: true},
	{name: "top-spin", boards: seeded("topspin-18-4 --seed=1 --count=4"), jobs: topSpinJobs, slow: true},
	{name: "pancakes", boards: seeded("pancake-40 --seed=1 --count=100"), jobs: pancakeJobs},
	{name: "first-10x10", boards: seeded("tiles-10x10 --seed=1 --walk=20"), jobs: solving},
	{name: "random-3x3", boards: seeded("tiles-3x3 --seed=1 --count=10000"), jobs: solving},
	{name: "short-3x3", boards: seeded("tiles-3x3 --seed=1 --count=100000 --walk=12"), jobs: solving},
	{name: "million-3x3", boards: seeded("tiles-3x3 --seed=1 --count=1000000 --walk=12"), jobs: solving, slow: true},

	{name: "korf100", boards: published("korf100.txt"), jobs: fifteenJobs},
	{name: "korf100-large", boards: published("korf100.txt"), jobs: largeFifteenJobs, slow: true},
	{name: "fifteen-hardest", boards: published("fifteen-hardest.txt"), jobs: hardestFifteenJobs, slow: true},
	{name: "korf24-easy5", boards: published("korf24-easy5.txt"), jobs: twentyFourJobs, slow: true},
	{name: "cube-14", boards: published("cube-14.txt"), jobs: cubeJobs, slow: true},
	{name: "cube-17", boards: published("cube-17.txt"), jobs: hardCubeJobs, slow: true},
	{name: "cube-18", boards: published("cube-18.txt"), jobs: hardCubeJobs, slow: true},
	{name: "korf24-easy15", boards: published("korf24-easy15.txt"), jobs: hardTwentyFourJobs, slow: true},
}

// BenchmarkJobs times whole processes. The baseline's rate in the same run scales them to other machines.
func BenchmarkJobs(b *testing.B) {
	baseline := compileBaseline(b)
	for _, s := range allSeries {
		b.Run(s.name, func(b *testing.B) {
			if s.slow {
				slow(b)
			}
			boards := s.boards(b)
			b.Setenv("BPIDA_CACHE", b.TempDir())
			scale := baselineRate(b, baseline)
			for _, j := range s.jobs {
				// A job runs even if its line is not selected, as the next needs what it builds.
				best := j.best(b, boards)
				b.Run(j.name, func(b *testing.B) {
					report(b, best.seconds, "seconds")
					report(b, best.mebibytes, "MiB")
					report(b, scale, "baseline-Mnodes/s")
				})
			}
		})
	}
}

func (j job) best(b *testing.B, boards string) process {
	command := append([]string{bpida(b)}, strings.Fields(j.arguments)...)
	best := run(b, boards, command...)
	for range j.again {
		best = quicker(best, run(b, boards, command...))
	}
	return best
}
