// Package fit names the heuristics that are chosen for a size, such as fit-4GiB, and weighs them against others.
package fit

import (
	"fmt"
	"math/bits"
	"strings"

	"github.com/dustin/go-humanize"
)

// MostHeuristics is how many a description can have, with those that are chosen for it.
const MostHeuristics = 64

const (
	prefix = "fit-"
	// largest keeps the choosers' arithmetic far from overflowing.
	largest = 1 << 40
)

// Size is the bytes in a name, if that is of such a heuristic.
func Size(name string) (bytes uint64, ok bool) {
	size, ok := strings.CutPrefix(name, prefix)
	if !ok {
		return 0, false
	}
	bytes, err := humanize.ParseBytes(size)
	return bytes, err == nil && bytes > 0 && bytes <= largest
}

// Name spells a size in the largest unit that divides it, so that each size has one name.
func Name(bytes uint64) string {
	units := []string{"B", "KiB", "MiB", "GiB"}
	for len(units) > 1 && bytes%1024 == 0 {
		bytes /= 1024
		units = units[1:]
	}
	return fmt.Sprint(prefix, bytes, units[0])
}

// Standard is a heuristic's name as Name spells it. Any other stays as it is.
func Standard(name string) string {
	if bytes, ok := Size(name); ok {
		return Name(bytes)
	}
	return name
}

// Series is the sizes to choose among under a limit on memory, the smallest first. All but the last are
// the same for every limit, so that runs share tables. The last leaves an eighth for building and searching.
func Series(memory uint64) (sizes []uint64) {
	const smallest, ratio = 32 << 20, 8
	top := min(memory, largest) / 8 * 7
	if top < smallest/ratio {
		return nil
	}
	// Four binary digits make a short name, and one for limits that differ a little.
	dropped := bits.Len64(top) - 4
	top = top >> dropped << dropped
	for size := uint64(smallest); size < top/4*3; size *= ratio {
		sizes = append(sizes, size)
	}
	return append(sizes, top)
}
