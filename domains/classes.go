package domains

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
)

const defaultBits, defaultViews = 4, 4

func defineClasses(h *model.Heuristic, p *model.Puzzle, c model.Classes) error {
	pattern, err := classes.Pattern(p, c)
	h.Patterns = []model.Pattern{pattern}
	h.Sums = []model.Sum{{Patterns: []int{0}}}
	return err
}

// classes reads the keys of a heuristic of that kind.
func (t *table) classes(kind *value, p *model.Puzzle, symmetric bool) model.Classes {
	if p.Guarded() {
		t.fail(kind, fmt.Sprintf("kind %q is for puzzles without a blank; try %q", kindClasses, kindPatterns))
	}
	var c model.Classes
	var listed [model.MaxCells]bool
	c.Oriented = t.classList("classes", p, &listed)
	c.Unoriented = t.classList("unoriented", p, &listed)
	c.Offsets = t.offsets(p, slices.Concat(c.Oriented...))

	bits := t.optional("bits")
	c.Bits = defaultBits
	if bits != nil {
		c.Bits, _ = bits.integer()
	}
	if c.Bits != 2 && c.Bits != 4 {
		t.fail(bits, "bits must be 2 or 4")
	}

	views := t.optional("views")
	if symmetric {
		c.Views = t.integer(views, "views", 1, classes.MostViews, defaultViews)
	} else if views != nil {
		t.fail(views, "views are symmetries, so they need symmetric = true")
	}

	inverse := t.optional("inverse")
	c.Inverse = t.boolean(inverse, "inverse")
	if err := classes.CheckInverse(p); c.Inverse && err != nil {
		t.fail(inverse, err.Error())
	}
	return c
}

// classList reads classes, and notes their pieces as listed.
func (t *table) classList(key string, p *model.Puzzle, listed *[model.MaxCells]bool) (lists [][]uint8) {
	for _, class := range t.array(t.optional(key), key) {
		pieces := t.pieces(class, "a class", p)
		for _, piece := range pieces {
			if listed[piece] {
				t.fail(class, fmt.Sprintf("piece %d is in an earlier class too", piece))
			}
			listed[piece] = true
		}
		lists = append(lists, pieces)
	}
	return lists
}

// offsets reads pairs of a piece and its offset.
func (t *table) offsets(p *model.Puzzle, oriented []uint8) (offsets []int) {
	var given [model.MaxCells]bool
	for _, item := range t.array(t.optional("offsets"), "offsets") {
		pair := t.integers(item, "a pair of a piece and its offset", 2, model.MaxCells-1)
		if pair == nil {
			continue
		}
		piece, offset := pair[0], pair[1]
		switch {
		case !slices.Contains(oriented, uint8(piece)):
			t.fail(item, fmt.Sprintf("piece %d is in no class that keeps its twist", piece))
		case given[piece]:
			t.fail(item, fmt.Sprintf("piece %d has two offsets", piece))
		case offset >= p.Turns():
			t.fail(item, fmt.Sprintf("an offset must be from 0 to %d", p.Turns()-1))
		default:
			offsets = classes.WithOffset(offsets, uint8(piece), offset)
		}
		given[piece] = true
	}
	return offsets
}

// rehomedOffsets gives the piece that takes each home the twist there that the class saw before.
func rehomedOffsets(p *model.Puzzle, offsets []int, goal model.State) (moved []int) {
	cells := p.Cells()
	for cell := range cells {
		seen := p.Goal.Twist(cell, cells)
		if piece := int(p.Goal[cell]); piece < len(offsets) {
			seen += offsets[piece]
		}
		orientations := p.Orientations(cell)
		moved = classes.WithOffset(moved, goal[cell], (seen+orientations-goal.Twist(cell, cells))%orientations)
	}
	return moved
}

func printClasses(out *bytes.Buffer, c model.Classes) {
	if c.Oriented != nil {
		fmt.Fprintf(out, "classes = %s\n", lists(c.Oriented))
	}
	if c.Unoriented != nil {
		fmt.Fprintf(out, "unoriented = %s # classes whose twists are dropped\n", lists(c.Unoriented))
	}
	var pairs [][]int
	for _, piece := range slices.Concat(c.Oriented...) {
		if int(piece) < len(c.Offsets) && c.Offsets[piece] != 0 {
			pairs = append(pairs, []int{int(piece), c.Offsets[piece]})
		}
	}
	if pairs != nil {
		fmt.Fprintf(out, "offsets = %s # a piece, and what is added to its twist\n", lists(pairs))
	}
	fmt.Fprintf(out, "bits = %d\n", c.Bits)
	if c.Views > 0 {
		fmt.Fprintf(out, "symmetric = true\nviews = %d\n", c.Views)
	}
	if c.Inverse {
		out.WriteString("inverse = true\n")
	}
}
