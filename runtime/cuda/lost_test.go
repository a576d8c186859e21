//go:build linux && !nogpu

package cuda_test

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/gpu"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/driver"
	"github.com/bpida/bpida/runtime/internal/simulator/standin"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

// The published count of this iteration of the 15-puzzle among the boards.
const bound, published = 43, 89247

// newIteration has a unit for each child of the start.
func newIteration(k *kernel.Kernel) *backend.Job {
	job := &backend.Job{Bound: bound, Progress: new(atomic.Uint64), Disposable: true}
	var onHost backend.Tally
	for _, child := range backend.Start(k, boards[16]).Expand(k, bound, &onHost, nil) {
		job.Units = append(job.Units, backend.Unit{Pending: []backend.Node{child}})
	}
	job.Units[0].Add(onHost)
	job.Progress.Store(onHost.Generated)
	return job
}

func searchOn(t *testing.T, on search.Backend, k *kernel.Kernel, job *backend.Job) (generated uint64, err error) {
	hardware, err := on.Open(t.Context(), k, search.BlockParallel)
	testkit.Check(t, err)
	err = hardware.Search(t.Context(), job)
	testkit.Check(t, hardware.Close())
	for _, unit := range job.Units {
		generated += unit.Generated
	}
	if progress := job.Progress.Load(); progress != generated {
		t.Errorf("the progress is %d, and the units have %d", progress, generated)
	}
	return generated, err
}

const stint = 20 * time.Millisecond

// slowDevice makes every launch outlast a stint.
type slowDevice struct{ device.Device }

type slowFunction struct{ device.Function }

func (d slowDevice) Load(image []byte, name string) (device.Function, error) {
	f, err := d.Device.Load(image, name)
	return slowFunction{f}, err
}

func (f slowFunction) Launch(launch device.Launch) error {
	time.Sleep(2 * stint)
	return f.Function.Launch(launch)
}

// inShortStints has the work come back from the GPU after every launch.
func inShortStints(t *testing.T) *gpu.Launcher {
	devices, err := driver.Open(func(reason error) { t.Error(reason) })
	testkit.Check(t, err)
	gpus := gpu.New([]device.Device{slowDevice{devices[0]}}, gpu.Config{Name: "cuda", Stint: stint})
	t.Cleanup(func() { testkit.Check(t, gpus.Close()) })
	return gpus
}

func TestTheEndOfAStintDropsNothing(t *testing.T) {
	machine{loaded: carriedPTX}.under(t, func(*kernel.Kernel) {
		k := tiles4x4.Kernel()
		if got, err := searchOn(t, inShortStints(t), k, newIteration(k)); got != published || err != nil {
			t.Errorf("%d nodes, %v", got, err)
		}
	})
}

func TestALostGPULeavesTheWorkOfItsFinishedStints(t *testing.T) {
	machine{Config: standin.Config{LostAt: []int{3}}, loaded: carriedPTX}.under(t, func(*kernel.Kernel) {
		// The kernel that does not share has launches short enough for the simulator to make many.
		k := *tiles4x4.Kernel()
		k.CUDA.Sharing = nil
		job := newIteration(&k)
		onHost := job.Progress.Load()
		if kept, err := searchOn(t, inShortStints(t), &k, job); err == nil || kept <= onHost || kept >= published {
			t.Fatalf("%d nodes are kept, with %v", kept, err)
		}
		if got, err := searchOn(t, search.CPU(1, ""), &k, job); got != published || err != nil {
			t.Errorf("the CPU ends at %d nodes, %v", got, err)
		}
	})
}
