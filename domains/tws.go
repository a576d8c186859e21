package domains

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bpida/bpida/domains/model"
)

// ParseTWS reads a definition in ksolve's format, as twsearch does: every power
// of a move is a move, and whole-puzzle rotations (x, y, z, Uv) are not moves.
// The pieces of each set are numbered on from those of the set before.
func ParseTWS(file string, text []byte) (*Description, error) {
	text, err := decode(file, text)
	if err != nil {
		return nil, err
	}
	r := &twsReader{file: file, lines: twsLines(string(text))}
	r.puzzle.Name = "puzzle"
	if base := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)); isName(base) {
		r.puzzle.Name = base
	}
	last := twsWord{line: 1, column: 1}
	for len(r.lines) > 0 {
		line := r.next()
		if last = line[0]; !r.statement(line) {
			return nil, r.fault
		}
	}
	if len(r.puzzle.Operators) == 0 {
		return nil, &Error{file, last.line, last.column, "the definition has no Move"}
	}
	d := &Description{Puzzle: r.puzzle}
	d.defineDefaults()
	return d, nil
}

type twsWord struct {
	text         string
	line, column int
}

var twsWords = regexp.MustCompile(`[^\s\p{Z}]+`)

// twsLines splits the lines that say something into words.
func twsLines(text string) (lines [][]twsWord) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		var words []twsWord
		column, counted := 1, 0
		for _, at := range twsWords.FindAllStringIndex(line, model.MaxCells+1) {
			column, counted = column+utf8.RuneCountInString(line[counted:at[0]]), at[0]
			words = append(words, twsWord{line[at[0]:at[1]], number, column})
		}
		if words != nil {
			lines = append(lines, words)
		}
	}
	return lines
}

// twsReader's methods return false once they have set the fault.
type twsReader struct {
	file   string
	lines  [][]twsWord
	puzzle model.Puzzle
	fault  *Error
}

func (r *twsReader) next() []twsWord {
	line := r.lines[0]
	r.lines = r.lines[1:]
	return line
}

func (r *twsReader) fail(at twsWord, message string) bool {
	r.fault = &Error{r.file, at.line, at.column, message}
	return false
}

var twsRotation = regexp.MustCompile(`^([xyz][2']?|[A-Z_]+v)$`)

func (r *twsReader) statement(line []twsWord) bool {
	keyword, solved := line[0], r.puzzle.Goal != nil
	form := map[string]string{"Name": "Name NAME", "Set": "Set NAME PIECES ORIENTATIONS", "Solved": "Solved", "Move": "Move NAME"}[keyword.text]
	switch {
	case form == "":
		return r.fail(keyword, fmt.Sprintf("%.40q is not supported; bpida reads Name, Set, Solved and Move", keyword.text))
	case keyword.text == "Name":
		return true
	case len(line) != len(strings.Fields(form)):
		return r.fail(keyword, "the line should read: "+form)
	case len(line) > 1 && !isName(line[1].text):
		return r.fail(line[1], "a name "+nameRule)
	case (keyword.text == "Move") != solved || keyword.text == "Solved" && r.puzzle.Kinds == nil:
		return r.fail(keyword, keyword.text+" is out of place: each Set comes first, then Solved, then each Move")
	case keyword.text == "Set":
		return r.set(line)
	case keyword.text == "Solved":
		return r.solved(keyword)
	default:
		return r.move(line[1])
	}
}

func (r *twsReader) number(word twsWord, least, most int) (int, bool) {
	if word.text == "?" {
		return 0, r.fail(word, "the wildcard ? is not supported")
	}
	n, err := strconv.Atoi(word.text)
	return n, err == nil && n >= least && n <= most || r.fail(word, fmt.Sprintf("%.20q is not a number from %d to %d", word.text, least, most))
}

func (r *twsReader) set(line []twsWord) (ok bool) {
	kind, p := model.Kind{Name: line[1].text}, &r.puzzle
	if slices.ContainsFunc(p.Kinds, func(k model.Kind) bool { return k.Name == kind.Name }) {
		return r.fail(line[1], "the set is defined twice")
	}
	if kind.Cells, ok = r.number(line[2], 1, model.MaxCells-1); !ok {
		return false
	}
	if kind.Orientations, ok = r.number(line[3], 1, maxOrientations); !ok {
		return false
	}
	p.Kinds, p.Width = append(p.Kinds, kind), p.Width+kind.Cells
	return p.Width < model.MaxCells || r.fail(line[2], fmt.Sprintf("the sets have more than %d pieces, the limit", model.MaxCells-1))
}

