package domains

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// addNotation makes an alias or an extra of each spare move.
func (im *importer) addNotation() {
	known := map[string]model.Operator{}
	for _, o := range im.Puzzle.Operators {
		known[o.Name] = o
	}
	for _, move := range im.spare {
		other, taken := known[move.Name]
		switch {
		case !isMoveWord(move.Name):
			im.failAt(move.At, "a name "+moveWordRule)
		case !taken:
			known[move.Name] = move.Operator
			im.addSpare(move)
		case doesAs(other, move.Operator):
		case move.Role == foreign.Synonym:
			im.failAt(move.At, fmt.Sprintf("%q already names a move or one of its powers", move.Name))
		default:
			im.Notef(foreign.Word{At: move.At}, "%s names another move too, and in a scramble means that", move.Name)
		}
	}
	for _, name := range im.Puzzle.Notation.PieceNames {
		if name != "" && !isWord(name) {
			im.failAt(im.GoalAt, fmt.Sprintf("the value %.64q %s", name, wordRule))
		}
	}
}

func (im *importer) addSpare(move foreign.Move) {
	p := &im.Puzzle
	n := &p.Notation
	same := slices.IndexFunc(p.Operators, func(o model.Operator) bool { return doesAs(o, move.Operator) })
	if same >= 0 && move.Role != foreign.Rotation {
		n.Aliases = append(n.Aliases, model.Alias{Name: move.Name, Moves: []string{p.Operators[same].Name}})
		return
	}
	n.Extras = append(n.Extras, move.Operator)
}

// noteMetric says what was taken for a move, if the format leaves that open, and what for a rotation.
func (im *importer) noteMetric() {
	var turns, rotations []foreign.Word
	for _, move := range im.Moves {
		name := foreign.Word{Text: move.Name, At: move.At}
		isOperator := func(o model.Operator) bool { return o.Name == move.Name }
		switch {
		case move.Role == foreign.Rotation:
			rotations = append(rotations, name)
		case slices.ContainsFunc(im.Puzzle.Operators, isOperator):
			turns = append(turns, name)
		}
	}
	if im.OpenMetric {
		const taken = "the file gives no metric, so any power of %s is one move (the half-turn metric), " +
			"unless --only or --metric says otherwise"
		im.Notef(turns[0], taken, listWords(turns))
	}
	if rotations != nil {
		const leftOut = "taken for rotations of the whole puzzle, which only scrambles may use: %s"
		im.Notef(rotations[0], leftOut, listWords(rotations))
	}
}

func listWords(words []foreign.Word) string {
	const most = 40
	var texts []string
	for _, word := range words[:min(most, len(words))] {
		texts = append(texts, word.Text)
	}
	if len(words) > most {
		texts = append(texts, fmt.Sprintf("and %d more", len(words)-most))
	}
	return strings.Join(texts, " ")
}
