package domains

import (
	"reflect"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// withMoves is the description for its puzzle with other operators.
func (d *Description) withMoves(p model.Puzzle) *Description {
	changed := *d
	changed.Puzzle = p
	if len(d.Heuristics) > 0 && reflect.DeepEqual(p.Operators, d.Puzzle.Operators) {
		return &changed
	}
	changed.Puzzle = estimated(p)
	changed.Heuristics = nil
	if !d.hasOnlyDefaults() {
		changed.keepProven(d.Heuristics)
	}
	// What needs no table is usually made for all the moves, and knows little of a puzzle that has few of them.
	muchChanged := 2*len(p.Operators) <= len(d.Puzzle.Operators) || slidesSeveral(&p)
	switch {
	case len(changed.Heuristics) == 0:
		changed.defineUsual()
	case muchChanged && !slices.ContainsFunc(changed.Heuristics, hasTables):
		changed.addTables()
	}
	changed.Puzzle = p
	return &changed
}

func hasTables(h Heuristic) bool { return len(h.Patterns) > 0 }

// defineUsual is defineDefaults, but for the sliding puzzles for which better heuristics are known.
func (d *Description) defineUsual() {
	p := &d.Puzzle
	if slidesSeveral(p) || ignoresManyTiles(p) {
		d.defineMultiTile()
		return
	}
	if p.Sliding() {
		builtIn, err := Tiles(p.Width, p.Height())
		if err == nil && sameRules(&builtIn.Puzzle, p) {
			d.Heuristics = builtIn.Heuristics
			return
		}
	}
	d.defineDefaults()
}

func sameRules(a, b *model.Puzzle) bool {
	renamed := *a
	renamed.Name = b.Name
	renamed.Notation = b.Notation
	return reflect.DeepEqual(&renamed, b)
}

// hasOnlyDefaults reports whether the description has no heuristic but those that were chosen for it.
func (d *Description) hasOnlyDefaults() bool {
	sameAs := func(define func(*Description)) bool {
		chosen := &Description{Puzzle: estimated(d.Puzzle)}
		define(chosen)
		same := func(a, b Heuristic) bool { return reflect.DeepEqual(a.definition, b.definition) }
		return slices.EqualFunc(chosen.Heuristics, d.Heuristics, same)
	}
	return sameAs((*Description).defineUsual) || sameAs((*Description).defineDefaults)
}

// keepProven defines again those of another puzzle's heuristics that hold for this one.
func (d *Description) keepProven(heuristics []Heuristic) {
	for _, h := range heuristics {
		listsBlank := slices.Contains(slices.Concat(h.definition.patterns...), model.Blank)
		if !listsBlank || mayListBlank(&d.Puzzle) {
			_ = d.define(h.definition) // One that fails is dropped.
		}
	}
}

// mayListBlank reports whether a pattern may have piece 0. The tables of a sliding puzzle follow the blank unasked,
// which serves unless the goal leaves tiles open.
func mayListBlank(p *model.Puzzle) bool { return !p.Sliding() || p.Targets != nil && !p.PlainSlides() }

// addTables adds the usual pattern databases, each backed by the first heuristic, so that none is weaker than that.
func (d *Description) addTables() {
	usual := &Description{Puzzle: d.Puzzle}
	usual.defineUsual()
	for _, h := range usual.Heuristics {
		if h.definition.kind != kindPatterns {
			continue
		}
		for _, def := range backedBy(d.Heuristics[0].Name, h.definition) {
			if d.find(def.name) >= 0 || len(d.Heuristics) == maxHeuristics || d.define(def) != nil {
				break
			}
		}
	}
}

// backedBy makes a heuristic the greater of itself and an earlier one. It keeps its name.
func backedBy(earlier string, def definition) []definition {
	both := definition{name: def.name, kind: kindMax, of: []string{earlier, def.name + ".tables"}}
	def.name += ".tables"
	return []definition{def, both}
}