// twsSet is a set's two rows in a block: its labels, from 1, and its orientations.
type twsSet struct {
	at             twsWord
	labels, twists []int
}

// block reads up to End. A set or row that is left out stays as it is.
func (r *twsReader) block(start twsWord) (sets []twsSet, ok bool) {
	kinds := r.puzzle.Kinds
	for _, kind := range kinds {
		set := twsSet{twists: make([]int, kind.Cells)}
		for label := range kind.Cells {
			set.labels = append(set.labels, label+1)
		}
		sets = append(sets, set)
	}
	for current, rows := -1, 0; len(r.lines) > 0; {
		line := r.next()
		first := line[0]
		if named := slices.IndexFunc(kinds, func(k model.Kind) bool { return k.Name == first.text }); named >= 0 || first.text == "End" {
			switch {
			case current >= 0 && rows == 0:
				return nil, r.fail(sets[current].at, "the set has no numbers")
			case len(line) > 1:
				return nil, r.fail(line[1], "the numbers belong on the next line")
			case named < 0:
				return sets, true
			case sets[named].at.line > 0:
				return nil, r.fail(first, "the set is given twice")
			}
			current, rows, sets[named].at = named, 0, first
			continue
		}
		switch letter, _ := utf8.DecodeRuneInString(first.text); {
		case unicode.IsLetter(letter):
			return nil, r.fail(first, fmt.Sprintf("%.40q is neither a set nor End", first.text))
		case current < 0 || rows == 2:
			return nil, r.fail(first, "a set's name must come before these numbers")
		case len(line) != kinds[current].Cells:
			return nil, r.fail(first, fmt.Sprintf("%d numbers for the %d pieces of %s", len(line), kinds[current].Cells, kinds[current].Name))
		}
		row, least, most := sets[current].labels, 1, model.MaxCells-1
		if rows++; rows == 2 {
			row, least, most = sets[current].twists, 0, kinds[current].Orientations-1
		}
		for i, word := range line {
			if row[i], ok = r.number(word, least, most); !ok {
				return nil, false
			}
		}
	}
	return nil, r.fail(start, "the block has no End")
}

func (r *twsReader) solved(start twsWord) bool {
	sets, ok := r.block(start)
	var pieces, twists model.State
	offset := 0
	for _, set := range sets {
		for i, label := range set.labels {
			pieces, twists = append(pieces, uint8(offset+label)), append(twists, uint8(set.twists[i]))
		}
		if offset += slices.Max(set.labels); offset >= model.MaxCells {
			return r.fail(start, fmt.Sprintf("the labels of all sets together pass %d, the limit", model.MaxCells-1))
		}
	}
	if r.puzzle.Goal = pieces; r.puzzle.Turns() > 1 {
		r.puzzle.Goal = slices.Concat(pieces, twists)
	}
	return ok
}

func (r *twsReader) move(name twsWord) bool {
	sets, ok := r.block(name)
	if !ok {
		return false
	}
	p := &r.puzzle
	o := model.Operator{Name: name.text, Cost: 1, Guard: model.NoGuard, Twists: noTwists(p)}
	var sources []int
	for _, set := range sets {
		first := len(sources)
		for i, label := range set.labels {
			if label > len(set.labels) || slices.Contains(set.labels[:i], label) {
				return r.fail(set.at, fmt.Sprintf("a move must list 1 to %d once each, and %d breaks that", len(set.labels), label))
			}
			if sources = append(sources, first+label-1); o.Twists != nil {
				o.Twists[first+i].By = set.twists[i]
			}
		}
	}
	if o.Cycles = cyclesFromSources(sources); len(o.Moved()) == 0 || twsRotation.MatchString(o.Name) {
		return true
	}
	family := derive(o, derivePowers)
	if family == nil || len(p.Operators)+len(family) > maxBranching {
		return r.fail(name, fmt.Sprintf("with the powers of this move there are more than %d moves, the limit", maxBranching))
	}
	for _, member := range family {
		if slices.ContainsFunc(p.Operators, func(known model.Operator) bool { return known.Name == member.Name }) {
			return r.fail(name, fmt.Sprintf("%q already names a move or one of its powers", member.Name))
		}
		if !isName(member.Name) {
			return r.fail(name, "the name is too long for its powers")
		}
	}
	p.Operators = append(p.Operators, family...)
	return true
}
