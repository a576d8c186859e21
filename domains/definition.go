package domains

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
)

const (
	kindDistance   = "distance"
	kindConflict   = "linear-conflict"
	kindGap        = "gap"
	kindPieceCell  = "piece-cell"
	kindAdjacent   = "adjacent"
	kindPatterns   = "patterns"
	kindClasses    = "classes"
	kindPartitions = "partitions"
	kindMax        = "max"
	kindSum        = "sum"

	maxSums, maxPatterns = 32, 120
	tooManySums          = "the heuristic is a maximum of %d sums over %d patterns; the limits are %d and %d"
)

var heuristicKinds = []string{
	kindDistance, kindConflict, kindGap, kindPieceCell, kindAdjacent, kindPatterns, kindClasses, kindPartitions,
	kindMax, kindSum,
}

// definition is a heuristic as a description gives it.
type definition struct {
	name, kind string
	symmetric  bool
	// pieces, if any, are the only ones that a distance counts.
	pieces   []uint8
	table    [][]int
	last     []int
	patterns [][]uint8
	// combine is kindMax or kindSum, for patterns.
	combine string
	of      []string
	classes model.Classes
	// partitions list patterns, whose entries have so many bits. A search reads so many, or with 0 all.
	partitions [][][]uint8
	bits, read int
}

// define works out a heuristic, proves it admissible, and adds it to the description.
func (d *Description) define(def definition) error {
	p := &d.Puzzle
	h := model.Heuristic{Name: def.name, Cells: p.Cells(), Turns: p.Turns()}
	var err error
	switch def.kind {
	case kindPatterns:
		err = definePatterns(&h, p, def)
	case kindClasses:
		err = defineClasses(&h, p, def.classes)
	case kindPartitions:
		h, err = definePartitions(p, def)
	case kindMax, kindSum:
		err = d.combine(&h, def)
	default:
		var sum model.Sum
		sum, err = tableSum(p, def)
		h.Sums = []model.Sum{sum}
	}
	if err != nil {
		return err
	}
	if def.symmetric && def.kind != kindPartitions {
		h.Sums = throughSymmetries(p, h.Sums)
	}
	if len(h.Sums) > maxSums || len(h.Patterns) > maxPatterns {
		return fmt.Errorf(tooManySums, len(h.Sums), len(h.Patterns), maxSums, maxPatterns)
	}
	d.Heuristics = append(d.Heuristics, Heuristic{h, def})
	return nil
}

// throughSymmetries gives each plain sum, and then each again through every symmetry.
func throughSymmetries(p *model.Puzzle, sums []model.Sum) []model.Sum {
	plain := slices.DeleteFunc(slices.Clone(sums), func(s model.Sum) bool { return s.View != nil })
	all := slices.Clone(plain)
	for _, view := range p.Symmetries() {
		for _, sum := range plain {
			sum.View = &view
			all = append(all, sum)
		}
	}
	return all
}

func distanceSum(p *model.Puzzle, def definition) (sum model.Sum, err error) {
	if slidesSeveral(p) {
		p = sharedSlides(p)
		sum.FractionBits = shareBits
	}
	if !p.Sliding() {
		return sum, fmt.Errorf("kind %q is for puzzles whose operators are all slides; try %q", def.kind, kindPatterns)
	}
	sum.PieceCell = p.PieceDistances()
	for piece, row := range sum.PieceCell {
		if def.pieces != nil && !slices.Contains(def.pieces, uint8(piece)) {
			clear(row)
		}
	}
	if def.kind != kindConflict {
		return sum, nil
	}
	sum.Lines = p.Lines()
	if sum.Lines == nil {
		return sum, errors.New("linear conflicts need distinct tiles on a whole grid, with one cost for each direction")
	}
	return sum, nil
}

func tableSum(p *model.Puzzle, def definition) (sum model.Sum, err error) {
	switch def.kind {
	case kindDistance, kindConflict:
		return distanceSum(p, def)
	case kindGap:
		if contents := (int(slices.Max(p.Goal[:p.Cells()])) + 1) * p.Turns(); contents > maxContents {
			const tooMany = "a table over pairs allows %d pieces times orientations, not %d"
			return sum, fmt.Errorf(tooMany, maxContents, contents)
		}
		sum.Adjacent = p.Gaps()
	case kindAdjacent:
		sum.Adjacent = &model.Adjacent{Pairs: def.table, Last: def.last}
	case kindPieceCell:
		sum.PieceCell = def.table
	}
	return sum, checkTables(p, sum)
}

func definePatterns(h *model.Heuristic, p *model.Puzzle, def definition) error {
	additive := def.combine == kindSum
	var whole model.Sum
	for i, pieces := range def.patterns {
		pattern := p.ExactPattern(pieces, additive)
		if pattern.Size > model.MaxEntries {
			const tooLarge = "the pattern's table would have more than %d entries, the limit"
			return &patternError{i, fmt.Sprintf(tooLarge, uint64(model.MaxEntries))}
		}
		h.Patterns = append(h.Patterns, pattern)
		whole.Patterns = append(whole.Patterns, i)
		if !additive {
			h.Sums = append(h.Sums, model.Sum{Patterns: []int{i}})
		} else if err := checkDisjoint(p, h, whole, nil); err != nil {
			return &patternError{i, err.Error()}
		}
	}
	if additive || len(h.Sums) == 0 {
		h.Sums = []model.Sum{whole}
	}
	return nil
}

type patternError struct {
	pattern int
	message string
}

func (e *patternError) Error() string { return e.message }

