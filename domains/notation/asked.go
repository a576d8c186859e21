package notation

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// mostGoalBytes limits a file of goals.
const mostGoalBytes = 4 << 20

// Goals is what a user asks a search to reach. The zero value asks for the puzzle's own goal.
type Goals struct {
	// Text is one goal: a name, a board, a board with ? in it, or moves. See [model.Puzzle.ParseTarget].
	Text string
	// Scrambles is set if boards are given as moves. Only then may a goal be moves that look like numbers.
	Scrambles bool
	// Style is how moves name slides.
	Style Style
	// Note, if set, is told of a goal that could be read in another way.
	Note func(string)

	// file is empty unless the goals are those of a file, which has the content.
	file    string
	content []byte
	// fromZero is set for a board that counts its pieces from 0.
	fromZero bool
}

// ReadFile has the goals be those of a file, which has one on each line.
func (g *Goals) ReadFile(path string) error {
	if g.Text != "" {
		return errors.New("give --goal or --goals, not both")
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("--goals: %w", err)
	}
	defer file.Close() //nolint:errcheck // only read
	content, err := io.ReadAll(io.LimitReader(file, mostGoalBytes+1))
	if err != nil {
		return fmt.Errorf("--goals: %w", err)
	}
	if len(content) > mostGoalBytes {
		return fmt.Errorf("%s: a file of goals may have at most %d MiB", path, mostGoalBytes>>20)
	}
	g.file = path
	g.content = content
	return nil
}

// Given reports whether any goal was asked for.
func (g Goals) Given() bool { return g.Text != "" || g.file != "" }

// For gives the goals to solve a board for: the one that the input states, or else those asked for.
// If there are both, they must agree.
func (g Goals) For(b Board, p *model.Puzzle) (_ Goals, err error) {
	if b.Goal != "" && g.file != "" {
		return g, errors.New("the file states a goal, so --goals cannot name others")
	}
	g.fromZero = b.FromZero
	g.Text, err = b.ChooseGoal(p, g.Text)
	return g, err
}

// Apply returns a copy of the puzzle with the goals. One whole board becomes its Goal, and so is where scrambles
// start. Anything else becomes its Targets.
func (g Goals) Apply(p *model.Puzzle) (*model.Puzzle, error) {
	other := *p
	if !g.Given() {
		return &other, nil
	}
	if g.file != "" {
		var err error
		other.Targets, err = g.fileTargets(p)
		if err != nil {
			return nil, err
		}
		g.noteStart(&other)
		return &other, nil
	}
	read, err := g.read(g.Text, "--goal", p)
	if err != nil {
		return nil, err
	}
	if read.board != nil {
		other.Goal = read.board
		other.Targets = nil
		return &other, nil
	}
	other.Targets = []model.Target{read.target}
	if !read.byMoves {
		g.noteStart(&other)
	}
	return &other, nil
}

// noteStart says where scrambles start, if that is not at a goal.
func (g Goals) noteStart(p *model.Puzzle) {
	if g.Scrambles && !p.Solved(p.Goal) {
		g.note("scrambles start from the puzzle's own goal, " + p.Format(p.Goal))
	}
}

func (g Goals) note(text string) {
	if g.Note != nil {
		g.Note(text)
	}
}

func (g Goals) fileTargets(p *model.Puzzle) (targets []model.Target, err error) {
	source := newLines(g.file, strings.NewReader(string(g.content)))
	for {
		line, ok := source.next()
		if !ok {
			break
		}
		if isEmptyRow(line) {
			continue
		}
		read, err := g.take(source, line, p)
		if err != nil {
			return nil, err
		}
		if len(targets) == model.MaxTargets {
			return nil, fmt.Errorf("%s: there are more than %d goals, the limit", source.place, model.MaxTargets)
		}
		targets = append(targets, read.target)
	}
	if targets == nil && source.failure() == nil {
		return nil, fmt.Errorf("%s has no goal", g.file)
	}
	return targets, source.failure()
}

