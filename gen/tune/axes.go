package tune

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/runtime/kernel"
)

func gpuAxes() []Axis {
	return []Axis{
		{Key: "pop", Values: []int{16, 32, 64, 96}},
		{Key: "stack_capacity", Values: []int{64, 96, 128, 192, 256, 384, 512}},
		{Key: "warps_per_block", Values: []int{1, 2, 4, 8, 16}},
		{Key: "lanes_per_stack", Values: []int{8, 16, 32}},
		{Key: "shared_tables", Values: []int{1, 8 << 10, 24 << 10}},
		{Key: "roots_per_launch", Values: []int{1 << 10, 1 << 13, 1 << 16}},
	}
}

func cpuAxes(plan *gen.Plan) []Axis {
	usual := plan.Parameters().CPU
	prefetch := []int{usual.Prefetch}
	if len(plan.Kernel().Heuristic.Patterns) > 0 {
		prefetch = []int{32, 64, 128, 256, 1024}
	}
	pop := usual.Pop
	return []Axis{
		{Key: "pop", Values: []int{max(pop/4, 1), max(pop/2, 1), pop, 2 * pop, 4 * pop}},
		{Key: "lanes", Values: vectorWidths()},
		{Key: "prefetch", Values: prefetch},
		{Key: "unit", Values: []int{4, 16, 64, 256}},
	}
}

// vectorWidths are those that this processor has, widest first.
func vectorWidths() (widths []int) {
	if kernel.AVX512.Supported() {
		widths = append(widths, 16)
	}
	if kernel.AVX2.Supported() {
		widths = append(widths, 8)
	}
	if kernel.NEON.Supported() {
		widths = append(widths, 4)
	}
	return append(widths, 1)
}

// chooseAxes gives the hardware's usual axes, with those that were asked for in their place.
func chooseAxes(h *backends.Hardware, plan *gen.Plan, asked []Axis) ([]Axis, error) {
	axes := gpuAxes()
	if h.Backend == backends.CPU {
		axes = cpuAxes(plan)
	}
	var keys []string
	for _, axis := range axes {
		keys = append(keys, axis.Key)
	}
	for _, axis := range asked {
		at := slices.Index(keys, axis.Key)
		if at < 0 {
			return nil, fmt.Errorf("--set %.40s: this back end has %s", axis.Key, strings.Join(keys, ", "))
		}
		if len(axis.Values) == 0 || slices.Min(axis.Values) < 1 {
			return nil, fmt.Errorf("--set %s: give numbers from 1", axis.Key)
		}
		axes[at] = axis
	}
	return axes, nil
}
