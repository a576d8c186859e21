package notation

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

var (
	// attachedCount is the 3 or x3 right after a bracket.
	attachedCount = regexp.MustCompile(`^[xX]?(\d+)`)
	// signedCount is *3, ^3 or ^-1. The sign can be no part of a move, so spaces may surround it.
	signedCount = regexp.MustCompile(`^\s*(?:\*\s*(\d+)|\^\s*(-?\d+))`)
	// detachedCount is a word that may have been meant as a repeat.
	detachedCount = regexp.MustCompile(`^[xX]?\d+$`)
)

// group reads a pair of brackets, and any repeat or prime after them.
func (p *parser) group() (phrase, error) {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > deepest {
		return phrase{}, fmt.Errorf("brackets are nested more than %d deep, the limit", deepest)
	}
	opener := p.take(1)
	parts, marks, err := p.parts()
	if err != nil {
		return phrase{}, err
	}
	if p.rest == "" {
		return phrase{}, fmt.Errorf("%q is not closed", opener)
	}
	inside, err := p.enclosed(opener+p.take(1), parts, marks)
	if err != nil {
		return phrase{}, err
	}
	group, err := p.suffix(phrase{steps: inside.steps, items: 1, whole: inside.whole})
	p.afterGroup = strings.TrimLeftFunc(p.rest, isSpace)
	return group, err
}

// moveOrRepeat reads the last word of (R U) x2. Where x is a rotation, x2 is usual and x3 is not.
func (p *parser) moveOrRepeat(word string) (phrase, error) {
	power, ok := p.power(word)
	if !ok || isNumber(word) || p.turnsPieces(power.Name) {
		return p.move(word)
	}
	if power.Times > 2 {
		const fault = "%s could be a move or a repeat; a repeat goes right after its bracket, as in (A B)3"
		return phrase{}, fmt.Errorf(fault, word)
	}
	const doubt = "%s after a bracket and a space is read as a move; a repeat goes right after its bracket"
	p.doubts = append(p.doubts, fmt.Sprintf(doubt, word))
	return p.move(word)
}

// isOldRotation recognises [r], which once stood for the rotation that is now x, while r is a wide turn.
func (p *parser) isOldRotation(inside phrase) bool {
	if len(inside.steps) != 1 || len(p.frames.names) == 0 {
		return false
	}
	name := inside.steps[0].Name
	return p.kinds[name] == anAlias && len(name) == 1 && strings.Contains(strings.ToLower(faces), name)
}

// enclosed combines the parts within a pair of brackets.
func (p *parser) enclosed(pair string, parts []phrase, marks string) (phrase, error) {
	switch {
	case pair != "()" && pair != "[]":
		return phrase{}, fmt.Errorf("%q is closed by %q", pair[:1], pair[1:])
	case pair == "()" && marks != "":
		return phrase{}, fmt.Errorf("%q is out of place in round brackets; a commutator is [A, B]", marks[:1])
	case slices.ContainsFunc(parts, func(part phrase) bool { return part.quoted }):
		return quotedList(parts, marks)
	case pair == "[]" && marks == "" && p.isOldRotation(parts[0]):
		const fault = "[%s] could be a move or a rotation; leave out the brackets, or write one of %s"
		return phrase{}, fmt.Errorf(fault, parts[0].steps[0].Name, strings.Join(p.frames.names, " "))
	}
	return p.bracket(parts, marks)
}

// quotedList reads a list as JSON has it.
func quotedList(parts []phrase, marks string) (phrase, error) {
	bare := slices.ContainsFunc(parts, func(part phrase) bool { return part.items > 0 && !part.quoted })
	if bare || strings.Contains(marks, ":") {
		return phrase{}, errors.New("a list has quotes round each move, and a commutator or conjugate has none")
	}
	list, err := joinList(parts)
	list.whole = true
	return list, err
}

