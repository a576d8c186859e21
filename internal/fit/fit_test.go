package fit

import (
	"math"
	"strings"
	"testing"
)

func TestTheSeriesEndsNearTheLimit(t *testing.T) {
	for memory, want := range map[uint64]string{
		1 << 20:        "",
		32 << 20:       "fit-28MiB",
		2e9:            "fit-32MiB fit-256MiB fit-1664MiB",
		4 << 30:        "fit-32MiB fit-256MiB fit-2GiB fit-3584MiB",
		8 << 30:        "fit-32MiB fit-256MiB fit-2GiB fit-7GiB",
		math.MaxUint64: "fit-32MiB fit-256MiB fit-2GiB fit-16GiB fit-128GiB fit-896GiB",
	} {
		var names []string
		for _, size := range Series(memory) {
			names = append(names, Name(size))
			if again, ok := Size(Name(size)); !ok || again != size {
				t.Errorf("%s is read as %d bytes", Name(size), again)
			}
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("within %d bytes: %s", memory, got)
		}
	}
}