// take reads the goal that a line of a file starts.
func (g Goals) take(source *lines, line string, p *model.Puzzle) (goal, error) {
	if source.startsPattern(line) {
		return source.takePatternGoal(line, p)
	}
	return g.read(strings.TrimSpace(line), source.place.String()+": the goal", p)
}

// goal is one that has been read. board is set if it was written as a whole board.
type goal struct {
	target  model.Target
	board   model.State
	byMoves bool
}

// openWord is a cell of a goal that leaves something open.
var openWord = regexp.MustCompile(`^-?\?|^\d+(\+\d+)+(:|$)|^\d+:(\?|\d+%)`)

// read reads one goal, which messages call by a name.
func (g Goals) read(text, name string, p *model.Puzzle) (goal, error) {
	cube, found, err := cubeState(text, p)
	if err != nil {
		return goal{}, fmt.Errorf("%s does not fit %s: %w", name, p.Name, err)
	}
	if found {
		return wholeOf(p, cube, nil)
	}
	g.noteRows(text, name, p)
	if slices.ContainsFunc(goalWords(text, p), openWord.MatchString) {
		target, err := g.partial(text, name, p)
		return goal{target: target}, err
	}
	board, boardErr := wholeGoal(text, name, p)
	likeBoard := CheckGoal(inNumbers(text, p)) == nil
	if likeBoard && !g.Scrambles || boardErr == nil && !likeBoard {
		return wholeOf(p, board, boardErr)
	}
	moved, movesErr := g.Style.scramble(p, p.Goal, text)
	switch {
	case boardErr == nil && movesErr == nil && !slices.Equal(board, moved):
		g.note(fmt.Sprintf("%s is read as a board; if it is moves, write it as (%s)1", name, text))
		return wholeOf(p, board, nil)
	case boardErr == nil || movesErr != nil && likeBoard:
		return wholeOf(p, board, boardErr)
	case movesErr != nil:
		return goal{}, fmt.Errorf("%s %.40q: %s, or moves (%w)", name, text, goalForms, movesErr)
	case likeBoard:
		g.note(fmt.Sprintf("%s is no board of %s, and is read as moves", name, p.Name))
	}
	return goal{target: p.Exactly(moved), byMoves: true}, nil
}

// partial reads a goal that leaves something open. If it names neither the first piece nor the last, it is valid
// when counted from 0 and from 1, and the board decides.
func (g Goals) partial(text, name string, p *model.Puzzle) (model.Target, error) {
	words, written := numberedGoalWords(text, p)
	if g.fromZero && written != fromZero && inNumbers(text, p) == text {
		if target, err := p.ParseTarget(nextPieces(words)); err == nil {
			g.note(name + " is read as counted from 0, as the board is")
			return target, nil
		}
	}
	target, err := p.ParseTarget(words)
	if err != nil {
		return nil, fmt.Errorf("%s does not fit %s: %w", name, p.Name, err)
	}
	return target, nil
}

// noteRows tells of a goal that is drawn in another shape than the puzzle's.
func (g Goals) noteRows(text, name string, p *model.Puzzle) {
	rows := strings.FieldsFunc(text, func(r rune) bool { return r == '/' || r == '\n' })
	rows = slices.DeleteFunc(rows, func(row string) bool { return !strings.ContainsAny(row, digits+"?_") })
	if p.Height() > 1 && len(rows) > 1 && len(rows) != p.Height() {
		const reshaped = "%s has %d rows and %s has %d, so its cells are just read in order"
		g.note(fmt.Sprintf(reshaped, name, len(rows), p.Name, p.Height()))
	}
}

func wholeOf(p *model.Puzzle, board model.State, err error) (goal, error) {
	if err != nil {
		return goal{}, err
	}
	return goal{target: p.Exactly(board), board: board}, nil
}
