package notation

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/internal/spelling"
	"github.com/bpida/bpida/domains/model"
)

// mostMoves limits a scramble or a solution.
const mostMoves = 1 << 20

var errTooManyMoves = fmt.Errorf("there are more than %d moves, the limit", mostMoves)

// step is a move as it was written. What it means, and which operator undoes it, can depend on the moves before.
type step = spelling.Power

func undoneIf(undone bool, s step) step {
	s.Undone = s.Undone != undone
	return s
}

// inverse gives the steps that undo some.
func inverse(steps []step) []step {
	back := make([]step, 0, len(steps))
	for _, s := range slices.Backward(steps) {
		back = append(back, undoneIf(true, s))
	}
	return back
}

// nameKind is what a name stands for. It is 0 for a name that is unknown.
type nameKind int

const (
	anOperator nameKind = iota + 1
	anExtra
	aRotation
	anAlias
)

// purpose is what moves are read for.
type purpose int

const (
	scrambling purpose = iota
	// solving allows no extras.
	solving
)

// vocabulary knows the words for a puzzle's moves in a style.
type vocabulary struct {
	puzzle *model.Puzzle
	style  Style
	use    purpose
	// names has each name once: those of operators first, then those of extras, rotations and aliases.
	names   []string
	kinds   map[string]nameKind
	aliases map[string][]string
	frames  frames
	// first is the frame in which a text starts.
	first frame
	// punctuated are the names that are more than one word to the grammar, the longest first.
	punctuated []string
}

// newVocabulary is that of scrambles.
func newVocabulary(p *model.Puzzle, style Style) *vocabulary {
	v := &vocabulary{puzzle: p, style: style, kinds: map[string]nameKind{}, aliases: map[string][]string{}}
	v.frames = newFrames(p.Notation.Rotations)
	v.first = v.frames.upright
	for _, o := range p.Operators {
		v.learn(o.Name, anOperator)
	}
	for _, o := range p.Notation.Extras {
		v.learn(o.Name, anExtra)
	}
	for _, rotation := range p.Notation.Rotations {
		v.learn(rotation.Name, aRotation)
	}
	for _, alias := range p.Notation.Aliases {
		v.learn(alias.Name, anAlias)
		v.aliases[alias.Name] = alias.Moves
	}
	slices.SortFunc(v.punctuated, func(a, b string) int { return len(b) - len(a) })
	return v
}

func (v *vocabulary) learn(name string, kind nameKind) {
	if v.knows(name) || name == "" {
		return
	}
	v.kinds[name] = kind
	v.names = append(v.names, name)
	if strings.ContainsAny(name, punctuation) {
		v.punctuated = append(v.punctuated, name)
	}
}

func (v *vocabulary) knows(name string) bool { return v.kinds[name] != 0 }

// turnsPieces reports whether a name is that of an operator or an extra.
func (v *vocabulary) turnsPieces(name string) bool {
	return v.kinds[name] == anOperator || v.kinds[name] == anExtra
}

// basic is the vocabulary without aliases and rotations. With those, too many words of prose would be moves.
func (v *vocabulary) basic() *vocabulary {
	p := *v.puzzle
	p.Notation = model.Notation{Extras: p.Notation.Extras}
	return newVocabulary(&p, v.style)
}

// numbered reports whether a move can start with a digit, so that a number need not be an index or a count.
// An alias such as 2R does not make it so.
func (v *vocabulary) numbered() bool {
	likeNumber := func(name string) bool {
		return isNumber(name) || v.turnsPieces(name) && strings.IndexFunc(name, isDigit) == 0
	}
	return v.style == TileNumber || slices.ContainsFunc(v.names, likeNumber)
}

// steps reads a word: a move, a power or inverse of one, or several without spaces.
func (v *vocabulary) steps(word string) ([]step, bool) {
	if v.style == TileNumber {
		return tileStep(word)
	}
	if power, ok := v.power(word); ok {
		return []step{power}, true
	}
	if steps, ok := v.runTogether(word); ok {
		return steps, true
	}
	// A slide may be in small letters, or spelt out. On a cube, r is another move than R.
	hasSmallLetters := func(name string) bool { return v.turnsPieces(name) && name != strings.ToUpper(name) }
	if !v.puzzle.Shifting() || slices.ContainsFunc(v.names, hasSmallLetters) {
		return nil, false
	}
	word = strings.ToUpper(word)
	if slices.Contains(directions, word) {
		word = word[:1]
	}
	return v.runTogether(word)
}

var directions = []string{"UP", "DOWN", "LEFT", "RIGHT"}

func (v *vocabulary) has(word string) bool {
	_, ok := v.steps(word)
	return ok
}

func (v *vocabulary) hasAll(words []string) bool { return count(words, v.has) == len(words) }

// tileStep reads a tile's number. Sliding a tile again undoes its slide.
func tileStep(word string) ([]step, bool) {
	number := strings.TrimSuffix(word, "'")
	tile, err := strconv.Atoi(number)
	return []step{{Name: strconv.Itoa(tile), Times: 1}}, err == nil && isNumber(number)
}

// power reads a name with any count, prime or sign, such as R2' in the quarter-turn metric.
func (v *vocabulary) power(word string) (step, bool) { return spelling.Read(word, v.knows) }

// marks may follow a name within a word.
const marks = digits + "'+-"

// runTogether reads moves without spaces, as in LLUR or RwU'F2.
func (v *vocabulary) runTogether(word string) (steps []step, ok bool) {
	// In R-U-F the dashes may only stand between moves.
	if strings.Contains(word, "-") && !strings.Contains(word, "+") && !strings.HasSuffix(word, "-") {
		return nil, false
	}
	if slices.ContainsFunc(v.names, func(name string) bool { return v.blursCuts(name, word) }) {
		return nil, false
	}
	for word != "" && len(steps) <= mostMoves {
		rest := strings.TrimLeft(strings.TrimLeftFunc(word[1:], v.continuesName), marks)
		power, ok := v.power(word[:len(word)-len(rest)])
		if !ok || !unicode.IsLetter(rune(word[0])) {
			return nil, false
		}
		steps = append(steps, power)
		word = rest
	}
	return steps, true
}

// continuesName reports whether a letter starts no name, and so can only belong to the one before it.
func (v *vocabulary) continuesName(letter rune) bool {
	startsWithIt := func(name string) bool { return rune(name[0]) == letter }
	return letter <= unicode.MaxASCII && unicode.IsLetter(letter) && !slices.ContainsFunc(v.names, startsWithIt)
}

// blursCuts reports whether a name lets a word be cut in two ways, as AB does to ABA where A and B are moves too.
// The 2 of U2R is a count, even if there is an alias 2R.
func (v *vocabulary) blursCuts(name, word string) bool {
	bare := strings.TrimRight(name, marks)
	if len(bare) <= 1 || !strings.Contains(word, name) || isDigit(rune(name[0])) && !v.turnsPieces(name) {
		return false
	}
	return strings.TrimLeftFunc(bare[1:], v.continuesName) != ""
}

// unknown is the fault of a word that is no move.
func (v *vocabulary) unknown(word string) error {
	if v.style == TileNumber {
		return fmt.Errorf("%.24q is not a tile's number", word)
	}
	const most = 36
	names := slices.Clone(v.names)
	if v.use == solving {
		names = slices.DeleteFunc(names, func(name string) bool { return v.kinds[name] == anExtra })
	}
	listed := strings.Join(names[:min(most, len(names))], " ")
	if len(names) > most {
		listed += " and more"
	}
	return fmt.Errorf("%s has no move %.24q; it has %s", v.puzzle.Name, word, listed)
}
