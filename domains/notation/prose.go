package notation

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/model"
)

// Text may be passed over as a title only if nothing in it looks like data. What is below judges that.

// isTitle reports whether a line among scrambles has some prose, and nothing like a move or a board.
func (v *vocabulary) isTitle(line string) bool {
	isLongName := func(word string) bool {
		power, ok := v.power(word)
		return ok && len(power.Name) > 1
	}
	words := strings.FieldsFunc(line, func(r rune) bool { return isSpace(r) || strings.ContainsRune(punctuation, r) })
	return !v.hasAll(words) && !slices.ContainsFunc(words, isLongName) && v.basic().hasOnlyProse(line)
}

// hasOnlyProse is isTitle for a vocabulary without aliases and rotations.
func (v *vocabulary) hasOnlyProse(line string) bool {
	words := strings.FieldsFunc(line, func(r rune) bool { return !unicode.IsLetter(r) && !isDigit(r) })
	isMove := func(word string) bool { return v.has(word) || v.has(strings.TrimSuffix(word, "w")) && word != "w" }
	hasMove := slices.ContainsFunc(words, isMove) || slices.ContainsFunc(split(line), v.has)
	hasProse := slices.ContainsFunc(words, v.isProse) || sizeOrDate.MatchString(line)
	return hasProse && !hasMove && !hasCells(line, nil)
}

var sizeOrDate = regexp.MustCompile(`^(?:\d+(?:x\d+)+|\d{4}-\d\d-\d\d[ T\d:]*):?$`)

// isProse tells a word of some language from moves with a slip in them, or in a notation that is not read.
func (v *vocabulary) isProse(word string) bool {
	const otherTurns = "WXYZMESI" // wide, rotated, slices, inverted
	var letters, moves, turns, foreign int
	for _, letter := range strings.ToUpper(word) {
		switch {
		case isDigit(letter):
			continue
		case letter > unicode.MaxASCII:
			foreign++
		case v.knows(string(letter)) || v.knows(string(unicode.ToLower(letter))):
			moves++
		case strings.ContainsRune(otherTurns, letter):
			turns++
		}
		letters++
	}
	if foreign > 1 {
		return true
	}
	// A word such as Series has only the letters of turns too.
	mayBeTurns := moves+turns == letters && !capitalised.MatchString(word)
	fewMoves := letters > 3 && 3*moves <= 2*letters || letters == 3 && moves <= 1
	return fewMoves && !mayBeTurns
}

var capitalised = regexp.MustCompile(`^\p{Lu}\p{Ll}+$`)

// misplaced says why a line that is mostly text cannot be passed over among boards, or gives nil.
func misplaced(line string, p *model.Puzzle) error {
	switch {
	case hasCells(line, p):
		return errors.New("this looks like a board, but is not written as one; " +
			"give numbers between spaces or commas, and put # before a title")
	case hasOnlyMoves(line, p):
		return errors.New("this looks like moves, not a board; to read moves give --scrambles and --domain")
	}
	return nil
}

// hasCells reports whether a line seems to hold a board, or a row of one.
func hasCells(line string, p *model.Puzzle) bool {
	words := split(line)
	enough := 3
	if strings.Contains(line, "/") {
		enough = 4 // Three may be a date.
	}
	if p != nil {
		enough = min(enough, max(2, p.Cells()))
	}
	return longestRun(words) >= enough || hasPackedCells(line) || hasScatteredCells(line) || isSymbolRow(words)
}

// longestRun is the most small numbers, or unknown cells, that stand in a row.
func longestRun(words []string) (longest int) {
	run := 0
	for _, word := range words {
		piece, _, ok := parseCell(word)
		switch {
		case isBlankSign(word): // It may as well be a dash, or the x of 3 x 3.
		case word == "?" || ok && piece < model.MaxCells:
			run++
			longest = max(longest, run)
		default:
			run = 0
		}
	}
	return longest
}

