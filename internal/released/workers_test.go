package released

import (
	"path/filepath"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// A worker and a coordinator that speak different versions both hear of it, whichever is the newer.
func testWorkers(t *testing.T, v versions) {
	d := newDesk(t)
	writeFile(t, d.dir, "boards.txt", "13 5 4 10 9 12 8 14 2 3 7 1 0 15 11 6")
	boards := filepath.Join(d.dir, "boards.txt")
	for coordinator, worker := range map[string]string{v.today: v.released, v.released: v.today} {
		url := testkit.StartServer(t).URL()
		solving := testkit.Start(t, nil, coordinator, "solve", "--cluster", url, boards)
		working := testkit.Start(t, nil, worker, "worker", "--cluster", url)
		solving.Stderr.Await(t, "upgrade")
		working.Stderr.Await(t, "the coordinator speaks version")
	}
}
