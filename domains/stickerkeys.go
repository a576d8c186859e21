package domains

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/bpida/bpida/domains/internal/stickers"
	"github.com/bpida/bpida/domains/model"
)

// stickers reads the keys that say what a puzzle looks like.
func (t *table) stickers(p model.Puzzle) model.Notation {
	before := len(t.faults)
	given := map[string]*value{}
	for _, key := range []string{"cell_names", "piece_faces", "facelets", "reid"} {
		given[key] = t.optional(key)
	}
	n := &p.Notation
	n.CellNames = t.words(given["cell_names"], "cell_names")
	n.Facelets = t.words(given["facelets"], "facelets")
	n.Reid = t.words(given["reid"], "reid")
	n.PieceFaces = t.texts(given["piece_faces"], "piece_faces")
	first := cmp.Or(given["cell_names"], given["piece_faces"], given["facelets"], given["reid"])
	if first == nil || len(t.faults) > before {
		return model.Notation{}
	}
	if n.PieceFaces == nil {
		n.PieceFaces = stickers.PieceFaces(&p)
	}
	if _, err := stickers.New(&p); err != nil {
		t.fail(cmp.Or(given[err.Key], first), err.Error())
	}
	return *n
}

// texts reads a list of words, any of which may be empty.
func (r *reader) texts(list *value, what string) (all []string) {
	for _, item := range r.array(list, what) {
		if item.kind != unstable.String || item.text != "" && !isWord(item.text) {
			r.fail(item, "each entry of "+what+" "+wordRule+", or be empty")
		}
		all = append(all, item.text)
	}
	return all
}

func printStickers(out *bytes.Buffer, p *model.Puzzle) {
	n := &p.Notation
	if len(n.CellNames) == 0 {
		return
	}
	out.WriteString("# A cell is named by its faces, clockwise from the one that twists count from.\n")
	fmt.Fprintf(out, "cell_names = %q\n", strings.Join(n.CellNames, " "))
	if !slices.Equal(n.PieceFaces, stickers.PieceFaces(p)) {
		fmt.Fprintf(out, "piece_faces = %s # by piece, from 0\n", quotedList(n.PieceFaces))
	}
	if len(n.Reid) > 0 {
		fmt.Fprintf(out, "reid = %q\n", strings.Join(n.Reid, " "))
	}
	if len(n.Facelets) == 0 {
		return
	}
	out.WriteString("# A sticker is named by its face and then the cell's other faces.\nfacelets = \"\"\"")
	for i, name := range n.Facelets {
		if i == 0 || name[0] != n.Facelets[i-1][0] {
			out.WriteString("\n ")
		}
		out.WriteString(" " + name)
	}
	out.WriteString("\n\"\"\"\n")
}
