package driver

import "fmt"

// result is a CUresult.
type result int32

const (
	success              result = 0
	invalidValue         result = 1
	outOfMemory          result = 2
	notInitialized       result = 3
	stubLibrary          result = 34
	needsNewerDriver     result = 36
	deviceUnavailable    result = 46
	noDevice             result = 100
	invalidImage         result = 200
	invalidContext       result = 201
	noBinaryForGPU       result = 209
	uncorrectableMemory  result = 214
	invalidPTX           result = 218
	noPTXCompiler        result = 221
	ptxTooNew            result = 222
	invalidHandle        result = 400
	notFound             result = 500
	illegalAddress       result = 700
	launchOutOfResources result = 701
	launchTimeout        result = 702
	failedAssertion      result = 710
	hardwareStackError   result = 714
	illegalInstruction   result = 715
	misalignedAddress    result = 716
	invalidAddressSpace  result = 717
	invalidPC            result = 718
	launchFailed         result = 719
	driverMismatch       result = 803
	compatNotSupported   result = 804
	unknown              result = 999
)

// resultNames follow CUDA_ERROR_ in cuda.h.
var resultNames = map[result]string{
	invalidValue:         "INVALID_VALUE",
	outOfMemory:          "OUT_OF_MEMORY",
	notInitialized:       "NOT_INITIALIZED",
	stubLibrary:          "STUB_LIBRARY",
	needsNewerDriver:     "CALL_REQUIRES_NEWER_DRIVER",
	deviceUnavailable:    "DEVICE_UNAVAILABLE",
	noDevice:             "NO_DEVICE",
	invalidImage:         "INVALID_IMAGE",
	invalidContext:       "INVALID_CONTEXT",
	noBinaryForGPU:       "NO_BINARY_FOR_GPU",
	uncorrectableMemory:  "ECC_UNCORRECTABLE",
	invalidPTX:           "INVALID_PTX",
	noPTXCompiler:        "JIT_COMPILER_NOT_FOUND",
	ptxTooNew:            "UNSUPPORTED_PTX_VERSION",
	invalidHandle:        "INVALID_HANDLE",
	notFound:             "NOT_FOUND",
	illegalAddress:       "ILLEGAL_ADDRESS",
	launchOutOfResources: "LAUNCH_OUT_OF_RESOURCES",
	launchTimeout:        "LAUNCH_TIMEOUT",
	failedAssertion:      "ASSERT",
	hardwareStackError:   "HARDWARE_STACK_ERROR",
	illegalInstruction:   "ILLEGAL_INSTRUCTION",
	misalignedAddress:    "MISALIGNED_ADDRESS",
	invalidAddressSpace:  "INVALID_ADDRESS_SPACE",
	invalidPC:            "INVALID_PC",
	launchFailed:         "LAUNCH_FAILED",
	driverMismatch:       "SYSTEM_DRIVER_MISMATCH",
	compatNotSupported:   "COMPAT_NOT_SUPPORTED_ON_DEVICE",
	unknown:              "UNKNOWN",
}

func (r result) Error() string {
	if name, known := resultNames[r]; known {
		return fmt.Sprintf("CUDA error %d (%s)", int(r), name)
	}
	return fmt.Sprintf("CUDA error %d", int(r))
}

// err is nil for success.
func (r result) err() error {
	if r == success {
		return nil
	}
	return r
}
