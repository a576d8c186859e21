package boards

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/model"
)

// split gives the words of a line, less its comment.
func split(line string) []string {
	line, _, _ = strings.Cut(line, "#")
	return strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == '\ufeff' })
}

// parseCell reads a piece and its twist: 5, -5 for one that is flipped, or 5:2.
func parseCell(word string) (piece, twist int, err error) {
	number, turns, twisted := strings.Cut(word, ":")
	if piece, err = strconv.Atoi(number); err == nil && twisted {
		twist, err = strconv.Atoi(turns)
	} else if piece < 0 {
		piece, twist = -piece, 1
	}
	if err != nil {
		return 0, 0, fmt.Errorf("%.24q is not a piece's number", word)
	}
	return piece, twist, nil
}

// State reads the words of a board as a state of the puzzle.
func State(words []string, p *model.Puzzle) (_ model.State, err error) {
	pieces, twists := make([]int, len(words)), make([]int, len(words))
	for i, word := range words {
		if pieces[i], twists[i], err = parseCell(word); err != nil {
			return nil, err
		}
		if word[0] == '-' && p.Turns() == 1 {
			pieces[i], twists[i] = -pieces[i], 0
		}
	}
	return p.NewState(pieces, twists)
}

var primes = strings.NewReplacer("’", "'", "′", "'", "‘", "'", "`", "'", "´", "'")

// Moves reads a sequence of moves. A power or inverse that the puzzle has no name
// for, such as R2 in the quarter-turn metric, becomes several moves.
func Moves(words []string, p *model.Puzzle) (moves []string, err error) {
	named := func(name string) int {
		return slices.IndexFunc(p.Operators, func(o model.Operator) bool { return o.Name == name })
	}
	for _, word := range words {
		word = primes.Replace(word)
		if named(word) >= 0 {
			moves = append(moves, word)
			continue
		}
		counted, inverse := strings.CutSuffix(word, "'")
		base, times := strings.TrimRight(counted, "0123456789"), 1
		if named(counted) >= 0 {
			base = counted
		} else if times, err = strconv.Atoi(counted[len(base):]); err != nil || times > mostRepeats || named(base) < 0 {
			return nil, fmt.Errorf("%s has no move %.24q; it has %s", p.Name, word, moveNames(p))
		}
		once := []string{base}
		if inverse {
			if once = undoing(p, &p.Operators[named(base)]); once == nil {
				return nil, fmt.Errorf("%s has no move %.24q", p.Name, word)
			}
		}
		moves = append(moves, slices.Repeat(once, times)...)
	}
	return moves, nil
}

const mostRepeats = 256

// undoing gives moves that undo an operator without a guard.
func undoing(p *model.Puzzle, o *model.Operator) []string {
	if p.Guarded() {
		return nil
	}
	if found := slices.IndexFunc(p.Operators, func(other model.Operator) bool { return other.Undoes(o) }); found >= 0 {
		return []string{p.Operators[found].Name}
	}
	for times := 1; times <= mostRepeats; times++ {
		if power := o.Power(times); power.Undoes(o) {
			return slices.Repeat([]string{o.Name}, times)
		}
	}
	return nil
}

func moveNames(p *model.Puzzle) string {
	const most = 20
	var names []string
	for _, o := range p.Operators {
		if !slices.Contains(names, o.Name) {
			names = append(names, o.Name)
		}
	}
	if len(names) > most {
		names = append(names[:most], "and more")
	}
	return strings.Join(names, " ")
}

// Scrambled is the goal after a sequence of moves.
func Scrambled(words []string, p *model.Puzzle) (model.State, error) {
	moves, err := Moves(words, p)
	if err != nil {
		return nil, err
	}
	state, _, err := p.Replay(p.Goal, moves)
	return state, err
}
