// Package psvn reads the state spaces in PSVN whose rules only rearrange values.
package psvn

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// reader makes a definition of the tokens that are left.
type reader struct {
	foreign.Definition
	tokens []foreign.Word
	// end is where the text ends.
	end foreign.Word
	// domains go by their names in capitals, and cells has that of each variable.
	domains map[string]*domain
	cells   []*domain
	// spellings has each declared value by its capitals.
	spellings map[string]string
	// blank is the one value that rules test for, or empty.
	blank string
	rules int
	goals []goal
}

// Read reads a state space.
func Read(text string) (*foreign.Definition, error) {
	r := &reader{tokens: tokenise(text), domains: map[string]*domain{}, spellings: map[string]string{}}
	r.end.At = len(strings.TrimRight(text, " \t\n"))
	for r.skip("DOMAIN") {
		if err := r.declareDomain(); err != nil {
			return nil, err
		}
	}
	if err := r.variables(); err != nil {
		return nil, err
	}
	for len(r.tokens) > 0 {
		read := r.rule
		if strings.EqualFold(r.tokens[0].Text, "GOAL") {
			read = r.goal
		}
		if err := read(); err != nil {
			return nil, err
		}
	}
	if len(r.Moves) == 0 || len(r.goals) == 0 {
		return nil, r.end.Errorf("the file needs a rule that changes something, and a GOAL")
	}
	r.Puzzle.Width = gridWidth(r.Moves, len(r.cells))
	return &r.Definition, r.setGoals()
}

var tokenForm = regexp.MustCompile(`[#;].*|[^\s\p{Z}]+`)

// tokenise leaves out comments, which run from a token that starts with # or ; to the end of its line.
func tokenise(text string) (tokens []foreign.Word) {
	for _, at := range tokenForm.FindAllStringIndex(text, -1) {
		if first := text[at[0]]; first != '#' && first != ';' {
			tokens = append(tokens, foreign.Word{Text: text[at[0]:at[1]], At: at[0]})
		}
	}
	return tokens
}

// next takes a token. What says what it should be.
func (r *reader) next(what string) (foreign.Word, error) {
	if len(r.tokens) == 0 {
		return r.end, r.end.Errorf("the file ends where %s should be", what)
	}
	token := r.tokens[0]
	r.tokens = r.tokens[1:]
	return token, nil
}

// skip takes a keyword if it comes next.
func (r *reader) skip(keyword string) bool {
	found := len(r.tokens) > 0 && strings.EqualFold(r.tokens[0].Text, keyword)
	if found {
		r.tokens = r.tokens[1:]
	}
	return found
}

func (r *reader) number(what string, least, most int) (int, error) {
	token, err := r.next(what)
	if err != nil {
		return 0, err
	}
	n, err := strconv.Atoi(token.Text)
	if err != nil || n < least || n > most {
		return 0, token.Errorf("%s must be a number from %d to %d, not %.20q", what, least, most, token.Text)
	}
	return n, nil
}

// gridWidth is the length of a row if the moves are slides on a grid, and otherwise all the cells.
func gridWidth(moves []foreign.Move, cells int) int {
	width := 1
	for _, move := range moves {
		if !move.Slides() {
			return cells
		}
		width = max(width, move.Target()-move.Guard, move.Guard-move.Target())
	}
	for _, move := range moves {
		low, high := min(move.Guard, move.Target()), max(move.Guard, move.Target())
		along := high-low == 1 && high%width != 0
		if !along && high-low != width {
			return cells
		}
	}
	if width == 1 || cells%width != 0 {
		return cells
	}
	return width
}

func (r *reader) variables() error {
	count, err := r.number("the number of variables", 1, model.MaxCells)
	if err != nil {
		return err
	}
	for range count {
		name, err := r.next("a variable's domain")
		if err != nil {
			return err
		}
		d, err := r.findDomain(name)
		if err != nil {
			return err
		}
		r.cells = append(r.cells, d)
	}
	return nil
}
