package notation

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The grammar of a sequence of moves. Spaces and comments may stand between its parts.
//
//	list     = sequence { ("," | ";") sequence }
//	sequence = { item }
//	item     = word [ suffix ] | [ count ] group [ suffix ] | '"' list '"'
//	group    = "(" sequence ")" | "[" bracket "]"
//	bracket  = sequence ":" bracket     a conjugate
//	         | sequence "," sequence    a commutator, unless both are quoted
//	         | list

// deepest limits how brackets nest.
const deepest = 64

// phrase is some moves, and what decides how they may be combined with others.
type phrase struct {
	steps []step
	// items counts the words and groups that stand side by side.
	items int
	// quoted is set for a single item in quotes.
	quoted bool
	// whole is set for what is a scramble by itself: several moves in quotes, or a list of quoted ones.
	whole bool
}

var errSeveralScrambles = errors.New("this looks like several sequences of moves; put each on a line of its own")

// parser reads a sequence of moves from the front of a text.
type parser struct {
	*vocabulary
	rest  string
	depth int
	// moves counts the steps made so far.
	moves      int
	commutator bool
	doubts     []string
	// afterGroup is the text that follows the last group and any spaces.
	afterGroup string
}

// list reads up to a closing bracket or the end, and expects no mark but those of a list.
func (p *parser) list() (phrase, error) {
	parts, marks, err := p.parts()
	switch {
	case err != nil:
		return phrase{}, err
	case p.rest != "":
		return phrase{}, fmt.Errorf("%q closes no bracket", p.rest[:1])
	case strings.Contains(marks, ":"):
		return phrase{}, errors.New(`":" is for a conjugate, which needs brackets, as in [A: B]`)
	}
	return joinList(parts)
}

// joinList puts the parts of a list in a row. Between longer parts a comma may well mean something else.
func joinList(parts []phrase) (phrase, error) {
	parts = slices.DeleteFunc(parts, func(part phrase) bool { return part.items == 0 })
	if len(parts) == 1 {
		return parts[0], nil
	}
	list := phrase{items: len(parts)}
	for _, part := range parts {
		if part.whole {
			return phrase{}, errSeveralScrambles
		}
		if part.items > 1 {
			return phrase{}, errors.New("a comma or semicolon between runs of moves is unclear; " +
				"leave it out, give each scramble a line, or write a commutator as [A, B]")
		}
		list.steps = append(list.steps, part.steps...)
	}
	return list, nil
}

// parts reads sequences and the marks between them, up to a closing bracket or the end.
func (p *parser) parts() (parts []phrase, marks string, err error) {
	var between strings.Builder
	for {
		part, err := p.sequence()
		if err != nil {
			return nil, "", err
		}
		parts = append(parts, part)
		if !startsWithAny(p.rest, ",;:") {
			return parts, between.String(), nil
		}
		between.WriteString(p.take(1))
	}
}

func (p *parser) sequence() (phrase, error) {
	var all phrase
	for {
		p.rest = skipSpace(p.rest)
		if p.rest == "" || startsWithAny(p.rest, ",;:)]") {
			return all, nil
		}
		item, err := p.item()
		switch {
		case err != nil:
			return phrase{}, err
		case all.items == 0:
			all = item
		case all.whole || item.whole:
			return phrase{}, errSeveralScrambles
		default:
			all = phrase{steps: append(all.steps, item.steps...), items: all.items + 1}
		}
	}
}

func (p *parser) item() (phrase, error) {
	if word := p.punctuatedWord(); word != "" {
		return p.move(word)
	}
	switch {
	case startsWithAny(p.rest, `"`):
		return p.quotation()
	case startsWithAny(p.rest, "(["):
		return p.group()
	case strings.HasPrefix(p.rest, "/*"):
		return phrase{}, errors.New("a comment that starts with /* must end with */ on its line")
	}
	followsGroup := len(p.rest) == len(p.afterGroup)
	word := p.word()
	switch {
	case word == "":
		return phrase{}, fmt.Errorf("%.1q is out of place", p.rest)
	case startsWithAny(p.rest, `"`):
		return phrase{}, fmt.Errorf("the quote after %.24q is out of place", word)
	case isNumber(word) && startsWithAny(p.rest, "("):
		return p.countedGroup(word)
	case followsGroup && detachedCount.MatchString(word):
		return p.moveOrRepeat(word)
	}
	return p.move(word)
}

func (p *parser) move(word string) (phrase, error) {
	steps, ok := p.steps(word)
	if !ok && detachedCount.MatchString(word) && p.moves > 0 && !p.numbered() {
		return phrase{}, fmt.Errorf("%w; a repeat goes right after its bracket, as in (A B)3", p.unknown(word))
	}
	if !ok {
		return phrase{}, p.unknown(word)
	}
	if err := p.spend(len(steps)); err != nil {
		return phrase{}, err
	}
	if len(steps) > 1 && signedCount.MatchString(p.rest) {
		return phrase{}, fmt.Errorf("it is unclear how much of %.24q is repeated; use brackets", word)
	}
	return p.suffix(phrase{steps: steps, items: 1})
}

func (p *parser) quotation() (phrase, error) {
	inside, after, closed := strings.Cut(p.rest[1:], `"`)
	if !closed {
		return phrase{}, errors.New("a quote is not closed")
	}
	p.rest = inside
	list, err := p.list()
	if err != nil {
		return phrase{}, err
	}
	p.rest = after
	if word := p.word(); word != "" {
		return phrase{}, fmt.Errorf("the quote before %.24q is out of place", word)
	}
	return phrase{steps: list.steps, items: 1, quoted: true, whole: list.items > 1}, nil
}

// spend counts more moves, before they take any memory.
func (p *parser) spend(moves int) error {
	p.moves += moves
	if p.moves > mostMoves {
		return errTooManyMoves
	}
	return nil
}