// combine makes the maximum or the sum of earlier heuristics. A sum of maxima is
// the maximum of the sums of every choice.
func (d *Description) combine(h *model.Heuristic, def definition) error {
	if def.kind == kindSum {
		h.Sums = []model.Sum{{}}
	}
	for _, name := range def.of {
		found := slices.IndexFunc(d.Heuristics, func(other Heuristic) bool { return other.Name == name })
		if found < 0 {
			return fmt.Errorf("no heuristic before this one is named %q", name)
		}
		if d.Heuristics[found].Joint != nil {
			const alone = "%q is of kind %q, which stands alone: list all the partitions there"
			return fmt.Errorf(alone, name, kindPartitions)
		}
		terms := adopt(h, &d.Heuristics[found].Heuristic)
		if def.kind == kindMax {
			h.Sums = append(h.Sums, terms...)
			continue
		}
		var sums []model.Sum
		for _, a := range h.Sums {
			for _, b := range terms {
				sum, err := add(&d.Puzzle, h, a, b)
				if err != nil {
					return fmt.Errorf("%q cannot be added: %w", name, err)
				}
				sums = append(sums, sum)
				if len(sums) > maxSums {
					return fmt.Errorf("the heuristic is a maximum of more than %d sums", maxSums)
				}
			}
		}
		h.Sums = sums
	}
	return nil
}

// adopt gives the sums of another heuristic, with their patterns added to those of h.
func adopt(h, other *model.Heuristic) []model.Sum {
	sums := slices.Clone(other.Sums)
	for i := range sums {
		sums[i].Patterns = nil
		for _, index := range other.Sums[i].Patterns {
			pattern := other.Patterns[index]
			at := slices.IndexFunc(h.Patterns, func(known model.Pattern) bool { return samePattern(known, pattern) })
			if at < 0 {
				at = len(h.Patterns)
				h.Patterns = append(h.Patterns, pattern)
			}
			sums[i].Patterns = append(sums[i].Patterns, at)
		}
	}
	return sums
}

func samePattern(a, b model.Pattern) bool {
	if classes.Of(&a) != nil || classes.Of(&b) != nil {
		// One table may be read in several ways.
		return a.Packing == b.Packing
	}
	return a.Additive == b.Additive && slices.Equal(a.Pieces, b.Pieces)
}

func add(p *model.Puzzle, h *model.Heuristic, a, b model.Sum) (model.Sum, error) {
	sum := model.Sum{
		PieceCell: addRows(a.PieceCell, b.PieceCell), Adjacent: cmp.Or(a.Adjacent, b.Adjacent),
		Lines: slices.Concat(a.Lines, b.Lines), Patterns: slices.Concat(a.Patterns, b.Patterns),
		FractionBits: b.FractionBits,
	}
	if a.Adjacent != nil && b.Adjacent != nil {
		sum.Adjacent = &model.Adjacent{
			Pairs: addRows(a.Adjacent.Pairs, b.Adjacent.Pairs),
			Last:  addRows([][]int{a.Adjacent.Last}, [][]int{b.Adjacent.Last})[0],
		}
	}
	switch {
	case b.View != nil:
		return sum, errors.New("it is symmetric; make the sum symmetric instead")
	case a.PieceCell == nil && a.Adjacent == nil && a.Patterns == nil:
		return sum, nil
	case a.FractionBits > 0 || b.FractionBits > 0:
		return sum, errors.New("where a move slides several tiles, their distance already counts a share of every move")
	case sum.Lines != nil:
		return sum, errors.New("linear conflicts already count the moves of every tile")
	case sum.Patterns == nil:
		return sum, checkTables(p, sum)
	case sum.Adjacent != nil || sum.PieceCell != nil && !p.Sliding():
		return sum, errors.New("the table and the patterns may count the same move")
	}
	return sum, checkDisjoint(p, h, sum, sum.PieceCell)
}

func addRows(a, b [][]int) [][]int {
	if a == nil {
		return b
	}
	sum := make([][]int, len(a))
	for i, row := range a {
		sum[i] = slices.Clone(row)
		for j := 0; b != nil && j < len(row); j++ {
			sum[i][j] += b[i][j]
		}
	}
	return sum
}

// rehomed is the definition for another goal: each piece gives way to the one
// that takes its home, and that of the blank's new home to the one in its old.
func (def definition) rehomed(p *model.Puzzle, goal model.State) definition {
	if !p.Distinct() {
		return def
	}
	rehome := func(pieces []uint8) (moved []uint8) {
		for _, piece := range pieces {
			successor := goal[slices.Index(p.Goal, piece)]
			if p.Guarded() && piece == model.Blank {
				successor = model.Blank
			} else if p.Guarded() && successor == model.Blank {
				successor = goal[p.Goal.BlankCell()]
			}
			moved = append(moved, successor)
		}
		return moved
	}
	rehomeEach := func(lists [][]uint8) (moved [][]uint8) {
		for _, pieces := range lists {
			moved = append(moved, rehome(pieces))
		}
		return moved
	}
	def.pieces = rehome(def.pieces)
	def.patterns = rehomeEach(def.patterns)
	def.partitions = slices.Clone(def.partitions)
	for i, partition := range def.partitions {
		def.partitions[i] = rehomeEach(partition)
	}
	if def.kind == kindClasses {
		def.classes.Oriented = rehomeEach(def.classes.Oriented)
		def.classes.Unoriented = rehomeEach(def.classes.Unoriented)
		def.classes.Offsets = rehomedOffsets(p, def.classes.Offsets, goal)
	}
	return def
}
