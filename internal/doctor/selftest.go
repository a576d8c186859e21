package doctor

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/runtime/cuda"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
	"github.com/bpida/bpida/runtime/verify"
)

// quickTables is the most work that a self-test puts into building a kernel's tables.
const quickTables = 3 * time.Second

var effort = verify.Effort{Boards: 24, Nodes: 20_000, Seed: 1}

// examination is one self-test.
type examination struct {
	Doctor
	fifteen *kernel.Kernel
	// kernels are that and the other linked ones whose tables are at hand.
	kernels []*kernel.Kernel
	failed  bool
}

// SelfTest checks the kernels against the model, on the CPU and on any GPUs, and times the GPUs.
// It prints each result as it comes, and reports whether none was a failure.
func (d Doctor) SelfTest(ctx context.Context) (passed bool, err error) {
	e := &examination{Doctor: d}
	e.fifteen, err = d.fifteen(ctx)
	if err != nil {
		return false, err
	}
	e.chooseKernels()
	for _, k := range e.kernels {
		e.checkCPU(ctx, k)
	}
	e.checkGPUs(ctx)
	return !e.failed, ctx.Err()
}

func (e *examination) say(verdict, format string, values ...any) {
	text := anonymous(fmt.Sprintf(format, values...))
	fmt.Fprintf(e.Out, "%-5s %s\n", verdict, strings.ReplaceAll(text, "\n", "\n      "))
}

// judge prints how a check went. One that was interrupted says nothing of the kernel.
func (e *examination) judge(ctx context.Context, what string, err error) {
	switch {
	case ctx.Err() != nil:
	case err != nil:
		e.failed = true
		e.say("FAIL", "%s: %v", what, err)
	default:
		e.say("ok", "%s", what)
	}
}

func (e *examination) chooseKernels() {
	e.kernels = []*kernel.Kernel{e.fifteen}
	for _, k := range e.Linked {
		cost := tables.Estimate(&k.Puzzle, &k.Heuristic)
		switch {
		case k == e.fifteen:
		case cost.Memory <= tables.DefaultMemory() && (cost.Built || cost.Work <= quickTables):
			e.kernels = append(e.kernels, k)
		default:
			const long = "%s: its tables are not built; `bpida verify %s --heuristic %s` builds them and checks it"
			e.say("skip", long, nameOf(k), k.Puzzle.Name, k.Heuristic.Name)
		}
	}
}

func (e *examination) checkCPU(ctx context.Context, k *kernel.Kernel) {
	var agreed []string
	for _, outcome := range verify.CPU(ctx, k, effort) {
		if outcome.Err != nil {
			e.judge(ctx, nameOf(k)+": "+outcome.Name, outcome.Err)
		} else {
			agreed = append(agreed, outcome.Name)
		}
	}
	if agreed != nil {
		e.judge(ctx, nameOf(k)+": "+strings.Join(agreed, ", "), nil)
	}
}

func (e *examination) checkGPUs(ctx context.Context) {
	_, cards, err := cuda.Survey()
	cards = slices.DeleteFunc(cards, func(card cuda.GPU) bool { return card.Err != nil })
	if err != nil || len(cards) == 0 {
		e.say("skip", "the GPU's kernels: no GPU can be used, for the reason above")
		return
	}
	// Two warps for each card are enough for the thread-parallel kernels to steal, on boards this small.
	options := cuda.Options{NVCC: e.NVCC, Threads: 64 * len(cards)}
	gpus, err := cuda.OpenNoting(options, func(note string) { e.say("note", "%s", note) })
	if err != nil {
		e.judge(ctx, "opening the GPUs", err)
		return
	}
	for _, k := range e.kernels {
		e.checkOn(ctx, gpus, k)
	}
	if err := e.time(ctx, gpus, cards[0]); err != nil {
		e.judge(ctx, "timing the GPUs", err)
	}
	if err := gpus.Close(); err != nil {
		e.judge(ctx, "closing the GPUs", err)
	}
}

// largestCases are sure to reach a GPU, and to have its warps share their work. The host keeps small iterations.
func largestCases(ctx context.Context, k *kernel.Kernel) ([]verify.Case, error) {
	const wanted = 2
	cases, err := verify.Cases(ctx, k, effort)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(cases, func(a, b verify.Case) int {
		return cmp.Compare(nodesIn(b.Want.Iterations), nodesIn(a.Want.Iterations))
	})
	return cases[:wanted], nil
}

func nodesIn(iterations []search.Iteration) (nodes uint64) {
	for _, iteration := range iterations {
		nodes += iteration.Generated
	}
	return nodes
}

// checkOn checks each of a source's kernels.
func (e *examination) checkOn(ctx context.Context, gpus *cuda.Backend, k *kernel.Kernel) {
	cases, err := largestCases(ctx, k)
	if err != nil {
		e.judge(ctx, nameOf(k), err)
		return
	}
	var agreed []string
	check := func(name string, options search.Options) {
		options.Backend = gpus
		if err := verify.Run(ctx, k, options, cases); err != nil {
			e.judge(ctx, fmt.Sprintf("%s: %s on cuda", nameOf(k), name), err)
		} else {
			agreed = append(agreed, name)
		}
	}
	for _, algorithm := range slices.Backward(backends.GPUAlgorithms) {
		check(string(algorithm), search.Options{Algorithm: algorithm})
	}
	check("transpositions", search.Options{Transpositions: 1 << 20})
	if agreed != nil {
		e.judge(ctx, fmt.Sprintf("%s: %s on cuda", nameOf(k), strings.Join(agreed, ", ")), nil)
	}
}
