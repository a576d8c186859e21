package domains_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/internal/testkit"
)

func TestClassesThatAreRefused(t *testing.T) {
	const oneWay, identical = "derive = \"powers\"|derive = \"none\"", "1, 2, 3|1, 1, 3"
	const distinctEdges = "[[9], [10], [11], [12], [13], [14], [15], [16], [17], [18], [19]]"
	for _, c := range []struct{ domain, edit, keys, line, message string }{
		{"tiles-3x3", "", "classes = [[1, 2]]", "kind", "for puzzles without a blank"},
		{"cube2", oneWay, "classes = [[2]]\ninverse = true", "inverse", "no operator undoes U"},
		{"cube2", identical, "classes = [[3]]\ninverse = true", "inverse", "only if no two pieces are identical"},
		{"cube2", "", "classes = [[1, 2]]\nunoriented = [[2]]", "unoriented", "piece 2 is in an earlier class too"},
		{"cube2", "", "classes = [[9]]", "classes", "the goal has no piece 9"},
		{"cube2", "", "classes = [[]]", "classes", "a class is empty"},
		{"cube2", "", "", "kind", "tell no two states apart"},
		{"cube2", "", "classes = [[1]]\nbits = 3", "bits", "bits must be 2 or 4"},
		{"cube2", "", "classes = [[1]]\nviews = 2", "views", "need symmetric = true"},
		{"cube2", "", "classes = [[1]]\nsymmetric = true\nviews = 17", "views", "from 1 to 16"},
		{"cube2", "", "classes = [[1]]\noffsets = [[2, 1]]", "offsets", "in no class that keeps its twist"},
		{"cube2", "", "classes = [[1]]\noffsets = [[1, 3]]", "offsets", "from 0 to 2"},
		{"cube2", "", "classes = [[1]]\noffsets = [[1, 1], [1, 2]]", "offsets", "two offsets"},
		{"cube3", "", "classes = " + distinctEdges, "kind", "can lie in more than"},
		{"cube3", "", "classes = [[1], [2], [3], [4], [5], [6]]\nunoriented = " + distinctEdges, "kind", "GiB"},
		{
			"cube2", "", "classes = [[1]]\n[[heuristics]]\nname = \"twice\"\nkind = \"sum\"\nof = [\"mine\", \"mine\"]",
			"kind = \"sum\"", "count every move",
		},
	} {
		text := string(testkit.Load(t, c.domain).TOML())
		if c.edit != "" {
			text = testkit.Edit(t, text, strings.Split(c.edit, "|")...)
		}
		text, _, _ = strings.Cut(text, "[[heuristics]]")
		text += "[[heuristics]]\nname = \"mine\"\nkind = \"classes\"\n" + c.keys
		line := 2 + strings.Count(text[:strings.LastIndex(text, "\n"+c.line)], "\n")
		_, err := domains.Parse("c.toml", []byte(text))
		place := fmt.Sprintf("c.toml:%d:", line)
		if err == nil || !strings.HasPrefix(err.Error(), place) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%q: %v; want line %d and %q", c.keys, err, line, c.message)
		}
	}
}

func TestClassesArePrintedBack(t *testing.T) {
	for seed := range uint64(20) {
		d, _ := testkit.SymmetricDescription(t, seed)
		again := testkit.Parse(t, string(d.TOML()))
		before, after := classes.Of(&d.Heuristics[0].Patterns[0]), classes.Of(&again.Heuristics[0].Patterns[0])
		if !bytes.Equal(again.TOML(), d.TOML()) || !reflect.DeepEqual(before.Classes, after.Classes) {
			t.Errorf("%+v is read back as %+v", before.Classes, after.Classes)
		}
	}
}

func TestClassesKeepTheirSymmetriesForAnotherGoal(t *testing.T) {
	d := testkit.CubeClasses(t)
	other, err := d.WithGoal(d.Puzzle.Walk(d.Puzzle.Goal, 30, rand.New(rand.NewPCG(1, 0))))
	testkit.Check(t, err)
	if got, want := other.Heuristics[0].Bytes(), d.Heuristics[0].Bytes(); got != want {
		t.Errorf("%d bytes, want %d", got, want)
	}
}

func TestPatternsBackUpATableThatIsBlindToManyPieces(t *testing.T) {
	for domain, tables := range map[string]int{"pancake-16": 2, "cube2": 1} {
		h, err := testkit.Load(t, domain).Heuristic("fit-2MiB")
		testkit.Check(t, err)
		if classes.Of(&h.Patterns[0]) == nil || min(len(h.Patterns), 2) != tables || h.Bytes() > 2<<20 {
			t.Errorf("%s has %d tables, of %d bytes", domain, len(h.Patterns), h.Bytes())
		}
	}
}
