package foreign

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/model"
)

// deepest limits how brackets, and moves that are made of others, nest.
const deepest = 256

// Table has a puzzle's moves by name. One that is made of others may use those that come after it.
type Table struct {
	kinds []model.Kind
	moves map[string]*entry
	depth int
}

type entry struct {
	// change is nil until the algorithm has been worked out, and begun is set from when that starts.
	change    *Change
	algorithm Word
	begun     bool
	// twice is set if the name was given to several moves.
	twice bool
}

// NewTable gives an empty table for a puzzle with these kinds.
func NewTable(kinds []model.Kind) *Table { return &Table{kinds: kinds, moves: map[string]*entry{}} }

// Add names a change.
func (t *Table) Add(name string, c Change) { t.add(name, &entry{change: &c}) }

// AddAlgorithm names some moves, written as [Table.Perform] reads them.
func (t *Table) AddAlgorithm(name string, algorithm Word) { t.add(name, &entry{algorithm: algorithm}) }

func (t *Table) add(name string, e *entry) {
	e.twice = t.moves[name] != nil
	t.moves[name] = e
}

// Perform works out an algorithm. It may have powers R2 and R', groups (R U)3, conjugates [A: B]
// and commutators [A, B].
func (t *Table) Perform(algorithm Word) (Change, error) {
	p := &performer{Table: t, rest: algorithm}
	change, err := p.sequence()
	if err == nil && p.rest.Text != "" {
		err = p.rest.Errorf("%.1q is out of place", p.rest.Text)
	}
	return change, err
}

// named is the change that a name in the table stands for.
func (t *Table) named(name Word) (Change, error) {
	e := t.moves[name.Text]
	switch {
	case e.twice:
		return Change{}, name.Errorf("%q names two moves", name.Text)
	case e.change != nil:
		return *e.change, nil
	case e.begun:
		return Change{}, name.Errorf("%q is defined by itself", name.Text)
	}
	e.begun = true
	change, err := t.Perform(e.algorithm)
	if err == nil {
		e.change = &change
	}
	return change, err
}

// performer reads an algorithm from the front.
type performer struct {
	*Table
	rest Word
}

func (p *performer) take(length int) Word {
	taken := Word{p.rest.Text[:length], p.rest.At}
	p.rest = Word{p.rest.Text[length:], p.rest.At + length}
	return taken
}

// skip takes a sign if it comes next.
func (p *performer) skip(sign string) bool {
	found := strings.HasPrefix(p.rest.Text, sign)
	if found {
		p.take(len(sign))
	}
	return found
}

// sequence reads up to the end, or to a sign that parts or closes a bracket.
func (p *performer) sequence() (Change, error) {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > deepest {
		return Change{}, p.rest.Errorf("the moves are nested more than %d deep, the limit", deepest)
	}
	all := Unchanged(p.kinds)
	for {
		p.take(len(p.rest.Text) - len(strings.TrimLeftFunc(p.rest.Text, unicode.IsSpace)))
		if p.rest.Text == "" || strings.ContainsAny(p.rest.Text[:1], ",:)]") {
			return all, nil
		}
		item, err := p.item()
		if err != nil {
			return Change{}, err
		}
		all = all.then(item)
	}
}

var (
	moveWord = regexp.MustCompile(`^[^\s,:()\[\]]+`)
	// amount is a count and a prime, both optional.
	amount = regexp.MustCompile(`^\d{0,9}'?`)
)

func (p *performer) item() (inside Change, err error) {
	opener := p.rest
	switch {
	case p.skip("("):
		inside, err = p.until(")", opener)
	case p.skip("["):
		inside, err = p.bracket(opener)
	default:
		return p.move(p.take(len(moveWord.FindString(p.rest.Text))))
	}
	if err != nil {
		return Change{}, err
	}
	return repeated(inside, p.take(len(amount.FindString(p.rest.Text))).Text), nil
}

// until reads a sequence, and the sign that must follow it.
func (p *performer) until(closer string, opener Word) (Change, error) {
	inside, err := p.sequence()
	if err == nil && !p.skip(closer) {
		err = opener.Errorf("%.1q is not closed by %q", opener.Text, closer)
	}
	return inside, err
}

func (p *performer) bracket(opener Word) (Change, error) {
	a, err := p.sequence()
	if err != nil {
		return Change{}, err
	}
	commutes := p.skip(",")
	if !commutes && !p.skip(":") {
		return Change{}, opener.Errorf("square brackets hold a commutator [A, B] or a conjugate [A: B]")
	}
	b, err := p.until("]", opener)
	if err != nil {
		return Change{}, err
	}
	conjugate := a.then(b).then(a.inverse())
	if commutes {
		return conjugate.then(b.inverse()), nil
	}
	return conjugate, nil
}

// move reads the longest name that leaves only an amount of the word.
func (p *performer) move(word Word) (Change, error) {
	const longestAmount = 10
	for end := len(word.Text); end > max(0, len(word.Text)-longestAmount-1); end-- {
		name, suffix := word.Text[:end], word.Text[end:]
		if p.moves[name] == nil || amount.FindString(suffix) != suffix {
			continue
		}
		change, err := p.named(Word{name, word.At})
		if err != nil {
			return Change{}, err
		}
		return repeated(change, suffix), nil
	}
	return Change{}, word.Errorf("there is no move %.40q", word.Text)
}

func repeated(c Change, amount string) Change {
	count, undone := strings.CutSuffix(amount, "'")
	if times, err := strconv.Atoi(count); err == nil {
		c = c.power(times)
	}
	if undone {
		return c.inverse()
	}
	return c
}
