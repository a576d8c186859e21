//go:build linux && !nogpu

package cuda_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/internal/simulator/standin"
	"github.com/bpida/bpida/runtime/internal/simulator/standin/standintest"
)

const (
	easy15 = "14 1 9 6 4 8 12 5 7 2 3 0 10 11 13 15\n"
	// An iteration of this one is just too large for the host to keep.
	easy8 = "6 7 2 8 0 4 1 5 3\n"
)

// command is the path of a bpida that has this test's binding of the driver.
type command string

func build(t *testing.T) command {
	// The linked CPU kernels would only add to the time that this build takes.
	tags := "bootstrap"
	info, _ := debug.ReadBuildInfo()
	for _, setting := range info.Settings {
		if setting.Key == "-tags" {
			tags += "," + setting.Value
		}
	}
	path := filepath.Join(t.TempDir(), "bpida")
	testkit.Run(t, testkit.Root(t), nil, "go", "build", "-tags", tags, "-o", path, "./cmd/bpida")
	return command(path)
}

// run gives the command some variables, and none that leads to a CUDA compiler.
func (c command) run(t *testing.T, config standin.Config, stdin, args string, env ...string) standintest.Result {
	cmd := exec.CommandContext(t.Context(), string(c), strings.Fields(args)...)
	cmd.Stdin = strings.NewReader(stdin)
	cmd.Env = os.Environ()
	nvcctest.Hide(func(name, value string) { cmd.Env = append(cmd.Env, name+"="+value) })
	cmd.Env = append(cmd.Env, env...)
	return standintest.Run(t, config, cmd)
}

func TestTheCommand(t *testing.T) {
	nvcctest.Find(t)
	c := build(t)
	for name, test := range map[string]func(*testing.T){
		"two devices":            c.testTwoDevices,
		"short work":             c.testShortWork,
		"verify":                 c.testVerify,
		"messages":               c.testMessages,
		"a failure at each call": c.testFailures,
		"doctor":                 c.testDoctor,
	} {
		t.Run(name, test)
	}
}

func (c command) testTwoDevices(t *testing.T) {
	const solve = "solve --json --prune parent --all"
	r := c.run(t, standin.Config{Archs: []int{80, 90}}, easy15, solve, "BPIDA_GPU_AFTER=0")
	const counts = `{"bound":43,"generated":89247},{"bound":45,"generated":563365}]`
	bothWorked := r.ExitCode == 0 && r.Err() == nil && !slices.Contains(r.Launches, 0)
	if !bothWorked || !strings.Contains(r.Stdout, counts) || !strings.Contains(r.Stdout, `"backend":"cuda"`) {
		t.Errorf("%v, launches %v\n%s%s", r.Err(), r.Launches, r.Stdout, r.Stderr)
	}
}

func (c command) testShortWork(t *testing.T) {
	r := c.run(t, standin.Config{}, easy8, "solve --json", "BPIDA_GPU_AFTER=1h")
	// gorgonia starts the driver before main.
	calls := slices.DeleteFunc(r.Calls, func(call string) bool { return call == "cuInit" })
	if r.ExitCode != 0 || len(calls) > 0 || !strings.Contains(r.Stdout, `"backend":"cpu"`) {
		t.Errorf("calls %v\n%s%s", r.Calls, r.Stdout, r.Stderr)
	}
}

func (c command) testVerify(t *testing.T) {
	const verify = "verify tiles-3x3 --boards 4 --algorithm bpida"
	r := c.run(t, standin.Config{}, "", verify)
	if r.ExitCode != 0 || r.Err() != nil || !strings.Contains(r.Stdout, "bpida on cuda agrees") {
		t.Errorf("%v\n%s%s", r.Err(), r.Stdout, r.Stderr)
	}
	refusing := standin.Config{FailIn: "cuModuleLoadData", FailAt: 1, FailWith: 2}
	r = c.run(t, refusing, "", verify)
	onCPU := strings.Contains(r.Stdout, "on cpu") && strings.Contains(r.Stderr, "using the CPU")
	if r.ExitCode != 0 || r.Err() != nil || !onCPU {
		t.Errorf("auto with a GPU that is full: %v\n%s%s", r.Err(), r.Stdout, r.Stderr)
	}
}

