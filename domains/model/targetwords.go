package model

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// open is written for a piece or a twist that does not matter.
const open = "?"

// ParseTarget reads a word for each cell. Beside those of [Puzzle.Words] there are ? for any piece with any twist,
// 1+2+3 for any of those pieces, 5:? for any twist, ?:0 for any piece with that twist, and 5:1%2 for an odd twist.
func (p *Puzzle) ParseTarget(words []string) (Target, error) {
	t := make(Target, len(words))
	for cell, word := range words {
		var ok bool
		t[cell], ok = parseWanted(word)
		if !ok {
			return nil, fmt.Errorf("%.24q is not what a cell can hold, such as 5, 5:1, 5:?, 5:1%%2, 5+6 or ?", word)
		}
	}
	if err := p.CheckTarget(t); err != nil {
		return nil, err
	}
	return p.withModuli(t), nil
}

func parseWanted(word string) (w Wanted, ok bool) {
	pieces, twist, twisted := strings.Cut(word, ":")
	if flipped, found := strings.CutPrefix(word, "-"); found && !twisted {
		pieces, twist = flipped, "1"
		twisted = true
	}
	if pieces != open {
		for number := range strings.SplitSeq(pieces, "+") {
			piece, err := strconv.ParseUint(number, 10, 8)
			if err != nil {
				return w, false
			}
			w.Pieces = append(w.Pieces, uint8(piece))
		}
		slices.Sort(w.Pieces)
	}
	switch {
	case twist == open || !twisted && pieces == open:
		w.Modulus = 1
		return w, true
	case !twisted:
		return w, true
	}
	w.Twist, w.Modulus, ok = parseTwist(twist)
	return w, ok
}

func parseTwist(text string) (twist, modulus int, ok bool) {
	remainder, divisor, divided := strings.Cut(text, "%")
	twist, err := strconv.Atoi(remainder)
	if err != nil || !divided {
		return twist, 0, err == nil
	}
	modulus, err = strconv.Atoi(divisor)
	return twist, modulus, err == nil && modulus > 0
}

// TargetWords writes each cell of a target, as [Puzzle.ParseTarget] reads it.
func (p *Puzzle) TargetWords(t Target) []string {
	words := make([]string, len(t))
	for cell, w := range p.withModuli(t) {
		words[cell] = piecesWord(w.Pieces)
		switch whole := w.Modulus == p.Orientations(cell); {
		case w.Modulus == 1 && (whole || w.Pieces == nil):
		case w.Modulus == 1:
			words[cell] += ":" + open
		case !whole:
			words[cell] += fmt.Sprintf(":%d%%%d", w.Twist, w.Modulus)
		case w.Twist > 0 || w.Pieces == nil:
			words[cell] += fmt.Sprintf(":%d", w.Twist)
		}
	}
	return words
}

func piecesWord(pieces []uint8) string {
	if pieces == nil {
		return open
	}
	return strings.ReplaceAll(State(pieces).String(), " ", "+")
}
