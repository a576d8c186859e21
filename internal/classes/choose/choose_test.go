package choose_test

import (
	"reflect"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes/choose"
	"github.com/bpida/bpida/internal/testkit"
)

// The best known table of this size has 9,930 classes of corners, 495 places for four edges, and 2,048 flips.
func checkCube(t *testing.T, p *model.Puzzle) {
	t.Helper()
	table := choose.Classes(p, 3<<30)
	got := []uint64{table.Count, table.Placements, table.Twists, uint64(table.Bits), uint64(len(table.Sides[0]))}
	if want := []uint64{9930, 495, 2048, 2, 3}; !reflect.DeepEqual(got, want) || !table.Inverse {
		t.Errorf("%v gives rows, placements, twists, bits and views of %v, want %v", table.Classes, got, want)
	}
}

func TestTheSpecialistsTableIsFoundForACube(t *testing.T) {
	t.Parallel()
	checkCube(t, &testkit.Load(t, "cube3").Puzzle)
}

func TestItIsFoundHoweverTwistsAreMeasured(t *testing.T) {
	t.Parallel()
	p := testkit.Load(t, "cube3").Puzzle
	gauge := func(cell int) int { return cell * cell / 3 }
	for i := range p.Operators {
		o := &p.Operators[i]
		for cell, twist := range o.Twists {
			to, _ := o.Image(cell)
			o.Twists[cell].By = (twist.By + gauge(to) + (twist.Of-1)*gauge(cell)) % twist.Of
		}
	}
	checkCube(t, &p)
}

func TestChoicesFitAndRepeat(t *testing.T) {
	t.Parallel()
	switches, _ := testkit.Switches(t, 24)
	for _, d := range []*domains.Description{
		testkit.Load(t, "topspin-12-4"), testkit.Load(t, "cube2"), testkit.Load(t, "burnt-pancake-10"), switches,
	} {
		const size = 1 << 20
		table := choose.Classes(&d.Puzzle, size)
		if table == nil || table.Bytes() > size || table.Bytes() < size/16 {
			t.Fatalf("%s gets %v", d.Puzzle.Name, table)
		}
		if again := choose.Classes(&d.Puzzle, size); !reflect.DeepEqual(again.Classes, table.Classes) {
			t.Errorf("%s gets %v, and then %v", d.Puzzle.Name, table.Classes, again.Classes)
		}
	}
}

func TestAPuzzleThatFitsIsKeptWhole(t *testing.T) {
	table := choose.Classes(&testkit.Load(t, "cube2").Puzzle, 16<<20)
	if states := table.Count * table.Placements * table.Twists; states != 3_674_160 || table.Inverse {
		t.Errorf("%v has %d states", table.Classes, states)
	}
}

func TestNothingFitsAFewBytes(t *testing.T) {
	if table := choose.Classes(&testkit.Load(t, "topspin-10-4").Puzzle, 100); table != nil {
		t.Errorf("%v has %d bytes", table.Classes, table.Bytes())
	}
}
