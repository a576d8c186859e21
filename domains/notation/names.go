package notation

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// inNumbers replaces the names of a puzzle's pieces in a text by their numbers. The puzzle may be nil.
func inNumbers(text string, p *model.Puzzle) string {
	if p == nil || p.Notation.PieceNames == nil {
		return text
	}
	if opensBlock(text) || opensSetting(text) || patternStart.MatchString(text) {
		return text
	}
	words := split(text)
	numbered := hasOwnNumbers(words, p)
	var out strings.Builder
	for _, word := range words {
		var gap string
		gap, text, _ = strings.Cut(text, word)
		sign, name, twist := cellParts(word, p)
		if piece := namedPiece(name, p); piece >= 0 && (!numbered || !isNumber(name)) {
			word = numberedCell(sign, piece, twist)
		}
		out.WriteString(gap + word)
	}
	return out.String() + text
}

// cellParts cuts a word into any minus sign, a name or number, and any twist with its colon.
func cellParts(word string, p *model.Puzzle) (sign, name, twist string) {
	if p.Turns() == 1 || namedPiece(word, p) >= 0 {
		return "", word, ""
	}
	if name, flipped := strings.CutPrefix(word, "-"); flipped {
		return "-", name, ""
	}
	name, _, _ = strings.Cut(word, ":")
	return "", name, word[len(name):]
}

func numberedCell(sign string, piece int, twist string) string {
	if piece == 0 && sign != "" {
		return "0:1"
	}
	return sign + strconv.Itoa(piece) + twist
}

// namedPiece is the piece with a name, in any case if no piece has it in that one, or -1.
func namedPiece(word string, p *model.Puzzle) int {
	names := p.Notation.PieceNames
	if word == "" {
		return -1
	}
	if piece := slices.Index(names, word); piece >= 0 {
		return piece
	}
	matches := func(name string) bool { return strings.EqualFold(name, word) }
	if count(names, matches) != 1 {
		return -1
	}
	return slices.IndexFunc(names, matches)
}

// hasOwnNumbers matters where a name is a numeral. It reports whether words have the number of a piece
// that goes by another name, and no numeral that is only a name.
func hasOwnNumbers(words []string, p *model.Puzzle) (own bool) {
	names := p.Notation.PieceNames
	for _, word := range words {
		number, err := strconv.ParseUint(word, 10, 8)
		if err != nil {
			continue
		}
		isName := namedPiece(word, p) >= 0
		if isName && !slices.Contains(p.Goal[:p.Cells()], uint8(number)) {
			return false
		}
		own = own || !isName && int(number) < len(names) && names[number] != ""
	}
	return own
}
