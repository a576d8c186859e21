package domains

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// TOML writes the description, with comments, in the form that Parse reads.
func (d *Description) TOML() []byte {
	var out bytes.Buffer
	p := &d.Puzzle
	fmt.Fprintf(&out, "version = %d\nname = %q\n\n", FormatVersion, p.Name)
	fmt.Fprintf(&out, "# Cells are numbered from 0, row by row. Piece 0 is the blank.\ncells = %d\nwidth = %d\ngoal = [\n", p.Cells(), p.Width)
	for row := range slices.Chunk(p.Goal, p.Width) {
		fmt.Fprintf(&out, "  %s,\n", numbers(row, len(fmt.Sprint(p.Cells()-1))))
	}
	out.WriteString("]\n\n# A slide [from, to] takes the blank from one cell to another.")
	for rest := p.Operators; len(rest) > 0; {
		alike := 1
		for alike < len(rest) && rest[alike].Name == rest[0].Name && rest[alike].Cost == rest[0].Cost {
			alike++
		}
		printOperator(&out, rest[:alike])
		rest = rest[alike:]
	}
	out.WriteString("\n# The first heuristic is the default.")
	for _, h := range d.Heuristics {
		printHeuristic(&out, h)
	}
	out.WriteString("\n# A parameter of 0 is left to the generator.")
	for _, group := range d.Kernel.tables() {
		fmt.Fprintf(&out, "\n[kernel.%s]\n", group.name)
		for _, each := range group.parameters {
			fmt.Fprintf(&out, "%s = %d # %s\n", each.key, *each.value, each.meaning)
		}
	}
	return out.Bytes()
}

func printOperator(out *bytes.Buffer, slides []model.Operator) {
	const slidesPerLine = 8
	fmt.Fprintf(out, "\n[[operators]]\nname = %q\ncost = %d\nslides = [\n", slides[0].Name, slides[0].Cost)
	for line := range slices.Chunk(slides, slidesPerLine) {
		out.WriteString(" ")
		for _, o := range line {
			fmt.Fprintf(out, " [%d, %d],", o.Guard, o.Target())
		}
		out.WriteString("\n")
	}
	out.WriteString("]\n")
}

func printHeuristic(out *bytes.Buffer, h Heuristic) {
	fmt.Fprintf(out, "\n[[heuristics]]\nname = %q\n", h.Name)
	if h.Derived {
		fmt.Fprintf(out, "kind = %q # the sum of each tile's cheapest way home\n", kindDistance)
		return
	}
	fmt.Fprintf(out, "kind = %q\ntable = [ # a row for each piece, an entry for each cell\n", kindPieceCell)
	digits := len(fmt.Sprint(slices.Max(slices.Concat(h.PieceCell...))))
	for piece, row := range h.PieceCell {
		fmt.Fprintf(out, "  [%s], # %d\n", numbers(row, digits), piece)
	}
	out.WriteString("]\n")
}

func numbers[N int | uint8](row []N, digits int) string {
	words := make([]string, len(row))
	for i, number := range row {
		words[i] = fmt.Sprintf("%*d", digits, number)
	}
	return strings.Join(words, ", ")
}
