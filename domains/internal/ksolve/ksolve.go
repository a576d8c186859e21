// Package ksolve reads the files of the solvers ksolve and twsearch, whose formats share their core.
package ksolve

import (
	"maps"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// ReadTWS reads a definition as twsearch does.
func ReadTWS(text string) (*foreign.Definition, error) { return read(&reader{}, text) }

// ReadDef reads a definition as ksolve does: no name marks a rotation, and a move may twist
// a piece that has one orientation.
func ReadDef(text string) (*foreign.Definition, error) { return read(&reader{ksolve: true}, text) }

// reader makes a definition of the lines that are left.
type reader struct {
	foreign.Definition
	lines
	ksolve bool
	// table is nil until the solved state has been read.
	table *foreign.Table
	// algorithms has the text of each of the Moves that is made of others, by its place among them.
	algorithms map[int]foreign.Word
	bans       []ban
}

func read(r *reader, text string) (*foreign.Definition, error) {
	r.lines = splitLines(text)
	r.algorithms = map[int]foreign.Word{}
	for len(r.lines) > 0 {
		if err := r.statement(r.next()); err != nil {
			return nil, err
		}
	}
	if len(r.Moves) == 0 {
		return nil, foreign.Word{At: len(strings.TrimSpace(text))}.Errorf("the definition has no Move")
	}
	if err := r.performAlgorithms(); err != nil {
		return nil, err
	}
	return &r.Definition, r.applyBans()
}

// stage is a part of the file.
type stage int

const (
	anywhere stage = iota
	beforeSolved
	afterSolved
)

// statement is a keyword's place in the file, and how to read on from its line.
type statement struct {
	// form has the words of the first line. After three dots any more may follow.
	form  string
	stage stage
	read  func(r *reader, line []foreign.Word) error
}

var statements = map[string]statement{
	"Name":               {"Name ...", anywhere, func(*reader, []foreign.Word) error { return nil }},
	"Set":                {"Set NAME PIECES ORIENTATIONS", beforeSolved, (*reader).set},
	"Solved":             {"Solved", beforeSolved, (*reader).solved},
	"StartState":         {"StartState", beforeSolved, (*reader).solved},
	"Move":               {"Move NAME", afterSolved, (*reader).move},
	"MoveTransformation": {"MoveTransformation NAME", afterSolved, (*reader).move},
	"MoveSequence":       {"MoveSequence NAME MOVE ...", afterSolved, (*reader).sequence},
	"MoveAlias":          {"MoveAlias NAME MOVE", afterSolved, (*reader).sequence},
	"Illegal":            {"Illegal SET SLOT PIECE ...", afterSolved, (*reader).illegal},
	"Ignore":             {"Ignore", anywhere, (*reader).ignore},
	"Multiplicators":     {"Multiplicators", anywhere, (*reader).obsolete},
	"ParallelMoves":      {"ParallelMoves", anywhere, (*reader).obsolete},
}

// refused says why no description can have each of these.
var refused = map[string]string{
	"Block":           "it bandages pieces together, and in bpida only the place of one blank can forbid a move",
	"ForbiddenPairs":  "in bpida any move may follow any other",
	"ForbiddenGroups": "in bpida any move may follow any other",
	"MoveLimits":      "in bpida a solution may use a move any number of times; --only leaves moves out",
}

func (r *reader) statement(line []foreign.Word) error {
	keyword := line[0]
	s, known := statements[keyword.Text]
	form, longer := strings.CutSuffix(s.form, "...")
	words := len(strings.Fields(form))
	solved := r.table != nil
	switch {
	case refused[keyword.Text] != "":
		return keyword.Errorf("%s is not supported: %s", keyword.Text, refused[keyword.Text])
	case !known:
		keywords := strings.Join(slices.Sorted(maps.Keys(statements)), ", ")
		return keyword.Errorf("%.40q is not supported; bpida reads %s", keyword.Text, keywords)
	case len(line) < words || len(line) > words && !longer:
		return keyword.Errorf("the line should read: %s", s.form)
	case s.stage == beforeSolved && solved || s.stage == afterSolved && !solved:
		return outOfPlace(keyword)
	}
	return s.read(r, line)
}

func outOfPlace(keyword foreign.Word) error {
	return keyword.Errorf("%s is out of place: each Set comes first, then Solved, then each Move", keyword.Text)
}

func (r *reader) set(line []foreign.Word) error {
	cells, err := number(line[2], 1, model.MaxCells-1)
	if err != nil {
		return err
	}
	orientations, err := number(line[3], 1, foreign.MaxOrientations)
	if err != nil {
		return err
	}
	return r.AddSet(line[1], cells, orientations)
}

// baseOf is the number from which a block with some keyword counts pieces.
func baseOf(keyword string) int {
	if slices.Contains([]string{"startstate", "scramblestate", "movetransformation"}, strings.ToLower(keyword)) {
		return 0
	}
	return 1
}

func (r *reader) solved(line []foreign.Word) error {
	keyword := line[0]
	kinds := r.Puzzle.Kinds
	if kinds == nil {
		return outOfPlace(keyword)
	}
	sets, err := r.states(keyword, kinds, baseOf(keyword.Text))
	if err != nil {
		return err
	}
	for k, set := range sets {
		if slices.ContainsFunc(set.Slots, func(slot foreign.Slot) bool { return slot.Any }) {
			const fault = "the wildcard ? is not for the solved pieces; give those that do not matter one label"
			return set.Name.Errorf(fault)
		}
		if set.Slots == nil {
			sets[k].Slots = distinctPieces(kinds[k])
		}
	}
	r.table = foreign.NewTable(kinds)
	return r.SetSolved(keyword, sets)
}

// distinctPieces is what the solved state means by leaving a set out.
func distinctPieces(kind model.Kind) (slots []foreign.Slot) {
	for i := range kind.Cells {
		slots = append(slots, foreign.Slot{Label: i + 1, Modulus: kind.Orientations})
	}
	return slots
}

// ignore reads what scrambles may leave open. Here they may leave anything open, so only its form is checked.
func (r *reader) ignore(line []foreign.Word) error {
	chunks, err := r.block(line[0], r.Puzzle.Kinds)
	if err != nil {
		return err
	}
	for _, c := range chunks {
		for _, word := range slices.Concat(c.labels, c.twists) {
			if _, err := number(word, 0, 1); err != nil {
				return err
			}
		}
	}
	r.Notef(line[0], "as in ksolve+, Ignore by itself ignores nothing: a scramble says with ? what does not matter")
	return nil
}

// obsolete reads a block that ksolve+ has no use for either.
func (r *reader) obsolete(line []foreign.Word) error {
	keyword := line[0]
	for len(r.lines) > 0 {
		if r.next()[0].Text == "End" {
			r.Notef(keyword, "as in ksolve+, %s is passed over: every power of a move is a move", keyword.Text)
			return nil
		}
	}
	return keyword.Errorf("the block has no End")
}
