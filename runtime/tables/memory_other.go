//go:build !linux

package tables

// installedMemory assumes a modest laptop.
func installedMemory() uint64 { return 8 << 30 }