// bracket reads a conjugate, a commutator, or a list without quotes.
func (p *parser) bracket(parts []phrase, marks string) (phrase, error) {
	first := parts[0]
	switch {
	case marks == "":
		return first, nil
	case slices.ContainsFunc(parts, func(part phrase) bool { return part.whole }):
		return phrase{}, errSeveralScrambles
	case slices.ContainsFunc(parts, func(part phrase) bool { return part.items == 0 }):
		return phrase{}, errors.New("a part between square brackets is empty")
	case marks == ",":
		return p.commute(first.steps, parts[1].steps)
	case marks[0] == ':' && strings.Count(marks, ":") <= deepest:
		return p.conjugate(first.steps, parts[1:], marks[1:])
	case marks == ";" || strings.Contains(marks, ":"):
		return phrase{}, errors.New("square brackets hold a commutator [A, B], a conjugate [A: B], or a list")
	}
	return joinList(parts)
}

// commute gives A B A' B'.
func (p *parser) commute(a, b []step) (phrase, error) {
	p.commutator = true
	if err := p.spend(len(a) + len(b)); err != nil {
		return phrase{}, err
	}
	return phrase{steps: slices.Concat(a, b, inverse(a), inverse(b))}, nil
}

// conjugate gives A B A', where B is the rest of the bracket: [A: B, C] is short for [A: [B, C]].
func (p *parser) conjugate(a []step, parts []phrase, marks string) (phrase, error) {
	b, err := p.bracket(parts, marks)
	if err != nil {
		return phrase{}, err
	}
	if err := p.spend(len(a)); err != nil {
		return phrase{}, err
	}
	return phrase{steps: slices.Concat(a, b.steps, inverse(a))}, nil
}

// countedGroup reads the brackets of 3(R U).
func (p *parser) countedGroup(count string) (phrase, error) {
	if p.numbered() {
		const fault = "%.24s before a bracket could be a move or a repeat; put a space after a move, and a repeat last"
		return phrase{}, fmt.Errorf(fault, count)
	}
	group, err := p.group()
	if err != nil {
		return phrase{}, err
	}
	return p.repeat(group, count)
}

// suffix reads a repeat, a prime, or both in either order, and applies them to an item.
func (p *parser) suffix(item phrase) (phrase, error) {
	undone := p.skip("'")
	count, err := p.count()
	if err != nil {
		return phrase{}, err
	}
	if undone || p.skip("'") {
		item.steps = inverse(item.steps)
	}
	if count == "" {
		return item, nil
	}
	return p.repeat(item, count)
}

// count takes the number of a repeat, or gives nothing if none comes next.
func (p *parser) count() (string, error) {
	if found := signedCount.FindStringSubmatch(p.rest); found != nil {
		p.take(len(found[0]))
		return found[1] + found[2], nil
	}
	found := attachedCount.FindStringSubmatch(p.rest)
	if found == nil {
		return "", nil
	}
	written := p.take(len(found[0]))
	startsName := p.numbered() && strings.IndexFunc(p.rest, unicode.IsLetter) == 0
	power, isMove := p.power(written)
	isMove = isMove && !isNumber(written)
	if startsName || isMove && p.turnsPieces(power.Name) {
		const fault = "%.24q after a bracket could be a move or a repeat; put a space before a move, or write *%.24s"
		return "", fmt.Errorf(fault, written, found[1])
	}
	if isMove {
		const doubt = "%.24s right after a bracket is read as a repeat; for the move %.24[1]s, put a space before it"
		p.doubts = append(p.doubts, fmt.Sprintf(doubt, written))
	}
	return found[1], nil
}

func (p *parser) repeat(item phrase, count string) (phrase, error) {
	count, undone := strings.CutPrefix(count, "-")
	times, err := strconv.Atoi(count)
	if err != nil || times > mostMoves/max(1, len(item.steps)) {
		return phrase{}, errTooManyMoves
	}
	if err := p.spend(max(0, times-1) * len(item.steps)); err != nil {
		return phrase{}, err
	}
	if undone {
		item.steps = inverse(item.steps)
	}
	item.steps = slices.Repeat(item.steps, times)
	return item, nil
}
