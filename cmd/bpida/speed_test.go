//go:build linux

package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bpida/bpida/generated/tiles5x5"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

// Each benchmark runs the built command, and alternates it with its baseline. A
// shared machine only ever slows a run down, so each side keeps its best.

const repeats = 5

type process struct {
	stdout             string
	seconds, megabytes float64
}

type bench struct {
	*testing.B
	command string
}

func newBench(b *testing.B) bench {
	command := filepath.Join(b.TempDir(), "bpida")
	testkit.Run(b, ".", nil, "go", "build", "-o", command, ".")
	return bench{b, command}
}

func (b bench) run(stdin string, command ...string) process {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(b.Context(), command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &stdout, &stderr
	start := time.Now()
	testkit.Check(b, cmd.Start())
	peak := make(chan float64)
	go func() { peak <- peakMegabytes(cmd.Process.Pid) }()
	// A search stopped by --timeout still prints its counts.
	if err := cmd.Wait(); err != nil && stdout.Len() == 0 {
		b.Fatal(err, stderr.String())
	}
	seconds := time.Since(start).Seconds()
	return process{stdout.String(), seconds, <-peak}
}

// peakMegabytes watches a process until it ends. The figure that wait gives would include this one's memory.
func peakMegabytes(pid int) (peak float64) {
	for ; ; time.Sleep(10 * time.Millisecond) {
		_, rest, running := strings.Cut(string(readFile(fmt.Sprintf("/proc/%d/status", pid))), "VmHWM:")
		if _, err := fmt.Sscan(rest, &peak); !running || err != nil {
			return peak / 1024
		}
	}
}

func (b bench) solve(stdin string, flags ...string) process {
	return b.run(stdin, append([]string{b.command, "solve", "--json"}, flags...)...)
}

// rate is the nodes a second of a search, in millions.
func (b bench) rate(stdin string, flags ...string) float64 {
	var nodes, seconds float64
	for _, a := range answers(b, b.solve(stdin, flags...).stdout) {
		seconds += a.Seconds
		for _, i := range a.Iterations {
			nodes += float64(i.Generated)
		}
	}
	return nodes / seconds / 1e6
}

func (b bench) manhattanRate(stdin string, flags ...string) float64 {
	return b.rate(stdin, append(flags, "--heuristic=manhattan", "--prune=parent", "--all", "--backend=cpu")...)
}

func (b bench) yardstick() string {
	program := filepath.Join(b.TempDir(), "yardstick")
	testkit.Run(b, ".", nil, "cc", "-O2", "-o", program, testkit.Shared(b, "tools/yardstick.c"))
	return program
}

func (b bench) yardstickRate(program string) float64 {
	p, nodes := b.run(korf2, program, "--all"), 0.0
	for _, word := range strings.Fields(p.stdout)[2:] {
		_, count, _ := strings.Cut(word, ":")
		generated, err := strconv.ParseFloat(count, 64)
		testkit.Check(b, err)
		nodes += generated
	}
	return nodes / p.seconds / 1e6
}

func (b bench) compare(unit string, baseline, subject func() float64) {
	var bestBaseline, best float64
	for range repeats {
		bestBaseline, best = max(bestBaseline, baseline()), max(best, subject())
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(best, "Mnodes/s")
	b.ReportMetric(bestBaseline, "baseline-Mnodes/s")
	b.ReportMetric(best/bestBaseline, unit)
}

func (b bench) shared(name string) string {
	text, err := os.ReadFile(testkit.Shared(b, "data/"+name))
	testkit.Check(b, err)
	return string(text)
}

func BenchmarkOneThread(b *testing.B) {
	outer := newBench(b)
	yardstick := outer.yardstick()
	measure := func(name, board string, flags ...string) {
		b.Run(name, func(b *testing.B) {
			each := bench{b, outer.command}
			each.compare("x-yardstick", func() float64 { return each.yardstickRate(yardstick) },
				func() float64 { return each.manhattanRate(board, append(flags, "--threads=1")...) })
		})
	}
	for _, isa := range kernel.ISAs() {
		if !isa.Supported() {
			b.Logf("this processor does not have %s", isa)
			continue
		}
		measure(string(isa), korf1, "--isa", string(isa))
	}
	measure("sequential", korf2, "--algorithm=sequential")
}

// Two separate processes show how much of a second core the machine has to give.
func BenchmarkTwoThreadsOnOneBoard(b *testing.B) {
	outer := newBench(b)
	one := func() float64 { return outer.manhattanRate(korf49, "--threads=1") }
	b.Run("threads", func(b *testing.B) {
		bench{b, outer.command}.compare("x-one-thread", one, func() float64 { return outer.manhattanRate(korf49, "--threads=2") })
	})
	b.Run("processes", func(b *testing.B) {
		bench{b, outer.command}.compare("x-one-thread", one, func() float64 {
			var other float64
			var running sync.WaitGroup
			running.Go(func() { other = one() })
			own := one()
			running.Wait()
			return own + other
		})
	})
}

func BenchmarkOtherShapes(b *testing.B) {
	outer := newBench(b)
	for _, shape := range []string{"5x5", "6x3", "7x7"} {
		b.Run(shape, func(b *testing.B) {
			each := bench{b, outer.command}
			board := ok(b, "", "random", "tiles-"+shape, "--seed=3")
			each.compare("x-4x4", func() float64 { return each.manhattanRate(korf1, "--threads=1") },
				func() float64 {
					return each.manhattanRate(board, "--threads=1", "--timeout=1s", "--domain=tiles-"+shape)
				})
		})
	}
}

// The yardstick needs about four minutes for this one.
func BenchmarkKorf100Manhattan(b *testing.B) {
	each := newBench(b)
	boards := each.shared("korf100.txt")
	solve := func() process {
		return each.solve(boards, "--heuristic=manhattan", "--prune=parent", "--threads=2", "--backend=cpu")
	}
	before, baseline, after := solve(), each.run(boards, each.yardstick()).seconds, solve()
	b.ReportMetric(0, "ns/op")
	b.ReportMetric((before.seconds+after.seconds)/2, "seconds")
	b.ReportMetric(baseline, "baseline-seconds")
	b.ReportMetric(2*baseline/(before.seconds+after.seconds), "x-yardstick")
}

func BenchmarkCancelling(b *testing.B) {
	solver, worst := search.New(tiles5x5.Kernel()), time.Duration(0)
	for i := range 10 {
		limit := time.Duration(i+1) * 150 * time.Millisecond
		ctx, cancel := context.WithTimeout(b.Context(), limit)
		start := time.Now()
		if _, err := solver.Solve(ctx, testkit.State(b, strings.Fields(hard24)), search.Options{}); err == nil {
			b.Fatal("the search was not cut short")
		}
		worst = max(worst, time.Since(start)-limit)
		cancel()
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(worst.Seconds()*1000, "worst-ms")
}
