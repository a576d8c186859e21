package kernel

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// ISAs lists every instruction set, fastest first.
func ISAs() []ISA { return []ISA{AVX512, AVX2, NEON, Portable, Go} }

// Supported reports whether this processor and its system can run the instruction set.
func (isa ISA) Supported() bool {
	switch isa {
	case AVX512:
		return cpu.X86.HasAVX512F && cpu.X86.HasPOPCNT
	case AVX2:
		return cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT
	case NEON:
		return runtime.GOARCH == "arm64"
	default:
		return isa == Portable || isa == Go
	}
}
