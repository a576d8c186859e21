package ksolve

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// ban keeps a piece out of a cell.
type ban struct {
	keyword foreign.Word
	cell    int
	piece   uint8
}

func (r *reader) illegal(line []foreign.Word) error {
	keyword, name := line[0], line[1]
	k := findSet(r.Puzzle.Kinds, name.Text)
	if k < 0 {
		return name.Errorf("%.40q is not a set; %s", name.Text, foreign.ListSets(r.Puzzle.Kinds))
	}
	part := foreign.Parts(&r.Puzzle)[k]
	slot, err := number(line[2], 1, part.Cells)
	if err != nil {
		return err
	}
	for _, word := range line[3:] {
		label, err := number(word, 1, model.MaxCells-1)
		if err != nil {
			return err
		}
		piece, ok := part.Piece(label)
		if !ok {
			return word.Errorf("%s has no piece %d; Illegal counts them from 1", name.Text, label)
		}
		if part.Solved[slot-1] == piece {
			return keyword.Errorf("Illegal forbids the solved state")
		}
		r.bans = append(r.bans, ban{keyword, part.First + slot - 1, piece})
	}
	return nil
}

// applyBans expresses the bans. The model has no forbidden states, but its moves may depend on where one
// piece is, the blank. So the bans that can ever hold must all be on one piece, which becomes the blank.
func (r *reader) applyBans() error {
	if r.bans == nil {
		return nil
	}
	p := &r.Puzzle
	first := r.bans[0]
	bans := r.bansInReach()
	if len(bans) == 0 {
		r.Notef(first.keyword, "Illegal changes nothing: no moves lead from the solved state to one that it forbids")
		return nil
	}
	piece := bans[0].piece
	for _, b := range bans {
		if b.piece != piece || bytes.Count(p.Goal[:p.Cells()], []byte{piece}) > 1 {
			return b.keyword.Errorf("Illegal is not supported for several pieces, identical or not: " +
				"in bpida only the place of one piece can forbid a move")
		}
		r.Barred = append(r.Barred, b.cell)
	}
	home := slices.Index(p.Goal, piece)
	p.Goal[home] = model.Blank
	for _, target := range p.Targets {
		target[home].Pieces = []uint8{model.Blank}
	}
	p.Notation.PieceNames = []string{model.Blank: strconv.Itoa(int(piece))}
	r.Notef(bans[0].keyword, "Illegal makes piece %d the blank, printed as 0 or _, on whose place moves depend", piece)
	return nil
}

// bansInReach leaves out the bans on cells that no moves bring the piece to.
func (r *reader) bansInReach() []ban {
	free := r.Puzzle
	for _, move := range r.Moves {
		if move.Role == foreign.Turn {
			free.Operators = append(free.Operators, move.Operator)
		}
	}
	// reach has, by cell, the pieces that can come there.
	reach := make([][]uint8, free.Cells())
	for _, orbit := range free.Orbits() {
		var pieces []uint8
		for _, cell := range orbit {
			pieces = append(pieces, free.Goal[cell])
		}
		for _, cell := range orbit {
			reach[cell] = pieces
		}
	}
	return slices.DeleteFunc(r.bans, func(b ban) bool { return !slices.Contains(reach[b.cell], b.piece) })
}
