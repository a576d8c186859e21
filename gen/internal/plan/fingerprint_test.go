package plan

import (
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func TestNotationLeavesAFingerprintAlone(t *testing.T) {
	cube := testkit.Load(t, "cube2")
	renamed := testkit.Load(t, "cube2", `X = "x"`, `Tilt = "x"`)
	if Fingerprint(cube, "pdb-tiny") != Fingerprint(renamed, "pdb-tiny") {
		t.Error("an alias changed the fingerprint")
	}
}
