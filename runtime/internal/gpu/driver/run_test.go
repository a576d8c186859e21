package driver

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/simulator/standin"
	"github.com/bpida/bpida/runtime/internal/simulator/standin/standintest"
)

// mirror takes the kernel of that name through every call of a device, and checks its answer.
func mirror(d device.Device, image []byte) (err error) {
	const blocks, threads, addend = 3, 64, 0x1234_0000_0005
	kernel, err := d.Load(image, "mirror")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, kernel.Unload()) }()
	if _, err := kernel.Resident(threads, 8*threads); err != nil {
		return err
	}
	var data []byte
	for i := range uint64(blocks * threads) {
		data = binary.LittleEndian.AppendUint64(data, i*i)
	}
	values, err := d.Alloc(len(data))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.Free(values)) }()
	if err := d.Upload(values, data); err != nil {
		return err
	}
	arguments := []uint64{uint64(values), addend}
	launch := device.Launch{Blocks: blocks, Threads: threads, SharedBytes: 8 * threads, Arguments: arguments}
	if err := kernel.Launch(launch); err != nil {
		return err
	}
	if err := d.Download(data, values); err != nil {
		return err
	}
	for i := range uint64(blocks * threads) {
		from := i ^ (threads - 1)
		if got := binary.LittleEndian.Uint64(data[8*i:]); got != from*from+addend {
			return fmt.Errorf("value %d is %#x", i, got)
		}
	}
	return nil
}

func TestTwoDevicesAtOnce(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{Archs: []int{75, 86}, Memory: 5 << 30}); done {
		check(t, report.Err())
		if !slices.Equal(report.Launches, []int{6, 6}) || report.Reclaimed != nil {
			t.Errorf("launches %v, reclaimed %v", report.Launches, report.Reclaimed)
		}
		return
	}
	devices, err := Open(noneLeftOut(t))
	check(t, err)
	// The limits are those of the CUDA programming guide's table.
	wanted := []device.Info{
		{Name: "stand-in sm_75", Arch: 75, BlocksPerSM: 16, ThreadsPerSM: 1024, SharedPerSM: 64 << 10},
		{Name: "stand-in sm_86", Arch: 86, BlocksPerSM: 16, ThreadsPerSM: 1536, SharedPerSM: 100 << 10},
	}
	var group errgroup.Group
	for i, want := range wanted {
		want.Driver = 13000
		want.KHz = 1_500_000
		want.Multiprocessors = 2
		want.RegistersPerSM = 65536
		want.SharedPerBlock = 48 << 10
		want.ThreadsPerBlock = 1024
		want.Memory = 5 << 30
		if got := devices[i].Info(); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
		output := compiled(t, []int{75, 80}[i]) // Code for sm_80 runs on sm_86.
		for range 3 {
			group.Go(func() error { return mirror(devices[i], output.Cubin) })
			group.Go(func() error { return mirror(devices[i], output.PTX) })
		}
	}
	check(t, errors.Join(group.Wait(), closeAll(devices)))
}

func TestResidentBlocks(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{}); done {
		check(t, report.Err())
		return
	}
	d := openFirst(t)
	cubin := compiled(t, 80).Cubin
	for _, c := range []struct {
		kernel                string
		threads, shared, want int
	}{
		{"mirror", 32, 0, 16}, {"mirror", 512, 0, 3}, {"mirror", 32, 40 << 10, 2},
		{"hungry", 512, 0, 1}, {"hungry", 1024, 0, 0}, {"bounded", 128, 0, 0},
	} {
		kernel, err := d.Load(cubin, c.kernel)
		check(t, err)
		if got, err := kernel.Resident(c.threads, c.shared); got != c.want || err != nil {
			t.Errorf("%+v: got %d, %v", c, got, err)
		}
	}
}

func TestFailureAtEachCall(t *testing.T) {
	if path := os.Getenv("DRIVER_TEST_CUBIN"); path != "" {
		cubin, err := os.ReadFile(path)
		check(t, err)
		var leftOut error
		devices, err := Open(func(err error) { leftOut = err })
		err = errors.Join(err, leftOut)
		for _, d := range devices {
			err = errors.Join(err, mirror(d, cubin))
		}
		fmt.Fprint(os.Stderr, errors.Join(err, closeAll(devices)))
		return
	}
	t.Setenv("DRIVER_TEST_CUBIN", strings.TrimSuffix(compiled(t, 80).SourcePath, ".cu")+".cubin")
	run := func(at, code int) standintest.Result {
		config := standin.Config{Archs: []int{80, 86}, FailAt: at, FailWith: code}
		return standintest.Run(t, config, exec.Command(os.Args[0], "-test.run=^TestFailureAtEachCall$"))
	}
	sound := run(0, 0)
	if sound.Stderr != "<nil>" || sound.Err() != nil || !slices.Equal(sound.Launches, []int{1, 1}) {
		t.Fatalf("without a failure: %+v", sound)
	}
	t.Logf("%d calls", len(sound.Calls))
	// 702 also leaves the context unusable, so that cleaning up fails too.
	for code, advice := range map[int]string{
		999: "CUDA error 999 (UNKNOWN): check the NVIDIA driver",
		702: "display watchdog",
	} {
		for i, name := range sound.Calls {
			result := run(i+1, code)
			want := advice
			if name == "cuDriverGetVersion" { // gorgonia drops this call's result.
				want = "asking the CUDA driver's version"
			}
			if name == "cuCtxDestroy" && len(result.Leaks) == 1 && strings.HasPrefix(result.Leaks[0], "context") {
				result.Leaks = nil // The driver itself refused to release it.
			}
			endedCleanly := result.ExitCode == 0 && result.Err() == nil
			if result.Injected != name || !endedCleanly || !strings.Contains(result.Stderr, want) {
				t.Errorf("error %d at call %d, %s: exit %d, report: %v\n%s",
					code, i+1, name, result.ExitCode, result.Err(), result.Stderr)
			}
		}
	}
}
