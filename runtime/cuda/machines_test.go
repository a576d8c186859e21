//go:build linux && !nogpu

package cuda_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/generated/tiles4x4pdb"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/cuda"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/internal/simulator/standin"
	"github.com/bpida/bpida/runtime/internal/simulator/standin/standintest"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

func TestMain(m *testing.M) { standintest.Main(m) }

// machine is a case: what a user has, and what is to come of it.
type machine struct {
	standin.Config
	// compilers has the words nvcc, nvrtc12 and nvrtc13 for those that are installed.
	compilers string
	kernel    func(*testing.T) *kernel.Kernel
	// loaded is the code that the driver takes, and note a pattern for the one note, if any.
	loaded, note string
	// onCPU is set if the search ends there. Without the CPU, it then fails with the note's reason.
	onCPU bool
}

// ownPuzzle is a kernel whose PTX is not carried.
func ownPuzzle(*testing.T) *kernel.Kernel {
	k := *tiles3x3.Kernel()
	source, err := k.CUDA.Source()
	k.CUDA.Source = func() (string, error) { return source + "// mine\n", err }
	return &k
}

func withTables(*testing.T) *kernel.Kernel { return tiles4x4pdb.Kernel() }

func embedding86(t *testing.T) *kernel.Kernel {
	k := ownPuzzle(t)
	source, err := k.CUDA.Source()
	testkit.Check(t, err)
	k.CUDA.Cubins = []kernel.Cubin{{Arch: 86, Image: string(nvcctest.Compile(t, source, 86, "-DKERNEL=7").Cubin)}}
	return k
}

const carriedPTX = "PTX 8.0 for sm_70"

var machines = map[string]machine{
	"only a driver": {Config: standin.Config{DriverVersion: 12000}, loaded: carriedPTX},
	"nvcc":          {compilers: "nvcc nvrtc12", kernel: ownPuzzle, loaded: "cubin for sm_86"},
	"only NVRTC":    {compilers: "nvrtc13", kernel: ownPuzzle, loaded: "cubin for sm_86"},
	"only a cubin":  {Config: standin.Config{Archs: []int{89}}, kernel: embedding86, loaded: "cubin for sm_86"},
	"no compiler for a puzzle": {
		kernel: ownPuzzle, onCPU: true,
		note: "^using the CPU: a CUDA compiler, .* was not found; run `pip install nvidia-cuda-nvrtc-cu12`",
	},
	"nvcc newer than the driver": {
		Config: standin.Config{DriverVersion: 12080}, compilers: "nvcc", loaded: carriedPTX,
		note: `runs the PTX that bpida carries: nvcc 13\S+ is too new for the driver, which supports CUDA 12.8$`,
	},
	"and a puzzle of one's own": {
		Config: standin.Config{DriverVersion: 12080}, compilers: "nvcc", kernel: ownPuzzle, onCPU: true,
		note: "too new for the driver.*pip install nvidia-cuda-nvrtc-cu12.* CUDA Toolkit 12$",
	},
	"and an NVRTC that suits": {
		Config: standin.Config{DriverVersion: 12080}, compilers: "nvcc nvrtc13 nvrtc12", kernel: ownPuzzle,
		loaded: "cubin for sm_86", note: "from NVRTC 12.0: nvcc .* too new .*; NVRTC 13.0 is too new",
	},
	"a GPU newer than nvcc": {
		Config: standin.Config{Archs: []int{130}}, compilers: "nvcc", kernel: ownPuzzle,
		loaded: "PTX 9.0 for sm_121", note: "does not know sm_130$",
	},
	"a GPU older than nvcc": {
		Config: standin.Config{Archs: []int{70}}, compilers: "nvcc",
		loaded: carriedPTX, note: "no longer compiles for sm_70$",
	},
	"a cubin that the driver refuses": {
		Config: standin.Config{FailIn: "cuModuleLoadData", FailAt: 1, FailWith: 200}, kernel: embedding86,
		compilers: "nvcc", loaded: "cubin for sm_86",
		note: "from nvcc .*: the embedded cubin for sm_86: .*INVALID_IMAGE",
	},
	"a Tegra": {
		Config: standin.Config{Archs: []int{87}}, compilers: "nvrtc12", kernel: embedding86,
		loaded: "cubin for sm_87", note: "embedded code is for sm_86, and this GPU needs --embed sm_87$",
	},
	"an old card": {
		Config: standin.Config{Archs: []int{35}}, onCPU: true, note: `^using the CPU: GPU 0 .* is too old`,
	},
	"an old card beside a good one": {
		Config: standin.Config{Archs: []int{35, 86}}, loaded: carriedPTX,
		note: `^leaving out a GPU: GPU 0 .* is too old`,
	},
	"no room for the tables": {
		Config: standin.Config{Free: []uint64{8 << 20}}, kernel: withTables, loaded: carriedPTX, onCPU: true,
		note: "^using the CPU: .* out of GPU memory: .* of 1024 MiB free; close other programs .* --memory$",
	},
	"room on the second card": {
		Config: standin.Config{Archs: []int{86, 86}, Free: []uint64{8 << 20}}, kernel: withTables, loaded: carriedPTX,
		note: "^leaving out a GPU: GPU 0 .* out of GPU memory",
	},
	"a card that is lost": {
		Config: standin.Config{LostAt: []int{2}}, loaded: carriedPTX, onCPU: true,
		note: "^using the CPU: GPU 0 .* running kernel bpida_sharing .* CUDA error 999",
	},
	// Whichever card launches first is lost.
	"a fault on one of two cards": {
		Config: standin.Config{Archs: []int{80, 86}, FailIn: "cuCtxSynchronize", FailAt: 1, FailWith: 719},
		loaded: carriedPTX, note: "^leaving out a GPU: GPU . .* a kernel faulted",
	},
}

