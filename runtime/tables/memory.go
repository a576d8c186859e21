package tables

import (
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// DefaultMemory is half of what the machine, its container or its batch job has, and at most 8 GiB.
func DefaultMemory() uint64 { return min(8<<30, installed()/2) }

var installed = sync.OnceValue(installedMemory)

func installedMemory() uint64 {
	const modestLaptop = 8 << 30
	memory, err := memlimit.FromSystem()
	if err != nil {
		memory = modestLaptop
	}
	// This is the least limit of the process's control group, and of all those above it.
	if limit, err := memlimit.FromCgroup(); err == nil && limit > 0 {
		return min(memory, limit)
	}
	return memory
}
