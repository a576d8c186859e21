package domains

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

func printNotation(out *bytes.Buffer, p *model.Puzzle) {
	n := &p.Notation
	if len(n.PieceNames) > 0 || len(n.CellNames) > 0 {
		out.WriteString("\n[notation]\n")
	}
	printStickers(out, p)
	if len(n.PieceNames) > 0 {
		fmt.Fprintf(out, "piece_names = %s # by piece, from 0\n", quotedList(n.PieceNames))
	}
	if len(n.Extras) > 0 {
		out.WriteString("\n# Only scrambles may use these moves.")
	}
	for _, o := range n.Extras {
		fmt.Fprintf(out, "\n[[notation.extras]]\nname = %q\n", o.Name)
		printEffect(out, o)
	}
	if len(n.Rotations) > 0 {
		out.WriteString("\n# After a rotation, each name in a cycle means what the next one meant before.\n")
		out.WriteString("[notation.rotations]\n")
	}
	for _, rotation := range n.Rotations {
		var cycles []string
		for _, cycle := range rotation.Cycles {
			cycles = append(cycles, strings.Join(cycle, " "))
		}
		fmt.Fprintf(out, "%s = %s\n", tomlKey(rotation.Name), quotedList(cycles))
	}
	if len(n.Aliases) > 0 {
		out.WriteString("\n[notation.aliases]\n")
	}
	for _, alias := range n.Aliases {
		fmt.Fprintf(out, "%s = %q\n", tomlKey(alias.Name), strings.Join(alias.Moves, " "))
	}
}

var bareKey = regexp.MustCompile(`^[\w-]+$`)

func tomlKey(name string) string {
	if bareKey.MatchString(name) {
		return name
	}
	return strconv.Quote(name)
}

func quotedList(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = strconv.Quote(text)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}
