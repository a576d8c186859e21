package gpu_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/gpu"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/internal/simulator/simt"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/verify"
)

func TestMain(m *testing.M) { testkit.WithOwnCache(m) }

var (
	blockAlgorithms  = []search.Algorithm{search.BlockParallel, search.PaperBlocks}
	threadAlgorithms = []search.Algorithm{
		search.SimpleThreads, search.StaticThreads, search.FullThreads, search.Sequential,
	}

	// The last iteration of this board generates 563365 nodes at bound 45.
	korf12 = model.State{14, 1, 9, 6, 4, 8, 12, 5, 7, 2, 3, 0, 10, 11, 13, 15}
)

func simulated(t testing.TB, config gpu.Config, configs ...simt.Config) *gpu.Launcher {
	t.Helper()
	l, _ := simulatedWithDevices(t, config, configs...)
	return l
}

func simulatedWithDevices(t testing.TB, config gpu.Config, configs ...simt.Config) (*gpu.Launcher, []device.Counter) {
	t.Helper()
	nvcctest.Find(t)
	var devices []device.Device
	var counters []device.Counter
	for _, each := range configs {
		d, err := simt.New(each)
		testkit.Check(t, err)
		devices = append(devices, d)
		counters = append(counters, d)
	}
	l := gpu.New(devices, config)
	t.Cleanup(func() { testkit.Check(t, l.Close()) })
	return l, counters
}

// onOneDevice is the options of a search on a simulated device of its own, with nothing configured.
func onOneDevice(t testing.TB) search.Options {
	t.Helper()
	return search.Options{Backend: simulated(t, gpu.Config{}, simt.Config{})}
}

func planned(t testing.TB, d *domains.Description, heuristic string) *kernel.Kernel {
	t.Helper()
	plan, err := gen.NewPlan(d, heuristic)
	testkit.Check(t, err)
	return plan.Kernel()
}

// asReleased is a kernel as in a package of the first release, which has none whose warps share their work.
func asReleased(k *kernel.Kernel) *kernel.Kernel {
	released := *k
	released.CUDA.Sharing = nil
	return &released
}

func check(t *testing.T, k *kernel.Kernel, options search.Options, algorithms ...search.Algorithm) {
	t.Helper()
	cases, err := verify.Cases(t.Context(), k, verify.Effort{Boards: 12, Nodes: 5000, Seed: 3})
	testkit.Check(t, err)
	// The goal itself, and the three hardest.
	nodes := func(c verify.Case) int { return int(c.Want.Iterations[len(c.Want.Iterations)-1].Generated) }
	slices.SortStableFunc(cases[1:], func(a, b verify.Case) int { return nodes(b) - nodes(a) })
	for _, algorithm := range algorithms {
		options.Algorithm = algorithm
		if err := verify.Run(t.Context(), k, options, cases[:4]); err != nil {
			t.Errorf("%s: %v", options.Algorithm, err)
		}
	}
}

// The tuned kernel takes all ten boards here. `make test-long` gives them to every kernel.
func TestPublishedCounts(t *testing.T) {
	boards := testkit.SharedLines(t, "data/korf-easy10.txt")
	expected := testkit.SharedLines(t, "data/korf-easy10.expected")
	for _, algorithm := range slices.Concat(blockAlgorithms, threadAlgorithms) {
		t.Run(string(algorithm), func(t *testing.T) {
			t.Parallel()
			options := onOneDevice(t)
			options.Algorithm = algorithm
			options.ParentPruning = true
			for i, board := range boards {
				enough := i > 2 || i > 0 && algorithm != search.BlockParallel
				if enough && !testkit.Long() {
					break
				}
				r, err := search.New(tiles4x4.Kernel()).SolveAll(t.Context(), testkit.State(t, board), options, nil)
				testkit.Check(t, err)
				if got := testkit.Counts(len(r.Moves), r.Solutions, r.Iterations); !slices.Equal(got, expected[i]) {
					t.Errorf("got %v, want %v", got, expected[i])
				}
			}
		})
	}
}

func TestBoardsAgreeWithTheModelAlsoWhenStacksSpillConstantly(t *testing.T) {
	for seed, shape := range []string{"3x3", "5x3", "5x5", "7x7"} {
		t.Run(shape, func(t *testing.T) {
			t.Parallel()
			d := testkit.Load(t, "tiles-"+shape)
			one := simt.Config{Multiprocessors: 1, Seed: uint64(seed)}
			check(t, planned(t, d, ""), search.Options{Backend: simulated(t, gpu.Config{}, one)}, blockAlgorithms...)

			lanes := []int{32, 8, 1, 16}[seed]
			pop := []int{32, 20, 1, 5}[seed]
			d.Kernel.CUDA = domains.CUDAParameters{
				WarpsPerBlock:  1 + seed%2,
				LanesPerStack:  lanes,
				Pop:            pop,
				StackCapacity:  pop + lanes,
				RootsPerLaunch: 3,
			}
			cramped := simulated(t, gpu.Config{SpillLimit: 6}, one, one)
			check(t, planned(t, d, ""), search.Options{Backend: cramped}, blockAlgorithms...)
		})
	}
}

