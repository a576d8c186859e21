package notation

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/model"
)

// colourWords are the two ways to write stickers: a sign for each, or a word for each. Each gives nil for other text.
var colourWords = []func(words []string) []string{signColours, wordColours}

// signColours takes letters, digits or symbols such as coloured squares, but no mixture: R2 is a move.
func signColours(words []string) []string {
	const emojiStyle = "\ufe0f"
	text := strings.ReplaceAll(strings.Join(words, ""), emojiStyle, "")
	isSymbol := func(r rune) bool { return unicode.Is(unicode.So, r) }
	for _, isColour := range []func(rune) bool{unicode.IsLetter, isDigit, isSymbol} {
		if strings.TrimLeftFunc(text, isColour) == "" {
			return strings.Split(text, "")
		}
	}
	return nil
}

func wordColours(words []string) []string {
	if strings.TrimLeftFunc(strings.Join(words, ""), unicode.IsLetter) != "" {
		return nil
	}
	return words
}

// takeOwnFacelets reads the colours of the puzzle's stickers from a line, and from those after it if need be.
// It gives them in each order that they may be meant in, or else nil.
func (l *lines) takeOwnFacelets(line string, moves *vocabulary) (orders [][]string) {
	p := l.puzzle
	words := cubeWords(line)
	if len(p.Notation.Facelets) == 0 || len(words) == 0 || mayBeCells(line, p) {
		return nil
	}
	for _, colours := range colourWords {
		for _, columns := range slices.Concat(withoutColumns(words), spreadsheetFields(line)) {
			if all := colours(columns); looksLikeFacelets(all, p, moves) && !l.stickers.FitsReid(columns) {
				return [][]string{all}
			}
		}
		rows, taken := l.stickerRows(colours(words), colours)
		orders = netOrders(rows, p)
		if orders != nil && looksLikeFacelets(orders[0], p, moves) {
			l.skip(taken)
			return orders
		}
	}
	return nil
}

// mayBeCells reports whether a line of numbers is, or could well be part of, a board of the usual kind.
func mayBeCells(line string, p *model.Puzzle) bool {
	if strings.TrimFunc(line, func(r rune) bool { return r <= unicode.MaxASCII && !unicode.IsLetter(r) }) != "" {
		return false
	}
	_, err := parseState(split(line), p)
	return err == nil || len(p.Notation.Facelets) <= 2*p.Cells()
}

// withoutColumns gives some words whole, and without what may be a name or an index before them or a length after.
func withoutColumns(words []string) [][]string {
	all := [][]string{words}
	last := len(words) - 1
	// A lone sign among others is a sticker too many, unless it is a number among letters.
	labelled := last > 0 && (len(words[0]) != len(words[1]) || isNumber(words[0]) != isNumber(words[1]))
	measured := last > 0 && isNumber(words[last]) && (!isNumber(words[last-1]) || len(words[last-1]) > 2)
	if labelled {
		all = append(all, words[1:])
	}
	if measured {
		all = append(all, words[:last])
	}
	if labelled && measured {
		all = append(all, words[1:last])
	}
	return all
}

// spreadsheetFields gives the words of each field of a line.
func spreadsheetFields(line string) (all [][]string) {
	for field := range strings.FieldsFuncSeq(line, endsField) {
		all = append(all, cubeWords(field))
	}
	return all
}

// hasSeveralPositions reports whether more than one word or field of a line has the puzzle's facelets.
func hasSeveralPositions(line string, p *model.Puzzle) bool {
	isPosition := func(text string) bool { return looksLikeFacelets(signColours(cubeWords(text)), p, nil) }
	fields := strings.FieldsFunc(line, endsField)
	return len(p.Notation.Facelets) > 0 && (count(cubeWords(line), isPosition) > 1 || count(fields, isPosition) > 1)
}

func endsField(r rune) bool { return strings.ContainsRune(",;\t", r) }

// looksLikeFacelets reports whether there are as many colours as stickers, in about the right shares.
// It allows for a slip or two, unless they might be moves.
func looksLikeFacelets(colours []string, p *model.Puzzle, moves *vocabulary) bool {
	stickers := len(p.Notation.Facelets)
	if len(colours) != stickers {
		return false
	}
	slips := min(2, stickers/12)
	if moves != nil && moves.basic().has(strings.Join(colours, "")) {
		slips = min(1, stickers/largeCube)
	}
	wanted := shares(faceletFaces(p))
	given := shares(colours)
	kept := 0
	for i := range min(len(wanted), len(given)) {
		kept += min(wanted[i], given[i])
	}
	return stickers-kept <= slips
}

// faceletFaces has the face that each of a puzzle's facelets is on.
func faceletFaces(p *model.Puzzle) []string {
	var all []string
	for _, name := range p.Notation.Facelets {
		all = append(all, name[:min(1, len(name))])
	}
	return all
}

// shares counts each word, the commonest first.
func shares(words []string) []int {
	times := map[string]int{}
	for _, word := range words {
		times[word]++
	}
	return slices.SortedFunc(maps.Values(times), func(a, b int) int { return b - a })
}
