package notation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/model"
)

const (
	opening    = "[({"
	closing    = "])}"
	separators = `,;|/="'“”‘’` + opening + closing
	blanks     = "_xX.-*"
	digits     = "0123456789"
)

func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// isNumber reports whether a word is digits and nothing else.
func isNumber(word string) bool { return word != "" && strings.Trim(word, digits) == "" }

func separates(r rune) bool {
	if isDigit(r) {
		return false
	}
	drawsBox := '─' <= r && r < '■'
	return isSpace(r) || drawsBox || strings.ContainsRune(separators, r)
}

// split gives the words of a board.
func split(text string) []string { return strings.FieldsFunc(text, separates) }

// parseCell reads a piece and its twist: 5, -5 for one that is flipped, 5:2, or a sign for the blank.
func parseCell(word string) (piece, twist int, ok bool) {
	if isBlankSign(word) {
		return model.Blank, 0, true
	}
	number, turns, twisted := strings.Cut(strings.Replace(word, "−", "-", 1), ":")
	piece, err := strconv.Atoi(number)
	switch {
	case err != nil:
		piece, ok = parseWhole(number)
		return piece, 0, ok && !twisted
	case twisted:
		twist, err = strconv.Atoi(turns)
		return piece, twist, err == nil
	case piece < 0:
		return -piece, 1, true
	}
	return piece, 0, true
}

func isBlankSign(word string) bool {
	sign := word[:1]
	if strings.Contains(blanks, sign) {
		return strings.Trim(word, sign) == ""
	}
	return !isDigit(rune(word[0])) && slices.Contains(nothings, word)
}

// nothings are what programs print for a cell without a value.
var nothings = []string{"null", "NULL", "None", "nil", "NaN", "nan"}

// parseWhole reads a whole number as numerical libraries write it: 8.0 or 8E+00.
func parseWhole(word string) (int, bool) {
	if !strings.ContainsAny(word, ".eE") || strings.HasSuffix(word, ".") {
		return 0, false
	}
	value, err := strconv.ParseFloat(word, 64)
	return int(value), err == nil && value == math.Trunc(value) && value >= 0 && value < 1e9
}

func isCell(word string) bool {
	_, _, ok := parseCell(word)
	return ok
}

// isIndex reports whether a word is marked as a line's number, as in "7." or "7:".
func isIndex(word string) bool {
	number := strings.TrimRight(word, ".:)")
	return len(number) == len(word)-1 && isNumber(number)
}

// parseCells keeps a minus sign unless pieces can be flipped.
func parseCells(words []string, flips bool) (pieces, twists []int, err error) {
	numbers := make([]int, 2*len(words))
	pieces, twists = numbers[:len(words)], numbers[len(words):]
	for i, word := range words {
		piece, twist, ok := parseCell(word)
		if !ok {
			return nil, nil, fmt.Errorf("%.24q is not a piece's number", word)
		}
		if !flips && twist == 1 && !strings.Contains(word, ":") {
			pieces[i] = -piece
			continue
		}
		pieces[i] = piece
		twists[i] = twist
	}
	return pieces, twists, nil
}

// parseState reads the words of a board as a state of the puzzle.
func parseState(words []string, p *model.Puzzle) (model.State, error) {
	pieces, twists, err := parseCells(words, p.Turns() > 1)
	if err != nil {
		return nil, err
	}
	return p.NewState(pieces, twists)
}

// arePermutation reports whether the words are the numbers from 0 up, each once.
func arePermutation(words []string) bool { return distinctBelow(words, len(words)) }

// distinctBelow reports whether the words are different tiles, all below a limit.
func distinctBelow(words []string, limit int) bool {
	var seen [model.MaxCells]bool
	for _, word := range words {
		piece, twist, ok := parseCell(word)
		if !ok || twist != 0 || piece < 0 || piece >= min(limit, len(seen)) || seen[piece] {
			return false
		}
		seen[piece] = true
	}
	return true
}
