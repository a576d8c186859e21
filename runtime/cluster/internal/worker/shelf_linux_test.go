package worker

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
	"unsafe"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/tables"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// resident is how many bytes of the mapping that has a table are in the process's memory.
func resident(t *testing.T, table []byte) (bytes int) {
	mappings, err := os.ReadFile("/proc/self/smaps")
	testkit.Check(t, err)
	middle := uintptr(unsafe.Pointer(&table[len(table)/2]))
	inside := false
	for line := range strings.Lines(string(mappings)) {
		var first, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &first, &end); err == nil {
			inside = first <= middle && middle < end
		}
		if _, err := fmt.Sscanf(line, "Rss: %d", &bytes); err == nil && inside {
			return bytes << 10
		}
	}
	t.Fatal("the table is not mapped")
	return 0
}

func TestAWorkerReleasesTablesForOthersAndWhenIdle(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	if os.Getpagesize() != 4096 {
		t.Skip("tables are released only where pages have 4 KiB")
	}
	const two = `[[heuristics]]
name = "one"
kind = "patterns"
patterns = [[1, 2, 3, 4, 5, 6, 7]]
combine = "sum"
[[heuristics]]
name = "two"
kind = "patterns"
patterns = [[1, 2, 3, 4, 5, 6, 8]]
combine = "sum"
[[heuristics]]`
	d := testkit.Load(t, "tiles-4x3", "[[heuristics]]", two)
	kernels := map[string]*kernel.Kernel{}
	for _, name := range []string{"one", "two"} {
		plan, err := gen.NewPlan(d, name)
		testkit.Check(t, err)
		kernels[name], err = tables.Load(t.Context(), plan.Kernel(), tables.KeepAll, tables.Options{})
		testkit.Check(t, err)
	}
	options := Options{Kernel: func(_ context.Context, _ []byte, name string) (*kernel.Kernel, error) {
		return kernels[name], nil
	}}
	options.Tables.Memory = kernels["one"].Heuristic.Bytes() * 3 / 2
	s := newWorker(new(broker.Connection), options).shelf
	defer s.close()
	held := func(name string) bool { return resident(t, kernels[name].Heuristic.Tables[0]) > 0 }

	for _, name := range []string{"one", "two"} {
		told := &protocol.Puzzle{Heuristic: name, Pruning: tables.KeepAll, Digest: wire.Digest(kernels[name])}
		k, release := s.borrow(told)
		testkit.Check(t, k.await(t.Context()))
		release()
	}
	if held("one") || !held("two") {
		t.Errorf("it holds the first: %t, and the second: %t", held("one"), held("two"))
	}
	testkit.Eventually(t, "the last tables to go", func() bool {
		s.clear(time.Now().Add(keptFor))
		return !held("two")
	})
}
