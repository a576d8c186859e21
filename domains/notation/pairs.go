package notation

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// Programs print lists without quotes too, and a list of two moves then looks like a commutator.
var (
	barePair    = regexp.MustCompile(`^"?\[\s*([\w.+'-]+)\s*,\s*([\w.+'-]+)\s*\]["\s,;]*(?:$|#|//|/\*)`)
	bareList    = regexp.MustCompile(`^"?\[\s*[\w.+'-]+\s*(?:,\s*[\w.+'-]+\s*){2,}\]`)
	numberLists = regexp.MustCompile(`^"?\[[\d\s,\[\]]*,[\d\s,\[\]]*\]["\s,;]*$`)
	spacedMoves = regexp.MustCompile(`\d\s+[\d\[]|\]\s*[\d\[]`)
)

// read gives the operators for a text of moves that are made from a state.
func (v *vocabulary) read(text string, start model.State) (reading, error) {
	if moves, length, found := cutLength(text); found {
		read, err := v.expand(moves, start, false)
		if v.has(length) {
			read.doubts = append(read.doubts, fmt.Sprintf("(%s) is read as the number of moves before it", length))
		}
		return read, err
	}
	pair := barePair.FindStringSubmatch(text)
	if pair != nil && (v.puzzle.Guarded() || isNumber(pair[1]) && isNumber(pair[2])) {
		return v.readPair(text, pair[1], pair[2], start)
	}
	return v.expand(text, start, numberLists.MatchString(text) && !spacedMoves.MatchString(text))
}

// statedLength is what Kociemba's solvers print after their moves: (19f), or (18f*) if that is optimal.
var statedLength = regexp.MustCompile(`\s\(((\d+)f)\*?\)$`)

// cutLength drops a stated length, if it is right.
func cutLength(text string) (moves, length string, found bool) {
	stated := statedLength.FindStringSubmatch(text)
	if stated == nil {
		return text, "", false
	}
	moves = strings.TrimSuffix(text, stated[0])
	return moves, stated[1], stated[2] == strconv.Itoa(len(strings.Fields(moves)))
}

// expand reads a text by the grammar alone. If the text is also JSON, it may have no commutator.
func (v *vocabulary) expand(text string, start model.State, isJSON bool) (reading, error) {
	p := parser{vocabulary: v, rest: text}
	all, err := p.list()
	if err != nil {
		return reading{}, err
	}
	if isJSON && p.commutator {
		return reading{}, errors.New("these could be lists or commutators; " +
			"put each list on a line of its own, or write a commutator as [(2), (3)]")
	}
	read, err := v.operators(all.steps, start)
	read.doubts = p.doubts
	return read, err
}

// readPair reads [a, b] where a list is as likely as a commutator: for slides, and for moves that are numbers.
func (v *vocabulary) readPair(text, a, b string, start model.State) (reading, error) {
	listed, err := v.expand(strings.Replace(text, ",", " ", 1), start, false)
	if err != nil {
		return reading{}, err
	}
	_, err = v.expand(text, start, false)
	commutes := err == nil
	// A list that reaches the goal is a solution, or else a scramble that does nothing in either reading.
	end, _, _ := v.playable().Replay(start, listed.moves) // The moves have just been made.
	if !commutes || slices.Equal(end, v.puzzle.Goal) {
		return listed, nil
	}
	const fault = "[%.24[1]s, %.24[2]s] could be a list or a commutator; " +
		"write %.24[1]s %.24[2]s for the two moves, or [(%.24[1]s), (%.24[2]s)] for their commutator"
	return reading{}, fmt.Errorf(fault, a, b)
}
