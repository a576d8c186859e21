//go:build unix

package benchmarks

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// anytimeBoards is how many of each set are solved.
const anytimeBoards = 15

// BenchmarkAnytime gives the mean length and the mean lower bound after some times, over the mean published length.
func BenchmarkAnytime(b *testing.B) {
	slow(b)
	for _, set := range []string{"deepcubea-24", "deepcubea-35", "deepcubea-48"} {
		for _, limit := range []string{"200ms", "2s", "20s"} {
			b.Run(set+"/"+limit, func(b *testing.B) {
				boards := firstLines(published(set + ".txt")(b))
				var reference float64
				for _, line := range firstLines(published(set + ".expected")(b)) {
					length, err := strconv.ParseFloat(strings.Fields(line)[0], 64)
					testkit.Check(b, err)
					reference += length
				}
				flags := []string{"--goal=blank-last", "--backend=cpu", "--threads=2"}
				// The time limit would cover compiling the kernel.
				solve(b, boards[0], append(flags, "--within=100")...)
				flags = append(flags, "--anytime", "--timeout", limit)
				cost, bound := closed(b, solve(b, strings.Join(boards, ""), flags...))
				report(b, cost/reference, "x-length")
				report(b, bound/reference, "x-bound")
			})
		}
	}
}

// BenchmarkFirstSolution times whole processes that accept nearly any solution, once the kernel is compiled.
func BenchmarkFirstSolution(b *testing.B) {
	const boards = 10
	for _, domain := range []string{"tiles-10x10", "cube3", "pancake-100", "topspin-20-4"} {
		b.Run(domain, func(b *testing.B) {
			flags := []string{"--domain", domain, "--within=100", "--backend=cpu", "--threads=2"}
			solve(b, seeded(domain+" --seed=1 --walk=5")(b), flags...)
			var worst, total float64
			for board := range strings.Lines(seeded(domain + " --seed=1 --count=" + strconv.Itoa(boards))(b)) {
				p := solve(b, board, flags...)
				cost, _ := closed(b, p)
				total += cost
				worst = max(worst, p.seconds)
			}
			report(b, worst, "worst-seconds")
			report(b, total/boards, "mean-length")
		})
	}
}

func firstLines(text string) []string { return slices.Collect(strings.Lines(text))[:anytimeBoards] }

// closed adds up the costs of a run's solutions, and what is proven of them.
func closed(b *testing.B, p process) (cost, bound float64) {
	for line := range strings.Lines(p.stdout) {
		var a struct {
			Status     string
			Cost       float64
			LowerBound float64 `json:"lower_bound"`
		}
		testkit.Check(b, json.Unmarshal([]byte(line), &a))
		if a.Status == "solved" {
			a.LowerBound = a.Cost
		} else if a.Status != "bounded" {
			b.Fatalf("a board has no solution: %s", line)
		}
		cost += a.Cost
		bound += a.LowerBound
	}
	return cost, bound
}
