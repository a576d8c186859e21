package driver

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/internal/simulator/standin"
	"github.com/bpida/bpida/runtime/internal/simulator/standin/standintest"
)

func TestOpenSaysWhatToDo(t *testing.T) {
	for name, c := range map[string]struct {
		config standin.Config
		is     error
		want   string
	}{
		"no device": {
			standin.Config{NoDevice: true}, ErrNoDevice,
			"nvidia-smi .* CUDA_VISIBLE_DEVICES .* --backend cpu",
		},
		"old driver": {
			standin.Config{DriverVersion: 11080}, nil,
			"too old: it supports CUDA 11.8 and bpida needs CUDA 12; update",
		},
		"mismatch": {
			standin.Config{FailIn: "cuInit", FailAt: 1, FailWith: 803}, nil,
			"restart after a driver update",
		},
		"taken": {
			standin.Config{FailIn: "cuCtxCreate", FailAt: 1, FailWith: 46}, nil,
			`^GPU 0 \(stand-in sm_86\): .*CUDA error 46 .*compute mode`,
		},
		"old card": {
			standin.Config{Archs: []int{35}}, nil,
			`^GPU 0 \(stand-in sm_35\) is too old: .* need sm_70`,
		},
		"full": {
			standin.Config{FailIn: "cuCtxCreate", FailAt: 1, FailWith: 2}, device.ErrOutOfMemory,
			"close other programs",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if report, done := standintest.Rerun(t, c.config); done {
				check(t, report.Err())
				return
			}
			devices, err := Open(noneLeftOut(t))
			expect(t, err, c.want)
			if devices != nil || c.is != nil && !errors.Is(err, c.is) {
				t.Errorf("got %v, %v", devices, err)
			}
		})
	}
}

func TestCardsThatCannotBeUsedAreLeftOut(t *testing.T) {
	config := standin.Config{Archs: []int{35, 80, 86}, FailIn: "cuCtxCreate", FailAt: 1, FailWith: 46}
	if report, done := standintest.Rerun(t, config); done {
		check(t, report.Err())
		return
	}
	var leftOut error
	devices, err := Open(func(err error) { leftOut = errors.Join(leftOut, err) })
	check(t, err)
	expect(t, leftOut, `^GPU 0 .* too old.*\nGPU 1 .* compute mode.*$`)
	if len(devices) != 1 || devices[0].Info().Arch != 86 {
		t.Errorf("opened %v", devices)
	}
	check(t, closeAll(devices))
}

// A size that lost its upper half on the way would be small enough to fit.
func TestSizesBeyond32Bits(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{Memory: 6 << 30, Free: []uint64{4<<30 + 8}}); done {
		check(t, report.Err())
		return
	}
	d := openFirst(t)
	_, err := d.Alloc(4<<30 + 16)
	expect(t, err, "with 4096 of 6144 MiB free")
	_, err = d.Alloc(4<<30 + 8)
	check(t, err)
}

func TestOutOfMemory(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{Memory: 8 << 20}); done {
		check(t, report.Err())
		return
	}
	d := openFirst(t)
	first, err := d.Alloc(5 << 20)
	check(t, err)
	_, err = d.Alloc(4 << 20)
	expect(t, err, "4194304 bytes: out of GPU memory: .*3 of 8 MiB free.* close other programs")
	if !errors.Is(err, device.ErrOutOfMemory) {
		t.Errorf("%v is not ErrOutOfMemory", err)
	}
	check(t, d.Free(first))
	_, err = d.Alloc(8 << 20)
	check(t, err)
}

func TestCodeThatDoesNotLoad(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{Archs: []int{80}}); done {
		check(t, report.Err())
		if report.Reclaimed != nil {
			t.Errorf("left loaded: %v", report.Reclaimed)
		}
		return
	}
	d := openFirst(t)
	good := compiled(t, 80)
	for _, c := range []struct {
		image        []byte
		kernel, want string
	}{
		{compiled(t, 75).Cubin, "mirror", "compiled for sm_75 and this GPU is sm_80; .* --embed sm_80"},
		{good.Cubin, "absent", `kernel absent: .*no kernel of that name`},
		{good.Cubin[:len(good.Cubin)/2], "mirror", "cut short"},
		{[]byte(strings.Replace(string(good.PTX), "sm_80", "sm_90", 1)), "mirror", "INVALID_PTX.*compile it again"},
		{nil, "mirror", "INVALID_IMAGE.*compile it again"},
	} {
		_, err := d.Load(c.image, c.kernel)
		expect(t, err, c.want)
	}
}

func TestCodeNewerThanTheDriver(t *testing.T) {
	if strings.HasPrefix(nvcctest.Find(t).Version, "12.") {
		t.Skip("no supported driver is older than this nvcc")
	}
	if report, done := standintest.Rerun(t, standin.Config{DriverVersion: 12040}); done {
		check(t, report.Err())
		return
	}
	d := openFirst(t)
	output := compiled(t, 80)
	const advice = `too old: it supports CUDA 12.4 and the kernel needs CUDA 1\d; update .* nvcc of CUDA 12`
	expect(t, mirror(d, output.Cubin), advice)
	expect(t, mirror(d, output.PTX), "CUDA error 222 .*: the driver is too old")
}

func TestFaultSpoilsOnlyItsOwnDevice(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{Archs: []int{80, 80}}); done {
		if len(report.Faults) != 1 || report.Violations != nil || report.Leaks != nil ||
			!slices.Equal(report.Reclaimed, []string{"8 bytes on GPU 0", "module on GPU 0"}) {
			t.Errorf("%+v", report)
		}
		return
	}
	devices, err := Open(noneLeftOut(t))
	check(t, err)
	cubin := compiled(t, 80).Cubin
	kernel, err := devices[0].Load(cubin, "mirror")
	check(t, err)
	short, err := devices[0].Alloc(8)
	check(t, err)
	err = kernel.Launch(device.Launch{Blocks: 1, Threads: 32, SharedBytes: 256, Arguments: []uint64{uint64(short), 0}})
	expect(t, err, "running kernel mirror .* faulted; --backend sim")
	expect(t, devices[0].Free(short), "faulted")
	check(t, errors.Join(mirror(devices[1], cubin), closeAll(devices)))
}

// None of these may reach the driver, where a stale handle is undefined behaviour.
func TestMisuseIsRefused(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{}); done {
		check(t, report.Err())
		return
	}
	d := openFirst(t)
	kernel, err := d.Load(compiled(t, 80).Cubin, "mirror")
	check(t, err)
	_, err = d.Alloc(-1)
	expect(t, err, "must be positive")
	check(t, errors.Join(d.Upload(0, nil), d.Download(nil, 0)))
	expect(t, kernel.Launch(device.Launch{Blocks: 1<<32 + 1, Threads: 32}), "1 to 2147483647 blocks")
	expect(t, kernel.Launch(device.Launch{Blocks: 1, Threads: 1025}), "1 to 1024 threads")
	_, err = kernel.Resident(32, 49153)
	expect(t, err, "up to 49152 bytes")
	check(t, kernel.Unload())
	expect(t, kernel.Unload(), "is unloaded")
	expect(t, kernel.Launch(device.Launch{Blocks: 1, Threads: 32}), "is unloaded")
	check(t, d.Close())
	_, err = d.Alloc(8)
	expect(t, err, "is closed")
}
