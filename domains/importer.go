package domains

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// importer completes the puzzle of another solver's definition, and places its faults in that solver's file.
type importer struct {
	reader
	*foreign.Definition
	// searched are the operators so far, and spare the moves that are not to be any.
	searched []placed
	spare    []foreign.Move
}

func (im *importer) assemble() {
	p := &im.Puzzle
	p.Name = "puzzle"
	file := im.source.file
	if base := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)); isName(base) {
		p.Name = base
	}
	for _, set := range im.Sets {
		if !isName(set.Text) {
			im.failAt(set.At, "a name "+nameRule)
		}
	}
	for _, step := range []func(){im.addMoves, im.addGuards, im.setOperators, im.addNotation, im.noteMetric} {
		if len(im.faults) == 0 {
			step()
		}
	}
}

func (im *importer) addMoves() {
	for _, move := range im.Moves {
		switch {
		case move.Role == foreign.Rule:
			im.addRule(move)
		case im.isPowerOfAnother(move):
		case move.Role != foreign.Turn || len(move.Moved()) == 0 || im.OpenMetric && im.repeats(move):
			im.spare = append(im.spare, move)
		default:
			im.addPowers(move)
		}
		if len(im.searched) > maxOperators {
			im.failAt(move.At, fmt.Sprintf("more than %d operators, the limit", maxOperators))
		}
		if len(im.faults) > 0 {
			return
		}
	}
}

// doesAs reports whether two moves that were made alike do the same, whatever their guards.
func doesAs(a, b model.Operator) bool {
	return slices.EqualFunc(a.Cycles, b.Cycles, slices.Equal) && slices.Equal(a.Twists, b.Twists)
}

// repeats reports whether an operator does the same as a move.
func (im *importer) repeats(move foreign.Move) bool {
	return slices.ContainsFunc(im.searched, func(o placed) bool { return doesAs(o.Operator, move.Operator) })
}

// isPowerOfAnother reports whether a turn is one that another brings along, under the same name, as R does R'.
func (im *importer) isPowerOfAnother(move foreign.Move) bool {
	isMove := func(o model.Operator) bool { return o.Name == move.Name && doesAs(o, move.Operator) }
	bringsIt := func(base foreign.Move) bool {
		mayBeBase := base.Role == foreign.Turn && base.Name != move.Name && strings.HasPrefix(move.Name, base.Name)
		return mayBeBase && slices.ContainsFunc(derive(base.Operator, derivePowers), isMove)
	}
	return move.Role == foreign.Turn && !im.OpenMetric && slices.ContainsFunc(im.Moves, bringsIt)
}

func (im *importer) addPowers(move foreign.Move) {
	if !isName(move.Name) {
		im.failAt(move.At, "a name "+nameRule)
		return
	}
	family, err := checkedFamily(move.Operator, derivePowers, &im.Puzzle)
	if err != nil {
		im.failAt(move.At, err.Error())
	}
	for _, o := range family {
		at := slices.IndexFunc(im.searched, func(known placed) bool { return known.Name == o.Name })
		switch {
		case at < 0:
			im.searched = append(im.searched, placed{o, &value{offset: move.At}})
		case !doesAs(im.searched[at].Operator, o):
			im.failAt(move.At, fmt.Sprintf("%q already names a move or one of its powers", o.Name))
			return
		}
	}
	if len(im.searched) > maxBranching {
		const tooMany = "with the powers of this move there are more than %d moves, the limit"
		im.failAt(move.At, fmt.Sprintf(tooMany, maxBranching))
	}
}

// addRule renames a rule whose label is no name, or would not tell it from another rule that applies with it.
func (im *importer) addRule(move foreign.Move) {
	o := move.Operator
	clashes := func(other placed) bool {
		together := o.Guard == other.Guard || min(o.Guard, other.Guard) == model.NoGuard
		return together && other.Name == o.Name
	}
	stem := o.Name
	if !isName(stem + ".0000") {
		stem = "rule"
	}
	for number := len(im.searched) + 1; !isName(o.Name) || slices.ContainsFunc(im.searched, clashes); number++ {
		o.Name = fmt.Sprint(stem, ".", number)
	}
	if o.Name != move.Name {
		const renamed = "the rule is called %s, as the label %.64q is taken or is not a name"
		im.Notef(foreign.Word{At: move.At}, renamed, o.Name, move.Name)
	}
	im.searched = append(im.searched, placed{o, &value{offset: move.At}})
}

// addGuards repeats each operator for the cells that the blank can reach, but for those from which it
// would go to a barred one.
func (im *importer) addGuards() {
	if im.Barred == nil {
		im.searched = guardAll(im.searched)
		return
	}
	var guarded []placed
	sites := []int{im.Puzzle.Goal.BlankCell()}
	for i := 0; i < len(sites); i++ {
		for _, o := range im.searched {
			o.Guard = sites[i]
			to := o.Target()
			if slices.Contains(im.Barred, to) {
				continue
			}
			guarded = append(guarded, o)
			if !slices.Contains(sites, to) {
				sites = append(sites, to)
			}
		}
	}
	im.searched = guarded
}

func (im *importer) setOperators() {
	first := im.Moves[0].At
	switch {
	case len(im.searched) == 0:
		im.failAt(first, "the definition has no Move that a solution may use: each is idle, a rotation or illegal")
		return
	case len(im.searched) > maxOperators:
		im.failAt(first, fmt.Sprintf("more than %d operators, counting each cell of the blank apart", maxOperators))
		return
	}
	im.checkOperators(im.searched)
	p := &im.Puzzle
	for _, o := range im.searched {
		p.Operators = append(p.Operators, o.Operator)
	}
	if p.Guarded() {
		im.checkBlank(&value{offset: im.GoalAt}, p)
	}
}