// install leaves the process with just some compilers, all of the pinned versions.
func install(t *testing.T, compilers string) {
	nvcctest.Hide(t.Setenv)
	if found, err := cuda.Compiler(t.Context(), cuda.Options{}); err == nil {
		t.Skip("this machine's own compiler cannot be hidden:", found)
	}
	var packages []string
	for name := range strings.FieldsSeq(compilers) {
		if name == "nvcc" {
			t.Setenv("BPIDA_NVCC", nvcctest.Installed(t, "cuda13/nvidia/cu13/bin/nvcc"))
		} else {
			packages = append(packages, nvcctest.Installed(t, name))
		}
	}
	t.Setenv("PYTHONPATH", strings.Join(packages, ":"))
}

// boards have several iterations that are too large for the host to keep.
var boards = map[int]model.State{
	9:  {8, 0, 6, 5, 4, 7, 2, 3, 1},
	16: {14, 1, 9, 6, 4, 8, 12, 5, 7, 2, 3, 0, 10, 11, 13, 15},
}

// solve holds a back end to the model's counts, and gives the name of where the search ended.
func solve(t *testing.T, k *kernel.Kernel, on search.Backend) (ended string, err error) {
	board := boards[len(k.Puzzle.Goal)]
	got, err := search.New(k).SolveAll(t.Context(), board, search.Options{Backend: on, ParentPruning: true}, nil)
	if err != nil {
		return "", err
	}
	loaded, err := tables.Load(t.Context(), k, tables.KeepAll, tables.Options{})
	testkit.Check(t, err)
	want, _ := k.Puzzle.Search(board, &loaded.Heuristic, 1<<30)
	if !slices.Equal(got.Iterations, want.Iterations) || int(got.Solutions) != len(want.Solutions) {
		t.Errorf("got %d solutions in %v, want %+v", got.Solutions, got.Iterations, want)
	}
	return got.Backend, nil
}

// under runs a test's body on the machine, and checks what that did to the driver.
func (m machine) under(t *testing.T, body func(*kernel.Kernel)) {
	report, done := standintest.Rerun(t, m.Config)
	if done {
		testkit.Check(t, report.Err())
		if loaded := strings.Join(slices.Compact(report.Loaded), ", "); loaded != m.loaded {
			t.Errorf("the driver took %q, want %q", loaded, m.loaded)
		}
		return
	}
	k := tiles3x3.Kernel()
	if m.kernel != nil {
		k = m.kernel(t)
	}
	install(t, m.compilers)
	body(k)
}

func TestAutoAnswersOnEveryMachine(t *testing.T) {
	t.Setenv("BPIDA_GPU_AFTER", "0")
	for name, m := range machines {
		t.Run(name, func(t *testing.T) {
			m.under(t, func(k *kernel.Kernel) {
				var mutex sync.Mutex
				var notes []string
				auto := cuda.NewAuto(nil, cuda.Options{}, func(note string) {
					mutex.Lock()
					defer mutex.Unlock()
					notes = append(notes, note)
				})
				// The second board shows that a reason is given once.
				for range 2 {
					ended, err := solve(t, k, auto)
					if err != nil || (ended == "cpu") != m.onCPU {
						t.Errorf("it ended on %q, with %v", ended, err)
					}
				}
				auto.Close()
				said := strings.Join(notes, "\n")
				if strings.Contains(said, "\n") || (said == "") != (m.note == "") || !matches(m.note, said) {
					t.Errorf("it said %q, want %q", notes, m.note)
				}
			})
		})
	}
}

func matches(pattern, text string) bool { return regexp.MustCompile(pattern).MatchString(text) }

func TestWithoutTheCPUThoseFailWithTheCure(t *testing.T) {
	for name, m := range machines {
		if !m.onCPU {
			continue
		}
		t.Run(name, func(t *testing.T) {
			m.under(t, func(k *kernel.Kernel) {
				gpus, err := cuda.Open(cuda.Options{})
				if err == nil {
					_, err = solve(t, k, gpus)
					testkit.Check(t, gpus.Close())
				}
				asNote := strings.TrimSuffix(fmt.Sprint("using the CPU: ", err), "; or use --backend cpu")
				if !matches(m.note, asNote) {
					t.Errorf("got %v, want %q", err, m.note)
				}
			})
		})
	}
}
