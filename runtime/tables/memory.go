package tables

import "sync"

// DefaultMemory is half of what the machine or its container has, and at most 8 GiB.
func DefaultMemory() uint64 { return min(8<<30, installed()/2) }

var installed = sync.OnceValue(installedMemory)
