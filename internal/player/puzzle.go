package player

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/phrases"
)

// mostColumns is the longest row that fits a narrow screen. A longer one wraps.
const mostColumns = 16

// puzzle is what the script needs to draw and to move.
type puzzle struct {
	Name        string `json:"name"`
	GoalName    string `json:"goalName"`
	MoveMeaning string `json:"moveMeaning"`
	// Tiles is set if the puzzle is drawn as a tray of tiles, and Blank if piece 0 is a gap.
	Tiles  bool    `json:"tiles"`
	Blank  bool    `json:"blank"`
	Groups []group `json:"groups"`
	// PieceNames and PieceFaces are by piece.
	PieceNames []string   `json:"pieceNames"`
	PieceFaces []string   `json:"pieceFaces,omitempty"`
	CellNames  []string   `json:"cellNames,omitempty"`
	Operators  []operator `json:"operators"`
	Goals      [][]wanted `json:"goals"`

	number         int
	rules          *model.Puzzle
	style          notation.Style
	sites          [][]int
	targets        []model.Target
	reachableGoals func(model.State) []string
	whyUnsolvable  func(model.State) string
}

// group is the next so many cells, which are drawn together.
type group struct {
	Name         string `json:"name"`
	Cells        int    `json:"cells"`
	Orientations int    `json:"orientations"`
	// Columns is 0 for a row that wraps.
	Columns int `json:"columns"`
}

type operator struct {
	Name string `json:"name"`
	// Carries has, for each piece that is touched, the cell that it leaves, the one that it goes to, and its twist.
	Carries [][3]int `json:"carries"`
}

// wanted is a [model.Wanted] whose modulus is not 0.
type wanted struct {
	Pieces  []int `json:"pieces,omitzero"`
	Twist   int   `json:"twist"`
	Modulus int   `json:"modulus"`
}

func newPuzzle(rules *model.Puzzle, style notation.Style, number int) *puzzle {
	p := &puzzle{
		Name:        rules.Name,
		GoalName:    notation.GoalName(rules),
		MoveMeaning: phrases.MoveMeaning(rules, style),
		Tiles:       isTray(rules),
		Blank:       rules.Guarded(),
		Groups:      groups(rules),
		PieceNames:  pieceNames(rules),
		PieceFaces:  rules.Notation.PieceFaces,
		CellNames:   rules.Notation.CellNames,

		number:         number,
		rules:          rules,
		style:          style,
		sites:          rules.Sites(),
		targets:        rules.Targets,
		reachableGoals: notation.ReachableGoals(rules),
		whyUnsolvable:  notation.WhyUnsolvable(rules),
	}
	for i := range rules.Operators {
		p.Operators = append(p.Operators, newOperator(&rules.Operators[i]))
	}
	if p.targets == nil {
		p.targets = []model.Target{rules.Exactly(rules.Goal)}
	}
	for _, target := range p.targets {
		p.Goals = append(p.Goals, newGoal(rules, target))
	}
	return p
}

func isTray(p *model.Puzzle) bool { return p.Guarded() && p.Turns() == 1 && p.Width <= mostColumns }

func groups(p *model.Puzzle) (all []group) {
	if isTray(p) {
		return []group{{Cells: p.Cells(), Orientations: 1, Columns: p.Width}}
	}
	for _, kind := range p.Kinds {
		all = append(all, group{Name: kind.Name, Cells: kind.Cells, Orientations: kind.Orientations})
	}
	if all == nil {
		all = []group{{Cells: p.Cells(), Orientations: 1}}
	}
	if len(all) == 1 && p.Width < p.Cells() && p.Width <= mostColumns {
		all[0].Columns = p.Width
	}
	return all
}

// pieceNames has each piece's own name, or else its faces, or else its number.
func pieceNames(p *model.Puzzle) []string {
	count := int(slices.Max(p.Pieces())) + 1
	names := make([]string, count)
	faces := make([]string, count)
	copy(names, p.Notation.PieceNames)
	copy(faces, p.Notation.PieceFaces)
	for piece := range names {
		names[piece] = cmp.Or(names[piece], faces[piece], strconv.Itoa(piece))
	}
	return names
}

func newOperator(o *model.Operator) operator {
	carries := [][3]int{}
	for _, from := range o.Moved() {
		to, twist := o.Image(from)
		carries = append(carries, [3]int{from, to, twist})
	}
	return operator{Name: o.Name, Carries: carries}
}

func newGoal(p *model.Puzzle, target model.Target) []wanted {
	goal := make([]wanted, len(target))
	for cell, w := range target {
		goal[cell] = wanted{Pieces: numbers(w.Pieces), Twist: w.Twist, Modulus: cmp.Or(w.Modulus, p.Orientations(cell))}
	}
	return goal
}

// nearestGoal is the number of the first goal that the fewest cells of a state miss.
func (p *puzzle) nearestGoal(s model.State) int {
	misses := make([]int, len(p.targets))
	for i, target := range p.targets {
		for cell, w := range target {
			if !w.Accepts(s[cell], s.Twist(cell, len(target))) {
				misses[i]++
			}
		}
	}
	return slices.Index(misses, slices.Min(misses))
}
