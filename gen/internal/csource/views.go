package csource

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/runtime/kernel"
)

// fileView is what the template of a file sees.
type fileView struct {
	*plan.Plan
	Sources
	Block Entry
}

// moveView is what the template of a move sees.
type moveView struct {
	plan.Move
	Plan            *plan.Plan
	Operator, Phase int
	// Site is where the move leads.
	Site int
}

func newMoveView(f fileView, operator int) moveView {
	phase := f.Automaton.First[operator]
	return moveView{Move: f.Moves[operator], Plan: f.Plan, Operator: operator, Phase: phase, Site: f.SiteOf(phase)}
}

// stageView is what the template of a stage sees.
type stageView struct {
	plan.Stage
	Plan   *plan.Plan
	Number int
}

func newStageView(f fileView, number int) stageView {
	return stageView{Stage: f.Stages[number], Plan: f.Plan, Number: number}
}

// tableView is what the template of a lookup sees.
type tableView struct {
	plan.Table
	Number int
	// RowLength is not 0 if all lanes read one row of the table.
	RowLength int
}

// Tables lists the plan's lookups.
func (f fileView) Tables() (views []tableView) {
	for number, table := range f.Lookups {
		views = append(views, tableView{table, number, f.RowLength(table)})
	}
	return views
}

// Bits gives a table of zeros and ones as words.
func (t tableView) Bits() []string {
	words := make([]uint32, (len(t.Table)+31)/32)
	for i, entry := range t.Table {
		words[i/32] |= uint32(entry) << (i % 32)
	}
	spelt := make([]string, len(words))
	for i, word := range words {
		spelt[i] = fmt.Sprintf("%#x", word)
	}
	return spelt
}

// Layers gives a table of bytes in rows of 16, each but the first as its
// difference from the one before. An entry is the XOR of the rows up to its own.
func (t tableView) Layers() (layers [][]int) {
	previous := make([]int, 16)
	for row := range slices.Chunk(t.Table, 16) {
		layer := slices.Clone(row)
		for i := range layer {
			layer[i] ^= previous[i]
		}
		layers = append(layers, layer)
		previous = row
	}
	return layers
}

// RowBytes gives a table of rows of bytes. The second 16 of a row are given as their difference from the first.
func (t tableView) RowBytes() []int {
	bytes := slices.Clone(t.Table)
	for i := range bytes {
		if i%t.RowLength >= 16 {
			bytes[i] ^= t.Table[i-16]
		}
	}
	return bytes
}

// feed is a span of phases whose nodes go through one operator into one phase.
type feed struct {
	kernel.Span
	Operator, Phase int
	// Closes is set on a phase's last feed.
	Closes bool
}

// Feeds lists each phase's sources in order. A phase with none gets an empty
// one, so that its place in a run is still written.
func (f fileView) Feeds() []feed {
	var feeds []feed
	for phase, spans := range f.Automaton.Sources() {
		if len(spans) == 0 {
			spans = []kernel.Span{{}}
		}
		for i, span := range spans {
			feeds = append(feeds, feed{span, f.Automaton.Phases[phase].Operator, phase, i == len(spans)-1})
		}
	}
	return feeds
}

// Orders lists, for every mask, its lanes, lowest first. It stands in for a compress instruction.
func (e Entry) Orders() [][]int {
	orders := make([][]int, 1<<e.Lanes)
	for mask := range orders {
		for lane := range e.Lanes {
			if mask>>lane&1 == 1 {
				orders[mask] = append(orders[mask], lane)
			}
		}
	}
	return orders
}
