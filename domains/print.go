package domains

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// TOML writes the description, with comments, in the form that Parse reads.
func (d *Description) TOML() []byte {
	var out bytes.Buffer
	p := &d.Puzzle
	fmt.Fprintf(&out, "version = %d\nname = %q\n\n", FormatVersion, p.Name)
	printBoard(&out, p)
	families := families(p.Operators)
	common := commonDerivation(families)
	if common != deriveNone {
		fmt.Fprintf(&out, "derive = %q # for every operator: none, inverse or powers\n", common)
	}
	for _, kind := range p.Kinds {
		fmt.Fprintf(&out, "\n[[kinds]]\nname = %q\n", kind.Name)
		fmt.Fprintf(&out, "cells = %d\norientations = %d\n", kind.Cells, kind.Orientations)
	}
	if p.Sliding() {
		out.WriteString("\n# A slide [from, to] takes the blank from one cell to another.")
	} else {
		out.WriteString("\n# A cycle sends the piece in each cell to the next. Twists go by the cell it leaves.")
	}
	for _, f := range families {
		f.print(&out, common)
	}
	printNotation(&out, p)
	out.WriteString("\n# A search starts with the first heuristic, and turns to those with tables if it is hard.")
	for _, h := range d.Heuristics {
		h.definition.print(&out, p)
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

func printBoard(out *bytes.Buffer, p *model.Puzzle) {
	out.WriteString("# Cells are numbered from 0, row by row.")
	if p.Guarded() {
		out.WriteString(" Piece 0 is the blank.")
	}
	fmt.Fprintf(out, "\ncells = %d\nwidth = %d\ngoal = [\n", p.Cells(), p.Width)
	digits := len(fmt.Sprint(slices.Max(p.Goal)))
	for row := range slices.Chunk(p.Goal[:p.Cells()], p.Width) {
		fmt.Fprintf(out, "  %s,\n", numbers(row, digits))
	}
	out.WriteString("]\n")
	if twists := p.Goal[p.Cells():]; slices.ContainsFunc(twists, func(twist uint8) bool { return twist > 0 }) {
		fmt.Fprintf(out, "goal_twists = %s\n", list(twists))
	}
	printTargets(out, p)
	if p.Weights != nil {
		fmt.Fprintf(out, "weights = %s # by tile; they multiply the cost of a slide\n", list(p.Weights))
	}
}

// family is the operators that one entry of the description stands for.
type family struct {
	operators []model.Operator
	derive    string
}

func families(operators []model.Operator) (all []family) {
	for len(operators) > 0 {
		f := firstFamily(operators)
		all = append(all, f)
		operators = operators[len(f.operators):]
	}
	return all
}

// firstFamily is as many of the first operators as one entry can stand for.
func firstFamily(operators []model.Operator) family {
	first := operators[0]
	if first.Slides() {
		alike := func(o model.Operator) bool { return o.Slides() && o.Name == first.Name && o.Cost == first.Cost }
		count := 1
		for count < len(operators) && alike(operators[count]) {
			count++
		}
		return family{operators[:count], deriveNone}
	}
	alone := family{operators[:1], deriveNone}
	if first.Guard != model.NoGuard || len(operators) == 1 || !strings.HasPrefix(operators[1].Name, first.Name) {
		return alone
	}
	for _, how := range []string{derivePowers, deriveInverse} {
		derived := derive(first, how)
		given := operators[:min(len(derived), len(operators))]
		if len(derived) > 1 && reflect.DeepEqual(derived, given) {
			return family{derived, how}
		}
	}
	return alone
}

// commonDerivation is the one that all the families have, or else none.
func commonDerivation(families []family) string {
	how := families[0].derive
	if slices.ContainsFunc(families, func(f family) bool { return f.derive != how }) {
		return deriveNone
	}
	return how
}

func (f family) print(out *bytes.Buffer, commonDerive string) {
	const slidesPerLine = 8
	o := f.operators[0]
	fmt.Fprintf(out, "\n[[operators]]\nname = %q\ncost = %d\n", o.Name, o.Cost)
	if o.Slides() {
		out.WriteString("slides = [\n")
		for line := range slices.Chunk(f.operators, slidesPerLine) {
			out.WriteString(" ")
			for _, slide := range line {
				fmt.Fprintf(out, " [%d, %d],", slide.Guard, slide.Target())
			}
			out.WriteString("\n")
		}
		out.WriteString("]\n")
		return
	}
	printEffect(out, o)
	if f.derive != commonDerive {
		fmt.Fprintf(out, "derive = %q\n", f.derive)
	}
}

// printEffect writes when a move applies and what it does.
func printEffect(out *bytes.Buffer, o model.Operator) {
	if o.Guard != model.NoGuard {
		fmt.Fprintf(out, "guard = %d\n", o.Guard)
	}
	fmt.Fprintf(out, "cycles = %s\n", lists(o.Cycles))
	twists := make([]int, len(o.Twists))
	for cell, twist := range o.Twists {
		twists[cell] = twist.By
	}
	if slices.Max(append(twists, 0)) > 0 {
		fmt.Fprintf(out, "twists = %s\n", list(twists))
	}
}

func (def definition) print(out *bytes.Buffer, p *model.Puzzle) {
	fmt.Fprintf(out, "\n[[heuristics]]\nname = %q\nkind = %q\n", def.name, def.kind)
	first := firstPiece(p)
	switch def.kind {
	case kindPieceCell:
		printTable(out, def.table, first, 0, "a row for each piece, an entry for each cell")
	case kindAdjacent:
		first *= p.Turns()
		printTable(out, def.table, first, first, "a row for each piece, an entry for each piece after it")
		fmt.Fprintf(out, "last = %s\n", list(def.last[first:]))
	case kindPatterns:
		fmt.Fprintf(out, "patterns = %s\ncombine = %q\n", lists(def.patterns), def.combine)
	case kindClasses:
		printClasses(out, def.classes)
	case kindPartitions:
		printPartitions(out, def)
	case kindMax, kindSum:
		fmt.Fprintf(out, "of = [\"%s\"]\n", strings.Join(def.of, `", "`))
	}
	if def.pieces != nil {
		fmt.Fprintf(out, "pieces = %s\n", list(def.pieces))
	}
	if def.symmetric {
		out.WriteString("symmetric = true\n")
	}
}

func printTable(out *bytes.Buffer, table [][]int, firstRow, firstColumn int, meaning string) {
	fmt.Fprintf(out, "table = [ # %s\n", meaning)
	digits := len(fmt.Sprint(slices.Max(slices.Concat(table...))))
	for _, row := range table[firstRow:] {
		fmt.Fprintf(out, "  [%s],\n", numbers(row[firstColumn:], digits))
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

func list[N int | uint8](row []N) string { return "[" + numbers(row, 0) + "]" }

func lists[N int | uint8](rows [][]N) string {
	words := make([]string, len(rows))
	for i, row := range rows {
		words[i] = list(row)
	}
	return "[" + strings.Join(words, ", ") + "]"
}