func TestOtherPuzzlesAndHeuristics(t *testing.T) {
	const small = `[[heuristics]]
name = "small"
kind = "patterns"
patterns = [[1, 2, 3, 7], [4, 5, 8, 9], [6, 10, 11], [12, 13, 14, 15]]
combine = "sum"
symmetric = true
[[heuristics]]`
	var dearMoves []string
	for _, cost := range []int{65535, 30001, 41000, 50001} {
		dearMoves = append(dearMoves, "cost = 1\n", fmt.Sprintf("cost = %d\n", cost))
	}
	row, dials := testkit.OpenGoals(t)
	kernels := map[string]*kernel.Kernel{
		"row":       planned(t, row, "pdb"),
		"dials":     planned(t, dials, ""),
		"patterns":  planned(t, testkit.Load(t, "tiles-4x4", "[[heuristics]]", small), "small"),
		"conflicts": planned(t, testkit.Load(t, "tiles-4x3"), "linear-conflict"),
		"costs":     planned(t, testkit.Load(t, "tiles-3x3", dearMoves...), ""),
		"pancakes":  planned(t, testkit.Load(t, "pancake-36"), ""),
		"cube":      planned(t, testkit.Load(t, "cube3"), ""),
	}
	for seed := range testkit.Seeds(3) {
		d := testkit.RandomDescription(t, seed)
		kernels[fmt.Sprint("random ", seed)] = planned(t, d, d.Heuristics[int(seed+seed/3)%len(d.Heuristics)].Name)
	}
	for name, k := range kernels {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			options := search.Options{Backend: simulated(t, gpu.Config{Threads: 64}, simt.Config{Multiprocessors: 1})}
			check(t, k, options, search.BlockParallel)
			if name == "pancakes" || name == "patterns" {
				check(t, k, options, search.PaperBlocks, search.FullThreads)
			}
		})
	}
}

func TestThreadKernelsHandBackFullStacksOnTwoDevices(t *testing.T) {
	t.Parallel()
	one := simt.Config{Multiprocessors: 1}
	cramped := simulated(t, gpu.Config{Threads: 96, SpillLimit: 1}, one, one)
	check(t, tiles4x4.Kernel(), search.Options{Backend: cramped}, threadAlgorithms...)
}

func TestTheTranspositionTableSavesNodesAndLosesNoSolution(t *testing.T) {
	t.Parallel()
	k := planned(t, testkit.Load(t, "tiles-3x3"), "")
	start := model.State{8, 0, 6, 5, 4, 7, 2, 3, 1}
	want, _ := k.Puzzle.Search(start, &k.Heuristic, 1<<30)
	var generated []uint64
	for _, bytes := range []uint64{0, 1 << 20} {
		options := onOneDevice(t)
		options.Transpositions = bytes
		r, err := search.New(k).SolveAll(t.Context(), start, options, nil)
		if err != nil || r.Cost != 31 || r.Solutions != uint64(len(want.Solutions)) {
			t.Fatalf("cost %d, %d solutions: %v", r.Cost, r.Solutions, err)
		}
		generated = append(generated, r.Iterations[len(r.Iterations)-1].Generated)
	}
	if generated[1] >= generated[0] {
		t.Errorf("nodes without and with the table: %v", generated)
	}
}

// afterALaunch is a context that ends once a job has made progress.
type afterALaunch struct {
	context.Context
	progress *atomic.Uint64
	before   uint64
}

func (c afterALaunch) Err() error {
	if c.progress.Load() > c.before {
		return context.Canceled
	}
	return nil
}

func TestInterruptedWorkContinuesToTheSameCounts(t *testing.T) {
	t.Parallel()
	k := asReleased(tiles4x4.Kernel())
	for _, algorithm := range []search.Algorithm{search.BlockParallel, search.FullThreads} {
		var total backend.Tally
		job := backend.Job{Bound: 45, Progress: new(atomic.Uint64)}
		for _, child := range backend.Start(k, korf12).Expand(k, job.Bound, &total, nil) {
			job.Units = append(job.Units, backend.Unit{Pending: []backend.Node{child}})
		}
		hardware, err := simulated(t, gpu.Config{}, simt.Config{}).Open(t.Context(), k, algorithm)
		testkit.Check(t, err)
		calls := 0
		for interrupted := true; interrupted; calls++ {
			err = hardware.Search(afterALaunch{t.Context(), job.Progress, job.Progress.Load()}, &job)
			interrupted = errors.Is(err, context.Canceled)
		}
		testkit.Check(t, errors.Join(err, hardware.Close()))
		for _, unit := range job.Units {
			total.Add(unit.Tally)
		}
		if total.Generated != 563365 || total.Goals != 1 || total.Excess != 2 || calls < 2 {
			t.Errorf("%s: %+v in %d calls", algorithm, total, calls)
		}
	}
}

