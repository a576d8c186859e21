package filelock

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gofrs/flock"

	"github.com/bpida/bpida/internal/testkit"
)

func withoutLocks(t *testing.T) {
	before := systemLock
	t.Cleanup(func() { systemLock = before })
	systemLock = func(*flock.Flock) (bool, error) { return false, syscall.ENOLCK }
}

func TestOneHolderAtATime(t *testing.T) {
	takeTurns := func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "lock")
		release, err := Try(t.Context(), path)
		testkit.Check(t, err)
		time.Sleep(time.Minute)
		if _, err := Try(t.Context(), path); !errors.Is(err, ErrHeld) {
			t.Fatalf("a second holder got %v", err)
		}
		release, err = Take(t.Context(), path, release)
		testkit.Check(t, err)
		release()
		if _, err := os.Stat(path + ".held"); err == nil {
			t.Error("a claim was left")
		}
	}
	synctest.Test(t, takeTurns)
	withoutLocks(t)
	synctest.Test(t, takeTurns)
}

func TestTheClaimOfAProcessThatDiedIsTakenOver(t *testing.T) {
	withoutLocks(t)
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "lock")
		testkit.Check(t, os.WriteFile(path+".held", []byte("its last pulse"), 0o600))
		release, err := Try(t.Context(), path)
		testkit.Check(t, err)
		release()
	})
}

func TestAFolderThatIsMissingIsAnError(t *testing.T) {
	_, err := Try(t.Context(), filepath.Join(t.TempDir(), "absent", "lock"))
	if !errors.Is(err, fs.ErrNotExist) {
		t.Error(err)
	}
}
