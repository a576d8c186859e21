package domains_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/testkit"
)

// accepted checks what a parser made of some text: a fault has a place, and a description prints to itself.
func accepted(t *testing.T, d *domains.Description, err error) {
	if err != nil {
		var fault *domains.Error
		if !errors.As(err, &fault) || fault.Line < 1 {
			t.Fatalf("a fault without a place: %v", err)
		}
		return
	}
	again, err := domains.Parse("again.toml", d.TOML())
	if err != nil || !slices.Equal(again.TOML(), d.TOML()) {
		t.Fatalf("%v\n%s", err, d.TOML())
	}
	for _, h := range d.Heuristics {
		if estimate := h.Estimate(d.Puzzle.Goal); estimate != 0 {
			t.Errorf("%s is %d at the goal", h.Name, estimate)
		}
	}
}

func FuzzDescriptions(f *testing.F) {
	for _, name := range []string{"tiles-2x2", "burnt-pancake-3", "topspin-5-3", "cube2"} {
		f.Add(testkit.Load(f, name).TOML())
		f.Add(testkit.Load(f, name).WithTables().TOML())
	}
	examples, err := filepath.Glob("examples/*.toml")
	testkit.Check(f, err)
	for _, path := range append(examples, "builtin/cube2.toml") {
		text, err := os.ReadFile(path)
		testkit.Check(f, err)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		d, err := domains.Parse("fuzz.toml", text)
		accepted(t, d, err)
	})
}

func FuzzTWS(f *testing.F) {
	f.Add([]byte(sampleText(f, "beads.tws")))
	f.Add([]byte(banned + "Illegal A 2 4"))
	f.Add([]byte(`Name n
Set A 3 2
Set B 2 1
Solved
A
1 1 2
0 1 0
End
Move R
A
2 3 1
1 1 0
B
2 1
End
Move U
A
2 1 3
End
`))
	f.Fuzz(func(t *testing.T, text []byte) {
		d, err := domains.ParseTWS("fuzz.tws", text)
		accepted(t, d, err)
	})
}

// isOutcome reports whether an error has the wanted text, or is nil where none is wanted.
func isOutcome(err error, want string) bool {
	if want == "" {
		return err == nil
	}
	return err != nil && strings.Contains(err.Error(), want)
}

func TestTextThatIsTooLargeOrInACodePage(t *testing.T) {
	plain := string(testkit.Load(t, "tiles-2x2").TOML())
	for _, c := range []struct{ text, want string }{
		{"# caf\xe9\r" + strings.ReplaceAll(plain, "\n", "\r"), ""},
		{strings.Replace(plain, "tiles", "caf\xe9", 1), "f.toml:2:12: the text is not UTF-8"},
		{plain + strings.Repeat("#", 4<<20), "at most 4 MiB"},
		{strings.Repeat("a = 1\n", 300_000), "f.toml:20001:1: a description may have at most 20000 keys"},
		{"a = " + strings.Repeat("[", 1<<21), "f.toml:1:"},
		{"a = " + strings.Repeat("{b=", 1<<19), "f.toml:1:"},
	} {
		if _, err := domains.Parse("f.toml", []byte(c.text)); !isOutcome(err, c.want) {
			t.Errorf("%.40q: got %v, want %q", c.text, err, c.want)
		}
	}
}
