package domains

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Aim is one of a description's goals, and how to search for it.
type Aim struct {
	model.Aim
	// Served is the description to make kernels from. Aims share one wherever they can.
	Served *Description
}

// WithTargets is the description with other [model.Puzzle.Targets], or with none.
func (d *Description) WithTargets(targets []model.Target) (*Description, error) {
	if targets != nil && (len(targets) == 0 || len(targets) > model.MaxTargets) {
		return nil, fmt.Errorf("there are %d goals, and a puzzle may have from 1 to %d", len(targets), model.MaxTargets)
	}
	for i, target := range targets {
		if err := d.Puzzle.CheckTarget(target); err != nil {
			return nil, fmt.Errorf("goal %d does not fit %s: %w", i+1, d.Puzzle.Name, err)
		}
	}
	changed := *d
	changed.Puzzle.Targets = targets
	if !isSimple(&d.Puzzle) && !isSimple(&changed.Puzzle) {
		return &changed, nil
	}
	changed.Puzzle = estimated(changed.Puzzle)
	changed.inherit(d, func(def definition) definition { return def })
	changed.Puzzle.Targets = targets
	return &changed, nil
}

// Aims has one for each different goal. Without targets that is one, which d itself serves.
func (d *Description) Aims() (aims []Aim, err error) {
	own := d
	if d.Puzzle.Targets != nil && !isSimple(&d.Puzzle) {
		own, err = d.WithTargets(nil)
	}
	if err != nil {
		return nil, err
	}
	served := []*Description{own}
	for _, aim := range d.Puzzle.Aims() {
		at := slices.IndexFunc(served, func(other *Description) bool { return aim.ServedBy(&other.Puzzle) })
		if at < 0 {
			made, err := own.serving(&aim)
			if err != nil {
				return nil, err
			}
			at = len(served)
			served = append(served, made)
		}
		aims = append(aims, Aim{aim, served[at]})
	}
	return aims, nil
}

// Served lists the different descriptions of some aims.
func Served(aims []Aim) (served []*Description) {
	for _, aim := range aims {
		if !slices.Contains(served, aim.Served) {
			served = append(served, aim.Served)
		}
	}
	return served
}

func (d *Description) serving(aim *model.Aim) (*Description, error) {
	if aim.Puzzle.Targets == nil {
		return d.WithGoal(d.Puzzle.StandardGoal(aim.Puzzle.Goal))
	}
	made := *d
	made.Puzzle = aim.Puzzle
	made.inherit(d, func(def definition) definition { return def.merged(aim.Target) })
	return &made, nil
}

// isSimple reports whether a puzzle has one target, and is its own aim.
func isSimple(p *model.Puzzle) bool {
	if len(p.Targets) != 1 || !p.Solved(p.Goal) {
		return false
	}
	aim := p.Aims()[0].Puzzle
	hasSet := slices.ContainsFunc(p.Targets[0], func(w model.Wanted) bool { return len(w.Pieces) > 1 })
	return !hasSet && slices.Equal(aim.Goal, p.Goal) && slices.Equal(aim.Kinds, p.Kinds)
}

// estimated is the puzzle that a description's heuristics are for. They are for its Goal, unless it is simple.
// Each aim then makes its own from them.
func estimated(p model.Puzzle) model.Puzzle {
	if !isSimple(&p) {
		p.Targets = nil
	}
	return p
}

// inherit gives d heuristics after those of a description with another goal. What bpida chose for that one it chooses
// anew. It keeps the others that can be proven again.
func (d *Description) inherit(from *Description, adapt func(definition) definition) {
	d.Heuristics = nil
	own := from.ownDefinitions()
	if len(own) < len(from.Heuristics) {
		d.defineUsual()
	}
	for _, def := range own {
		// A table that is written out is for the pieces and twists that it was written for.
		fits := def.table == nil || slices.Equal(d.Puzzle.Goal, from.Puzzle.Goal)
		if fits && d.find(def.name) < 0 && len(d.Heuristics) < maxHeuristics {
			// One that fails here is lost for this goal, as is any that is built on it.
			_ = d.define(adapt(def))
		}
	}
	if len(d.Heuristics) == 0 {
		d.defineUsual()
	}
}

// ownDefinitions are those that the description would not have had by default, nor as a built-in one.
func (d *Description) ownDefinitions() (own []definition) {
	usual := &Description{Puzzle: estimated(d.Puzzle)}
	usual.defineUsual()
	usual.defineDefaults()
	for _, h := range d.Heuristics {
		isDefault := func(other Heuristic) bool { return reflect.DeepEqual(other.definition, h.definition) }
		if !slices.ContainsFunc(usual.Heuristics, isDefault) {
			own = append(own, h.definition)
		}
	}
	return own
}

// merged is the definition with only the pieces that a target names, as its aim calls them.
func (def definition) merged(target model.Target) definition {
	names := map[uint8]uint8{}
	for _, w := range target {
		for _, piece := range w.Pieces {
			names[piece] = w.Pieces[0]
		}
	}
	merge := func(pieces []uint8) (kept []uint8) {
		for _, piece := range pieces {
			if name, named := names[piece]; named && !slices.Contains(kept, name) {
				kept = append(kept, name)
			}
		}
		return kept
	}
	mergeEach := func(lists [][]uint8) (kept [][]uint8) {
		for _, pieces := range lists {
			if merged := merge(pieces); merged != nil {
				kept = append(kept, merged)
			}
		}
		return kept
	}
	def.pieces = merge(def.pieces)
	def.patterns = mergeEach(def.patterns)
	def.classes.Oriented = mergeEach(def.classes.Oriented)
	def.classes.Unoriented = mergeEach(def.classes.Unoriented)
	return def
}

// ignoresManyTiles reports whether a sliding puzzle's goal says nothing of over a quarter of the tiles. Most moves are
// then of those tiles, and additive tables would count none of them.
func ignoresManyTiles(p *model.Puzzle) bool {
	ignored := slices.DeleteFunc(p.Wanted(), func(w model.Wanted) bool { return w.Pieces != nil })
	return 4*len(ignored) > p.Cells() && p.EvenSlides() && !p.PlainSlides()
}
