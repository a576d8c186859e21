package domains

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// restricted is a puzzle with only some moves, and the rest as extras.
func restricted(p model.Puzzle, names []string) (model.Puzzle, error) {
	if len(names) == 0 {
		return p, errors.New("no move is named, and a puzzle needs one")
	}
	var kept []string
	for _, name := range names {
		name, err := findMove(&p, name)
		if err != nil {
			return p, err
		}
		kept = append(kept, withRelatives(&p, name)...)
	}
	unwanted := func(o model.Operator) bool { return !slices.Contains(kept, o.Name) }
	p, err := withOperators(p, slices.DeleteFunc(slices.Clone(p.Operators), unwanted))
	if err != nil {
		return p, fmt.Errorf("with just those moves, %w", err)
	}
	return p, nil
}

// withRelatives names a move, and its powers if it is a base or else its inverse.
func withRelatives(p *model.Puzzle, name string) (names []string) {
	bases := baseNames(p)
	for i := range p.Operators {
		o := &p.Operators[i]
		if bases[i] == name || o.Name == name {
			names = append(names, o.Name)
		}
		if o.Name != name || bases[i] == name {
			continue
		}
		for _, other := range p.Operators {
			if other.Undoes(o) {
				names = append(names, other.Name)
			}
		}
	}
	return names
}

// powerName is a name with a count, a prime or both after it.
var powerName = regexp.MustCompile(`^(.*[^\d'])(\d{0,3})('?)$`)

// baseNames gives the name of each operator's base. With a blank, where the operator for a name depends on
// the state, names alone decide.
func baseNames(p *model.Puzzle) (bases []string) {
	if !p.Guarded() {
		for _, t := range turnsOf(p) {
			bases = append(bases, t.base.Name)
		}
		return bases
	}
	known := slices.Concat(p.Operators, p.Notation.Extras)
	for _, o := range p.Operators {
		base := o.Name
		if parts := powerName.FindStringSubmatch(o.Name); parts != nil && hasMove(known, parts[1]) {
			base = parts[1]
		}
		bases = append(bases, base)
	}
	return bases
}

// findMove gives the name that the puzzle has for a move. A power that it lacks, as the quarter-turn metric lacks R2,
// is added with its inverse, at the cost of the turns that it stands for.
func findMove(p *model.Puzzle, name string) (string, error) {
	for _, alias := range p.Notation.Aliases {
		if alias.Name == name && len(alias.Moves) == 1 && hasMove(p.Operators, alias.Moves[0]) {
			// An alias is a base move, even where it stands for an inverse, as 2R does for M'.
			name = strings.TrimSuffix(alias.Moves[0], "'")
		}
	}
	if hasMove(p.Operators, name) {
		return name, nil
	}
	if usual := withoutSign(name); usual != name {
		return findMove(p, usual)
	}
	base, times := splitPower(p, name)
	if base == nil {
		return "", unknownMove(p, name)
	}
	family := powers(*base)
	order := len(family) + 1
	times = (times%order + order) % order
	if times == 0 {
		return "", unknownMove(p, name)
	}
	cost := min(base.Cost*min(times, order-times), maxCost)
	name = ensureMove(p, family[times-1], cost)
	ensureMove(p, family[order-times-1], cost)
	return name, nil
}

// withoutSign spells R+ as R, and R- as R'.
func withoutSign(name string) string {
	if base, found := strings.CutSuffix(name, "-"); found {
		return base + "'"
	}
	return strings.TrimSuffix(name, "+")
}

// splitPower reads a name such as R2' as a count of one of the puzzle's turns, or gives nil.
func splitPower(p *model.Puzzle, name string) (base *model.Operator, times int) {
	parts := powerName.FindStringSubmatch(name)
	if parts == nil || p.Guarded() {
		return nil, 0
	}
	at := slices.IndexFunc(p.Operators, func(o model.Operator) bool { return o.Name == parts[1] })
	if at < 0 {
		return nil, 0
	}
	times, err := strconv.Atoi(parts[2])
	if err != nil {
		times = 1
	}
	if parts[3] != "" {
		times = -times
	}
	return &p.Operators[at], times
}

// ensureMove gives the name of the operator that does what o does, which is added at a cost if there is none.
func ensureMove(p *model.Puzzle, o model.Operator, cost int) string {
	for _, known := range p.Operators {
		if sameEffect(&known, &o) {
			return known.Name
		}
	}
	o.Cost = cost
	p.Operators = append(slices.Clip(p.Operators), o)
	return o.Name
}

func unknownMove(p *model.Puzzle, name string) error {
	const mostListed = 24
	var names []string
	for _, o := range p.Operators {
		if !slices.Contains(names, o.Name) {
			names = append(names, o.Name)
		}
	}
	if len(names) > mostListed {
		names = append(names[:mostListed], "and more")
	}
	return fmt.Errorf("%s has no move %.24q for a solution; it has %s", p.Name, name, strings.Join(names, " "))
}