func TestAFoundGoalEndsTheOthersEarly(t *testing.T) {
	t.Parallel()
	options := onOneDevice(t)
	options.ParentPruning = true
	r, err := search.New(tiles4x4.Kernel()).Solve(t.Context(), korf12, options)
	if err != nil || r.Cost != 45 || r.Iterations[5].Generated >= 563365 {
		t.Errorf("%+v: %v", r, err)
	}
}

func TestRemovingABarrierFromTheRealKernelIsCaught(t *testing.T) {
	t.Parallel()
	original := tiles4x4.Kernel()
	source, err := original.CUDA.Source()
	testkit.Check(t, err)
	for name, edit := range map[string][2]string{
		"every one":  {"if (LANES > 1) __syncwarp(mask());", ""},
		"after pop":  {"place <= top);\n        }\n        w.sync();", "place <= top);\n        }"},
		"after push": {"        }\n        w.sync();\n    });", "        }\n    });"},

		"after pop, in sharing":  {"place <= top;\n    }\n    w.sync();", "place <= top;\n    }"},
		"after push, in sharing": {"(w, child);\n        }\n    }\n    w.sync();", "(w, child);\n        }\n    }"},
		"of a gift, in sharing":  {"unit = unit;\n        __threadfence();", "unit = unit;"},
	} {
		k := *original
		if !strings.HasSuffix(name, "sharing") {
			k.CUDA.Sharing = nil
		}
		broken := testkit.Edit(t, source, edit[0], edit[1])
		k.CUDA.Source = func() (string, error) { return broken, nil }
		_, err := search.New(&k).Solve(t.Context(), korf12, onOneDevice(t))
		if fault := new(simt.Fault); !errors.As(err, &fault) || fault.Kind != simt.Race {
			t.Errorf("without the barrier %s: %v", name, err)
		}
	}
}

// These counts are deterministic for one nvcc. A change that raises one makes a kernel do more work.
func TestWorkDoesNotGrow(t *testing.T) {
	t.Parallel()
	if version := nvcctest.Find(t).Version; !strings.HasPrefix(version, "13.0.") {
		t.Skipf("the counts are for nvcc 13.0, not %s", version)
	}
	for algorithm, recorded := range map[search.Algorithm]uint64{
		search.BlockParallel: 2412163,
		search.PaperBlocks:   4773538,
		search.StaticThreads: 2959014,
	} {
		options := onOneDevice(t)
		options.Algorithm = algorithm
		options.ParentPruning = true
		r, err := search.New(tiles4x4.Kernel()).SolveAll(t.Context(), korf12, options, nil)
		testkit.Check(t, err)
		if got := r.Simulated.WarpInstructions; got != recorded {
			const advice = "record a lower number, or explain a higher"
			t.Errorf("%s executes %d warp instructions, and %d are recorded; %s", algorithm, got, recorded, advice)
		}
	}
}

func TestUnevenCostsWithWideEntriesLeapsAndANarrowSlack(t *testing.T) {
	for _, cost := range []int{2000, 65535} {
		t.Run(fmt.Sprint(cost), func(t *testing.T) {
			t.Parallel()
			d := testkit.Gate(t, cost)
			exact, states := testkit.Dijkstra(&d.Puzzle)
			start := states[len(states)/4]
			want := exact[string(start)]
			k := planned(t, d, "part")
			options := onOneDevice(t)
			narrow := planned(t, d, "part")
			narrow.CUDA.Sharing.MaxSlack = 9
			narrow.CUDA.Layout.MaxSlack = 9
			for _, k := range []*kernel.Kernel{k, narrow, asReleased(narrow)} {
				r, err := search.New(k).SolveAll(t.Context(), start, options, nil)
				if err != nil || r.Cost != want.Cost || r.Solutions != want.Solutions || r.Simulated.Generated == 0 {
					t.Errorf("got %+v, want %+v: %v", r, want, err)
				}
			}
		})
	}
}

func TestAJobIsGivenUpAtItsLimit(t *testing.T) {
	t.Parallel()
	k := tiles4x4.Kernel()
	hardware, err := onOneDevice(t).Backend.Open(t.Context(), k, search.BlockParallel)
	testkit.Check(t, err)
	const bound, limit = 75, 1000
	roots := backend.Start(k, korf12).Expand(k, bound, new(backend.Tally), nil)
	units := []backend.Unit{{Pending: roots}}
	job := backend.Job{Bound: bound, Units: units, Progress: new(atomic.Uint64), Limit: limit}
	err = hardware.Search(t.Context(), &job)
	if !errors.Is(err, backend.ErrLimit) || job.Units[0].Generated < limit {
		t.Errorf("after %d nodes: %v", job.Units[0].Generated, err)
	}
	testkit.Check(t, hardware.Close())
}
