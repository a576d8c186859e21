package notation

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/bpida/bpida/domains/model"
)

// Style is how the moves of a sliding puzzle are named. The empty style is BlankWay.
type Style string

// The styles.
const (
	// BlankWay uses the operators' own names, which say the way that the blank goes. It suits any puzzle.
	BlankWay Style = "blank"
	// TileWay says the way that the tile goes.
	TileWay Style = "tile"
	// TileNumber says which tile slides. Of several, it names the one that pushes the others.
	TileNumber Style = "number"
)

// Styles lists the styles, the default first.
func Styles() []Style { return []Style{BlankWay, TileWay, TileNumber} }

// plain reports whether moves have the operators' own names.
func (s Style) plain() bool { return s == BlankWay || s == "" }

// Meaning completes "a move names".
func (s Style) Meaning() string {
	switch s {
	case TileWay:
		return "the way the tile goes"
	case TileNumber:
		return "the tile that slides"
	default:
		return "the way the blank goes"
	}
}

// Check says why the style cannot name a puzzle's moves.
func (s Style) Check(p *model.Puzzle) error {
	unnamed := func(o model.Operator) bool { return wayBack(p, &o) == "" }
	switch {
	case s.plain():
	case !slices.Contains(Styles(), s):
		return fmt.Errorf("there is no style %q", s)
	case !p.Shifting():
		return fmt.Errorf("--moves %s is for sliding puzzles, and %s is not one", s, p.Name)
	case s == TileNumber && !p.Distinct():
		return fmt.Errorf("--moves %s cannot tell the identical tiles of %s apart", s, p.Name)
	case s == TileNumber && pushesTwoWays(p):
		return fmt.Errorf("--moves %s cannot tell which way round a ring of %s a tile is pushed", s, p.Name)
	case s == TileWay && slices.ContainsFunc(p.Operators, unnamed):
		const fault = "--moves %s needs a name for the way back of each slide, and %s has one-way slides"
		return fmt.Errorf(fault, s, p.Name)
	}
	return nil
}

// pushesTwoWays reports whether two moves take the blank from one cell to the same other.
func pushesTwoWays(p *model.Puzzle) bool {
	ends := map[[2]int]bool{}
	for _, o := range p.Operators {
		ends[[2]int{o.Guard, o.Target()}] = true
	}
	return len(ends) < len(p.Operators)
}

// name is what the style calls an operator. Only TileNumber needs the state before it.
func (s Style) name(p *model.Puzzle, o *model.Operator, before model.State) string {
	switch s {
	case TileNumber:
		return strconv.Itoa(int(before[o.Target()]))
	case TileWay:
		return wayBack(p, o)
	default:
		return o.Name
	}
}

// wayBack is the name of the slide that undoes one, or empty.
func wayBack(p *model.Puzzle, o *model.Operator) string {
	target := o.Target()
	for _, other := range p.Operators {
		if other.Guard == target && other.Undoes(o) {
			return other.Name
		}
	}
	return ""
}

// Write renames a solution, given as the names of operators, for a puzzle that passes [Style.Check].
// From the first move that is not possible, the names stay as they are.
func (s Style) Write(p *model.Puzzle, start model.State, moves []string) []string {
	if s.plain() {
		return moves
	}
	renamed := append([]string{}, moves...)
	state := start
	for i, name := range moves {
		isMove := func(o model.Operator) bool { return o.Applies(state) && o.Name == name }
		found := slices.IndexFunc(p.Operators, isMove)
		if found < 0 {
			break
		}
		o := &p.Operators[found]
		renamed[i] = s.name(p, o, state)
		state = o.Apply(state)
	}
	return renamed
}

// Read gives the names of the operators for moves that are written in the style and made from a state.
//
// The text may have groups with repeats and inverses, as in (R U)2', commutators [R, U], conjugates
// [F: R], lists and comments. A power or inverse that the puzzle has no name for, such as R2 in the
// quarter-turn metric, becomes several moves. Aliases and rotations come down to operators. Extras, which only
// scrambles may use, are an error, and so is text that could be read in two ways.
func (s Style) Read(p *model.Puzzle, start model.State, text string) ([]string, error) {
	v, err := s.vocabulary(p, solving)
	if err != nil {
		return nil, err
	}
	read, err := v.read(plainMoves(text), start)
	return read.moves, err
}

// scramble gives the state that a text of moves makes of another. Unlike a solution, it may use extras.
func (s Style) scramble(p *model.Puzzle, start model.State, text string) (model.State, error) {
	v, err := s.vocabulary(p, scrambling)
	if err != nil {
		return nil, err
	}
	read, err := v.read(plainMoves(text), start)
	if err != nil {
		return nil, err
	}
	end, _, err := v.playable().Replay(start, read.moves)
	return end, err
}

func (s Style) vocabulary(p *model.Puzzle, use purpose) (*vocabulary, error) {
	if !p.Sliding() {
		if err := s.Check(p); err != nil {
			return nil, err
		}
	}
	v := newVocabulary(p, s)
	v.use = use
	return v, nil
}
