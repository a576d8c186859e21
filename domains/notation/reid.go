package notation

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/internal/stickers"
)

// takeOwnReid reads the puzzle's pieces, named by their faces, from a line and from those after it if need be.
// It gives nil for other text. It never waits for a line.
func (l *lines) takeOwnReid(line string, m *stickers.Map) []string {
	pieces := l.pieceWords(line, m)
	if len(l.puzzle.Notation.Reid) == 0 || !slices.ContainsFunc(pieces, m.NamesCell) {
		return nil
	}
	taken := 0
	for len(pieces) < l.puzzle.Cells() && taken < lookAhead {
		next, ok := l.arrivedLine(taken)
		more := l.pieceWords(next, m)
		if !ok || len(more) == 0 {
			return nil
		}
		pieces = append(pieces, more...)
		taken++
	}
	// Most must differ, or they are more likely moves without spaces.
	different := slices.Compact(slices.Sorted(slices.Values(pieces)))
	if !m.FitsReid(pieces) || 4*count(different, m.NamesCell) < 3*len(l.puzzle.Pieces()) {
		return nil
	}
	if taken > 0 {
		l.skip(taken)
	}
	return pieces
}

// pieceWords are those of a line, without a name or an index before them or a length after.
func (l *lines) pieceWords(line string, m *stickers.Map) []string {
	if !strings.ContainsFunc(strings.Join(l.puzzle.Notation.Reid, ""), unicode.IsLower) {
		line = strings.ToUpper(line)
	}
	words := cubeWords(line)
	if whole := l.wholeReid(words, m); whole != nil {
		return whole
	}
	if len(words) > 0 && isNumber(words[len(words)-1]) {
		words = words[:len(words)-1]
	}
	if len(words) > 0 && !m.NamesCell(words[0]) {
		return words[1:]
	}
	return words
}

// wholeReid finds all the pieces among other columns, or gives nil. The first may have a slip in it.
func (l *lines) wholeReid(words []string, m *stickers.Map) []string {
	isLeftOver := func(word string) bool { return m.NamesCell(word) || slices.Contains(l.puzzle.Notation.Reid, word) }
	first := slices.IndexFunc(words, m.NamesCell)
	for _, start := range []int{first, first - 1} {
		for _, length := range []int{len(l.puzzle.Notation.Reid), l.puzzle.Cells()} {
			end := start + length
			if start < 0 || end > len(words) || !m.FitsReid(words[start:end]) {
				continue
			}
			if !slices.ContainsFunc(words[end:], isLeftOver) {
				return words[start:end]
			}
		}
	}
	return nil
}
