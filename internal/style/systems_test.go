package style

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/bpida/bpida/internal/testkit"
)

// Each system has files of its own. Checking their types takes seconds, where `make cross` takes minutes.
func TestTheCommandHasNoTypeErrorsOnOtherSystems(t *testing.T) {
	for _, platform := range []string{"darwin-arm64", "windows-amd64", "linux-arm64"} {
		system, processor, _ := strings.Cut(platform, "-")
		config := &packages.Config{
			Mode: packages.LoadAllSyntax &^ packages.NeedTypesInfo,
			Dir:  testkit.Root(t),
			Env:  append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor),
		}
		command, err := packages.Load(config, "./cmd/bpida")
		testkit.Check(t, err)
		if len(command) != 1 || packages.PrintErrors(command) > 0 {
			t.Errorf("the command does not compile for %s", platform)
		}
	}
}
