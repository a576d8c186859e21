package driver

import (
	"errors"
	"fmt"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

const (
	checkDriver  = "check the NVIDIA driver with nvidia-smi"
	updateDriver = "update the NVIDIA driver"
	// OrUseTheCPU ends some messages. It is no advice to whoever is about to do so.
	OrUseTheCPU = "; or use --backend cpu"
)

// explain says what failed and, where the driver's result tells, what to do.
func explain(action string, err error) error {
	code, fromDriver := errors.AsType[result](err)
	switch {
	case !fromDriver:
		return fmt.Errorf("%s: %w", action, err)
	case code == noDevice:
		return fmt.Errorf("%w; check that nvidia-smi lists one, that CUDA_VISIBLE_DEVICES does not hide it, "+
			"and that a container was started with --gpus all%s", ErrNoDevice, OrUseTheCPU)
	case code == outOfMemory:
		return fmt.Errorf("%s: %w: %w; close other programs on the GPU (nvidia-smi lists them), "+
			"or choose smaller tables with --memory%s", action, device.ErrOutOfMemory, err, OrUseTheCPU)
	}
	return fmt.Errorf("%s: %w: %s", action, err, advice(code))
}

// advice says what to do about one of the driver's results.
func advice(code result) string {
	switch code {
	case stubLibrary:
		return "the libcuda.so.1 that was loaded is a stub, meant only for linking; " +
			"install the NVIDIA driver, and take any stubs folder out of LD_LIBRARY_PATH"
	case needsNewerDriver, ptxTooNew:
		return "the driver is too old for this code; " + updateDriver
	case driverMismatch, compatNotSupported:
		return "libcuda and the driver's kernel module differ in version; " +
			"restart after a driver update, and take any CUDA compat folder out of LD_LIBRARY_PATH"
	case deviceUnavailable:
		return "the GPU is taken or closed to computing; nvidia-smi shows its compute mode and who uses it"
	case noBinaryForGPU, invalidImage, invalidPTX:
		return "the driver refused the code; compile it again, for this GPU, with a toolkit no newer than the driver"
	case noPTXCompiler:
		return "the driver's compiler of PTX, libnvidia-ptxjitcompiler, is missing; install the whole driver"
	case notFound:
		return `the code has no kernel of that name; it must be declared extern "C"`
	case launchTimeout:
		return "the display watchdog ended the kernel; " +
			"use a GPU that drives no display (CUDA_VISIBLE_DEVICES), or give each launch less work"
	case launchOutOfResources:
		return "a block needs more registers than the GPU has; use fewer warps per block"
	case illegalAddress, misalignedAddress, illegalInstruction, invalidAddressSpace,
		invalidPC, hardwareStackError, failedAssertion, launchFailed:
		return "a kernel faulted; --backend sim or NVIDIA's compute-sanitizer can show where"
	case invalidValue, invalidHandle, invalidContext:
		return "the driver refused an argument, which is a bug in the caller"
	default:
		return checkDriver
	}
}

func tooOld(version device.Version, user string, major int) error {
	return fmt.Errorf("the NVIDIA driver is too old: it supports CUDA %v and %s needs CUDA %d; %s",
		version, user, major, updateDriver)
}
