package ksolve

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// lines are those that say something and are yet to be read, as words.
type lines [][]foreign.Word

var wordForm = regexp.MustCompile(`[^\s\p{Z}]+`)

func splitLines(text string) (all lines) {
	start := 0
	for line := range strings.Lines(text) {
		code, _, _ := strings.Cut(line, "#")
		var words []foreign.Word
		for _, at := range wordForm.FindAllStringIndex(code, -1) {
			words = append(words, foreign.Word{Text: code[at[0]:at[1]], At: start + at[0]})
		}
		start += len(line)
		if words != nil {
			all = append(all, words)
		}
	}
	return all
}

func (l *lines) next() []foreign.Word {
	line := (*l)[0]
	*l = (*l)[1:]
	return line
}

// chunk is what a block says of a set.
type chunk struct {
	kind model.Kind
	// name is where the block names the set, if it does.
	name foreign.Word
	// labels and twists are the two rows. Either is nil if it is left out.
	labels, twists []foreign.Word
}

func findSet(kinds []model.Kind, name string) int {
	return slices.IndexFunc(kinds, func(k model.Kind) bool { return k.Name == name })
}

// block reads up to End, and gives a chunk for each kind.
func (l *lines) block(start foreign.Word, kinds []model.Kind) ([]chunk, error) {
	chunks := make([]chunk, len(kinds))
	for k, kind := range kinds {
		chunks[k].kind = kind
	}
	var current *chunk
	for len(*l) > 0 {
		line := l.next()
		first := line[0]
		named := findSet(kinds, first.Text)
		switch {
		case named < 0 && !strings.EqualFold(first.Text, "End"):
			if err := addRow(current, line, kinds); err != nil {
				return nil, err
			}
		case current != nil && current.labels == nil:
			return nil, current.name.Errorf("the set has no numbers")
		case len(line) > 1:
			return nil, line[1].Errorf("the numbers belong on the next line")
		case named < 0:
			return chunks, nil
		case chunks[named].labels != nil:
			return nil, first.Errorf("the set is given twice")
		default:
			current = &chunks[named]
			current.name = first
		}
	}
	return nil, start.Errorf("the block has no End")
}

// addRow takes a set's labels or, after those, its orientations. The chunk is nil if no set has been named.
func addRow(c *chunk, line []foreign.Word, kinds []model.Kind) error {
	first := line[0]
	letter, _ := utf8.DecodeRuneInString(first.Text)
	switch {
	case unicode.IsLetter(letter):
		return first.Errorf("%.40q is neither a set nor End; %s", first.Text, foreign.ListSets(kinds))
	case c == nil || c.twists != nil:
		return first.Errorf("a set's name must come before these numbers")
	case len(line) != c.kind.Cells:
		return first.Errorf("%d numbers for the %d pieces of %s", len(line), c.kind.Cells, c.kind.Name)
	case c.labels == nil:
		c.labels = line
	default:
		c.twists = line
	}
	return nil
}

// wildcard is written for what does not matter.
const wildcard = "?"

func number(word foreign.Word, least, most int) (int, error) {
	if strings.HasPrefix(word.Text, wildcard) {
		return 0, word.Errorf("the wildcard ? is only for the orientations of the solved state, and for scrambles")
	}
	n, err := strconv.Atoi(word.Text)
	if err != nil || n < least || n > most {
		return 0, word.Errorf("%.20q is not a number from %d to %d", word.Text, least, most)
	}
	return n, nil
}

// numberOrOpen also reads ? and, with a hint, ?2. Without a hint it gives the fallback.
func numberOrOpen(word foreign.Word, least, most, fallback int) (n int, open bool, err error) {
	if word.Text == wildcard {
		return fallback, true, nil
	}
	word.Text, open = strings.CutPrefix(word.Text, wildcard)
	n, err = number(word, least, most)
	return n, open, err
}

// state reads the chunk as pieces, counted from base, and their orientations.
func (c chunk) state(base int) (foreign.Set, error) {
	set := foreign.Set{Name: c.name}
	for _, word := range c.labels {
		label, open, err := numberOrOpen(word, base, base+model.MaxCells-2, base-1)
		if err != nil {
			return set, err
		}
		set.Slots = append(set.Slots, foreign.Slot{Label: label - base + 1, Modulus: c.kind.Orientations, Any: open})
	}
	for i, word := range c.twists {
		twist, open, err := numberOrOpen(word, 0, c.kind.Orientations-1, 0)
		if err != nil {
			return set, err
		}
		set.Slots[i].Twist = twist
		if open {
			set.Slots[i].Modulus = 1
		}
	}
	return set, nil
}

// states reads a block as a set for each kind.
func (l *lines) states(start foreign.Word, kinds []model.Kind, base int) (sets []foreign.Set, err error) {
	chunks, err := l.block(start, kinds)
	if err != nil {
		return nil, err
	}
	for _, c := range chunks {
		set, err := c.state(base)
		if err != nil {
			return nil, err
		}
		sets = append(sets, set)
	}
	return sets, nil
}
