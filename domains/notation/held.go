package notation

import (
	"cmp"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// TurnBack gives the rotations that bring the puzzle, as the board's scramble leaves it, back to how it was held at
// the start. [Board.Start] and so the board's solutions are for it held like that. It is empty if there is no need.
func (b Board) TurnBack(p *model.Puzzle) string {
	v, held := b.held(p)
	if v == nil || v.frames.isUpright(held) {
		return ""
	}
	return cmp.Or(strings.Join(v.frames.way(held, v.frames.upright), " "), "the scramble's rotations, undone")
}

// ReadAsHeld is [Style.Read] for moves that go on from the board's scramble, without turning the puzzle back.
func (b Board) ReadAsHeld(p *model.Puzzle, text string) ([]string, error) {
	start, err := b.Start(p)
	if err != nil {
		return nil, err
	}
	v, held := b.held(p)
	if v == nil {
		return b.style.Read(p, start, text)
	}
	v.use = solving
	v.first = held
	read, err := v.read(plainMoves(text), start)
	return read.moves, err
}

// held is the frame in which the board's scramble ends. The vocabulary is nil unless it could have turned the puzzle.
func (b Board) held(p *model.Puzzle) (*vocabulary, frame) {
	if b.scramble == "" || len(p.Notation.Rotations) == 0 {
		return nil, nil
	}
	v := newVocabulary(p, b.style)
	read, err := v.read(plainMoves(b.scramble), p.Goal)
	if err != nil {
		return nil, nil
	}
	return v, read.held
}
