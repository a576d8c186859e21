package domains

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/bpida/bpida/domains/internal/spelling"
	"github.com/bpida/bpida/domains/model"
)

// maxRenamed is the most names that a puzzle's rotations may change, and the most rotations.
const maxRenamed = 256

// WithoutNotation is the description with only what a search depends on. Its TOML is the form to compare,
// to key a cache by, and to send to the workers of a cluster.
func (d *Description) WithoutNotation() *Description {
	changed := *d
	changed.Puzzle.Notation = model.Notation{}
	return &changed
}

// notation reads the table of that name. What it refers to must be sound, so it waits for a puzzle without faults.
func (r *reader) notation(v *value, p *model.Puzzle) (n model.Notation) {
	if v == nil || len(r.faults) > 0 {
		return n
	}
	t := r.table(v, "notation")
	defer t.finish()
	n = t.stickers(*p)
	n.PieceNames = r.pieceNames(t.optional("piece_names"), p)
	n.Extras = r.extras(t.optional("extras"), p)
	rotations := r.fields(t.optional("rotations"), "rotations")
	aliases := r.fields(t.optional("aliases"), "aliases")
	if len(r.faults) > 0 {
		return n
	}
	names := moveNames{}
	for _, o := range slices.Concat(p.Operators, n.Extras) {
		names[o.Name] = true
	}
	for _, f := range rotations {
		r.addName(names, f)
	}
	for _, f := range aliases {
		n.Aliases = append(n.Aliases, r.alias(f, names))
		r.addName(names, f)
	}
	// A rotation renames moves and aliases, but no rotation.
	for _, f := range rotations {
		delete(names, f.key)
	}
	n.Rotations = r.rotations(rotations, names)
	return n
}

// moveNames are the names that a scramble may use.
type moveNames map[string]bool

func (names moveNames) has(name string) bool { return names[name] }

func (r *reader) addName(names moveNames, f *field) {
	switch {
	case !isMoveWord(f.key):
		r.failAt(f.offset, "a name "+moveWordRule)
	case names[f.key]:
		r.failAt(f.offset, fmt.Sprintf("%q already names a move", f.key))
	}
	names[f.key] = true
}

// fields gives the entries of a table whose keys are the author's own.
func (r *reader) fields(v *value, what string) []*field {
	t := r.table(v, what)
	if t.value == nil {
		return nil
	}
	return t.value.fields
}

// isWord reports whether a text can stand between spaces in a file of boards.
func isWord(text string) bool {
	unfit := func(r rune) bool { return !unicode.IsPrint(r) || strings.ContainsRune(` #"`, r) }
	return text != "" && utf8.RuneCountInString(text) <= 64 && !strings.ContainsFunc(text, unfit)
}

// isMoveWord is laxer than isName, as these names reach neither answers nor generated code.
func isMoveWord(text string) bool {
	startsComment := strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*")
	return isWord(text) && !startsComment && !strings.ContainsAny(text[:1], ",;:)]") && strings.Trim(text, "([") != ""
}

const (
	wordRule     = `must be 1 to 64 characters, with no space, # or "`
	moveWordRule = wordRule + ", that neither start a comment nor close a bracket"
)

// words reads a string of words between spaces.
func (r *reader) words(v *value, what string) []string {
	if v == nil {
		return nil
	}
	if v.kind != unstable.String {
		r.fail(v, what+" must be a string of words between spaces")
		return nil
	}
	return append([]string(nil), strings.Fields(v.text)...)
}

func (r *reader) alias(f *field, earlier moveNames) model.Alias {
	moves := r.words(f.value, "an alias")
	for _, word := range moves {
		if _, ok := spelling.Read(word, earlier.has); !ok {
			r.fail(f.value, fmt.Sprintf("%.64q is no operator, extra, rotation or earlier alias", word))
			break
		}
	}
	return model.Alias{Name: f.key, Moves: moves}
}

func (r *reader) rotations(fields []*field, names moveNames) (rotations []model.Rotation) {
	renamed := moveNames{}
	for _, f := range fields {
		rotation := model.Rotation{Name: f.key, Cycles: r.renamings(f.value, names)}
		for _, name := range slices.Concat(rotation.Cycles...) {
			renamed[name] = true
		}
		rotations = append(rotations, rotation)
		if len(renamed) > maxRenamed || len(rotations) > maxRenamed {
			r.failAt(f.offset, fmt.Sprintf("there may be at most %d rotations, of as many names", maxRenamed))
			return nil
		}
	}
	return rotations
}

// renamings reads the cycles of a rotation.
func (r *reader) renamings(list *value, names moveNames) (cycles [][]string) {
	seen := moveNames{}
	for _, item := range r.array(list, "a rotation") {
		cycle := r.words(item, "each cycle of a rotation")
		for _, name := range cycle {
			switch {
			case !names[name]:
				r.fail(item, fmt.Sprintf("%.64q is no operator, extra or alias", name))
			case seen[name]:
				r.fail(item, fmt.Sprintf("%q appears twice", name))
			}
			seen[name] = true
		}
		if cycle != nil {
			cycles = append(cycles, cycle)
		}
	}
	return cycles
}

func (r *reader) pieceNames(list *value, p *model.Puzzle) []string {
	names := r.texts(list, "piece_names")
	if highest := int(slices.Max(p.Pieces())); len(names) > highest+1 {
		r.fail(list, fmt.Sprintf("piece_names has %d names, for pieces from 0 to %d", len(names), highest))
		return nil
	}
	for piece, name := range names {
		if name != "" && slices.Contains(names[:piece], name) {
			r.fail(list.items[piece], fmt.Sprintf("%q already names a piece", name))
		}
	}
	return names
}
