package notation

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/internal/ksolve"
	"github.com/bpida/bpida/domains/model"
)

// blockKeywords start a position in the scramble files of twsearch and ksolve.
var blockKeywords = []string{"scramble", "scramblestate", "scramblealg", "startstate", "randomscramble"}

func opensBlock(line string) bool {
	words := strings.Fields(line)
	return len(words) > 0 && slices.Contains(blockKeywords, strings.ToLower(words[0]))
}

func endsBlock(line string) bool {
	words := strings.Fields(line)
	return len(words) > 0 && strings.EqualFold(words[len(words)-1], "End")
}

// startsBlock reports whether a line opens a block. "Scramble 1" may also be just a title.
func (l *lines) startsBlock(line string, moves *vocabulary) bool {
	if !opensBlock(line) {
		return false
	}
	if !strings.EqualFold(strings.Fields(line)[0], "Scramble") || endsBlock(line) || l.setFollows(moves) {
		return true
	}
	for i := range lookAhead {
		next, ok := l.arrivedLine(i)
		if !ok || opensBlock(next) {
			return false
		}
		if strings.EqualFold(strings.TrimSpace(next), "End") {
			return true
		}
	}
	return false
}

// setFollows looks for the name of a set of pieces, then numbers. It waits only after lines that need no answer.
func (l *lines) setFollows(moves *vocabulary) bool {
	name, _ := l.peekLine(0)
	name = strings.TrimSpace(name)
	isName := name != "" && strings.IndexFunc(name, unicode.IsLetter) == 0 && !strings.ContainsAny(name, " \t,'")
	if !isName || moves != nil && moves.has(name) || endsBlock(name) {
		return false
	}
	pieces, _ := l.peekLine(1)
	return strings.ContainsFunc(pieces, isDigit) && strings.Trim(pieces, digits+"? \t") == ""
}

// gather takes the lines of a block up to its End.
func (l *lines) gather(line string) (*excerpt, error) {
	keyword := strings.Fields(line)[0]
	block := new(excerpt)
	block.add(l.place.Line, line)
	for size := 0; !endsBlock(line); size += len(line) + 1 {
		next, ok := l.peekLine(0)
		if !ok || opensBlock(next) || size > maxLine {
			return nil, fmt.Errorf("the %s block has no End", keyword)
		}
		line, _ = l.next()
		block.add(l.place.Line, line)
	}
	return block, nil
}

// takeBlock reads a block as a position, under the settings that came before it.
func (l *lines) takeBlock(line string) Board {
	l.file.hasBlocks = true
	place := l.place
	keyword := strings.Fields(line)[0]
	block, err := l.gather(line)
	if err == nil && l.file.Puzzle == nil {
		err = fmt.Errorf("a %s block of twsearch or ksolve needs its puzzle: give --domain", keyword)
	}
	if err != nil {
		return Board{Err: err}
	}
	switch strings.ToLower(keyword) {
	case "scramblealg":
		return l.file.settle(l.file.algorithm(block))
	case "randomscramble":
		return l.file.settle(l.file.random(block, place))
	}
	return l.file.settle(l.file.state(block))
}

// fixed is the board of a state that is already known.
func fixed(start model.State) Board {
	return Board{resolve: func(p *model.Puzzle) (model.State, error) { return start, p.Check(start) }}
}

func (f *solverFile) state(block *excerpt) Board {
	start, target, err := ksolve.ReadScramble(block.String(), f.Puzzle)
	if err != nil {
		return Board{Err: block.place(err)}
	}
	board := fixed(start)
	if target != nil {
		board.Goal = strings.Join(f.Puzzle.TargetWords(target), " ")
	}
	return board
}

// body is the words of a block between its name and its End. The name is the rest of the first line
// or, if the block is all on that line, one word.
func (e *excerpt) body() []string {
	words := strings.Fields(e.String())
	named := len(strings.Fields(e.lines[0].text))
	if len(e.lines) == 1 {
		named = min(2, named-1)
	}
	return words[named : len(words)-1]
}

func (f *solverFile) algorithm(block *excerpt) Board {
	heading := strings.Fields(block.lines[0].text)
	body := block.body()
	moves := newVocabulary(f.Puzzle, f.Style)
	afterName := heading[min(2, len(heading)):]
	// One such word before the moves, as in "case U", is surely a name.
	enough := len(afterName) > 1 || len(afterName) == 1 && len(body) == 0
	looksLikeMoves := enough && count(afterName, moves.has) == len(afterName)
	if len(block.lines) > 1 && looksLikeMoves {
		const unclear = "%.40q may be moves or part of the name; put moves on the next line, and a name in one word"
		return Board{Err: fmt.Errorf(unclear, strings.Join(afterName, " "))}
	}
	const noMoves = "[]"
	return Board{scramble: cmp.Or(strings.Join(body, " "), noMoves), style: f.Style}
}

// random draws the same positions whenever the file is read, so that solutions can be checked and work resumed.
func (f *solverFile) random(block *excerpt, place Place) Board {
	if len(block.body()) > 0 {
		return Board{Err: errors.New("a RandomScramble has nothing between its name and its End")}
	}
	if f.draws == nil {
		f.draws = f.Puzzle.RandomStates(rand.New(rand.NewPCG(1, 1)))
	}
	var start model.State
	for start = range f.draws {
		break
	}
	f.note(place, "RandomScramble is %s, as in every run; bpida random draws others", f.Puzzle.Format(start))
	return fixed(start)
}