func (c command) testMessages(t *testing.T) {
	for want, config := range map[string]standin.Config{
		"no NVIDIA GPU is visible": {NoDevice: true},
		"too old":                  {DriverVersion: 11040},
		"out of GPU memory":        {Memory: 1 << 16},
	} {
		r := c.run(t, config, easy8, "solve --backend cuda")
		if r.ExitCode != 1 || r.Err() != nil || !strings.Contains(r.Stderr, want) {
			t.Errorf("want %q: status %d, %v, %s", want, r.ExitCode, r.Err(), r.Stderr)
		}
	}
	r := c.run(t, standin.Config{NoDevice: true}, easy8, "solve --json", "BPIDA_GPU_AFTER=0")
	if r.ExitCode != 0 || !strings.Contains(r.Stdout, `"backend":"cpu"`) || strings.Contains(r.Stderr, "GPU") {
		t.Errorf("auto without a GPU: %s%s", r.Stdout, r.Stderr)
	}
}

// testFailures has each call fail in turn. Auto must answer all the same, and cuda must answer or say why not.
func (c command) testFailures(t *testing.T) {
	for _, backend := range []string{"auto", "cuda"} {
		solve := func(failAt int) standintest.Result {
			args := "solve --json --prune parent --backend " + backend
			return c.run(t, standin.Config{FailAt: failAt}, easy8, args, "BPIDA_GPU_AFTER=0")
		}
		calls := solve(0).Calls
		if !slices.Contains(calls, "cuLaunchKernel") {
			t.Fatal(calls)
		}
		for at, name := range calls {
			repeated := slices.Contains(calls[:at], name)
			if repeated && (backend == "cuda" || name == "cuDeviceGetAttribute") {
				continue
			}
			r := solve(at + 1)
			answered := r.ExitCode == 0 && strings.Contains(r.Stdout, `"cost":24`)
			explained := backend == "cuda" && r.ExitCode == 1 && matches(`bpida: .*CUDA error 999.*\n$`, r.Stderr)
			// A context that cannot be destroyed is left, whatever the program does.
			leaked := len(r.Leaks) > 0 && r.Injected != "cuCtxDestroy"
			if !answered && !explained || len(r.Violations) > 0 || leaked {
				t.Errorf("%s, call %d, %s: status %d, %v\n%s", backend, at+1, name, r.ExitCode, r.Err(), r.Stderr)
			}
		}
	}
}

func (c command) testDoctor(t *testing.T) {
	r := c.run(t, standin.Config{Archs: []int{35, 86}, DriverVersion: 12080}, "", "doctor --self-test")
	for _, want := range []string{
		`NVIDIA driver +for CUDA 12.8 `,
		`note +.*sm_35\) is too old`,
		`linked puzzles +stand-in sm_86 runs `,
		`ok +tiles-4x4 .*: bpida, bpida-paper, pfulllb, pstaticlb, psimple, sequential, transpositions on cuda`,
		`time  a 15-puzzle of .* nodes took [\d.]+ ms on stand-in sm_86`,
		`time  the estimate is [\d.]+ ms on one RTX 3070 with 2 SMs at 1.50 GHz`,
	} {
		if r.ExitCode != 0 || r.Err() != nil || !matches(want, r.Stdout) {
			t.Fatalf("want %q: status %d, %v\n%s%s", want, r.ExitCode, r.Err(), r.Stdout, r.Stderr)
		}
	}
	r = c.run(t, standin.Config{LostAt: []int{1}}, "", "doctor --self-test")
	if r.ExitCode != 1 || !matches(`FAIL  tiles-4x4 manhattan: bpida on cuda: .*CUDA error 999`, r.Stdout) {
		t.Errorf("with a GPU that fails: status %d\n%s", r.ExitCode, r.Stdout)
	}
}