var (
	packedDigits  = regexp.MustCompile(`[\d_xX*][\d_xX*/\s.-]{7,}`)
	packedLetters = regexp.MustCompile(`[\dA-Z_*]{9,}|[\da-z_*]{9,}`)
	numbers       = regexp.MustCompile(`\d+`)
)

// hasPackedCells looks for a board of one character a cell, such as 867/254/3_1 or 123456789ABCDEF0.
func hasPackedCells(line string) bool {
	for _, stretch := range packedDigits.FindAllString(line, -1) {
		if strings.Count(strings.ToLower(stretch), "x") > 1 {
			continue // These are columns: x1 x2 x3.
		}
		cells := strings.Join(numbers.FindAllString(stretch, -1), "")
		if different := len(tally(cells)); different >= 7 && different >= len(cells)-1 {
			return true
		}
	}
	for _, cells := range packedLetters.FindAllString(line, -1) {
		hasBlank := strings.ContainsAny(cells, "0_*")
		if hasBlank && squareSide(len(cells)) > 0 && len(tally(cells)) >= len(cells)-1 && isAlphabetStart(cells) {
			return true
		}
	}
	return false
}

// isAlphabetStart reports whether the letters of a packed board are no further into the alphabet than it has cells.
func isAlphabetStart(cells string) bool {
	isLate := func(r rune) bool { return unicode.IsLetter(r) && int(r-'A') >= len(cells) }
	return !strings.ContainsFunc(strings.ToUpper(cells), isLate)
}

// hasScatteredCells reports whether the numbers in a line, whatever stands between them, are nearly those
// of a board, as in 1-0-2-3. Columns that are headed t1, t2, t3 and so on are not.
func hasScatteredCells(line string) bool {
	var tiles []int
	found := numbers.FindAllString(line, -1)
	for _, number := range found {
		if tile, err := strconv.Atoi(number); err == nil && tile <= len(found) {
			tiles = append(tiles, tile)
		}
	}
	if slices.IsSorted(tiles) && strings.ContainsFunc(line, unicode.IsLetter) && !joinedNumbers.MatchString(line) {
		return false
	}
	slices.Sort(tiles)
	different := len(slices.Compact(tiles))
	return different >= 4 && 4*different >= 3*len(found)
}

var joinedNumbers = regexp.MustCompile(`\d(?:\PL+\d){3}`)

// isSymbolRow reports whether words are single signs with a cell among them, as in "A B _".
func isSymbolRow(words []string) bool {
	isLong := func(word string) bool { return len([]rune(word)) > 1 && isText(word) }
	isPlainCell := func(word string) bool { return isCell(word) && !isLetters(word) }
	if len(words) < 3 || slices.ContainsFunc(words, isLong) {
		return false
	}
	isOtherDigit := func(word string) bool { return word[0] > unicode.MaxASCII && unicode.IsNumber([]rune(word)[0]) }
	return slices.ContainsFunc(words, isPlainCell) || slices.ContainsFunc(words, isOtherDigit)
}

// usualMoves are turns of a cube, and slides.
var usualMoves = regexp.MustCompile(`^(?:(?:[UDLRFBMES]w?|[xyz])+|[udlr]+|(?i:up|down|left|right))$`)

// hasOnlyMoves reports whether all the letters of a line, but for a label, are moves.
func hasOnlyMoves(line string, p *model.Puzzle) bool {
	words := strings.FieldsFunc(line, func(r rune) bool { return !unicode.IsLetter(r) })
	isMove := usualMoves.MatchString
	if p != nil {
		own := newVocabulary(p, BlankWay)
		isMove = func(word string) bool { return usualMoves.MatchString(word) || own.has(word) }
	}
	least := 2
	if len(words) > 0 && !isMove(words[0]) {
		words = words[1:]
		least = 3
	}
	// The x of 3x3 is no rotation, and one letter may be a label.
	letters := strings.Trim(strings.Join(words, ""), "xyz")
	isTurn := letters != "" && strings.ContainsAny(line, "'’")
	return count(words, isMove) == len(words) && (len(letters) >= least || isTurn)
}
