package domains

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/internal/kpuzzle"
	"github.com/bpida/bpida/domains/internal/ksolve"
	"github.com/bpida/bpida/domains/internal/psvn"
	"github.com/bpida/bpida/internal/plaintext"
)

// format reads another solver's definition of a puzzle.
type format func(text string) (*foreign.Definition, error)

// formats go by a file's extension.
var formats = map[string]format{
	".tws":  ksolve.ReadTWS,
	".def":  ksolve.ReadDef,
	".json": kpuzzle.Read,
	".psvn": psvn.Read,
}

// ParseTWS reads a definition in ksolve's format, as twsearch does: every power
// of a move is a move, and whole-puzzle rotations (x, y, z, Uv) are only for scrambles.
// The pieces of each set are numbered on from those of the set before.
func ParseTWS(file string, text []byte) (*Description, error) {
	return format(ksolve.ReadTWS).parse(file, text)
}

// Notes say how another solver's file was taken where its format leaves a choice, such as the metric.
// Each is a line for the user. A description in TOML has none.
func (d *Description) Notes() []string { return slices.Clone(d.notes) }

// parseByExtension reads a file in the format that its extension names. Any other is TOML.
func parseByExtension(file string, text []byte) (*Description, error) {
	read, known := formats[strings.ToLower(filepath.Ext(file))]
	if !known {
		return Parse(file, text)
	}
	d, err := read.parse(file, text)
	if err == nil {
		return d, nil
	}
	// A description in TOML may have any name.
	if own, fault := Parse(file, text); fault == nil {
		return own, nil
	}
	return nil, err
}

func (read format) parse(file string, text []byte) (*Description, error) {
	text, guessed := guessCodePage(text)
	text, err := decode(file, text)
	if err != nil {
		return nil, err
	}
	origin := &source{file: file, text: text}
	given, err := read(string(text))
	if fault, placed := errors.AsType[*foreign.Fault](err); placed {
		return nil, origin.at(fault.At, fault.Message)
	}
	if err != nil {
		return nil, err
	}
	if guessed {
		given.Notef(foreign.Word{}, "the text is not UTF-8, and is read as Windows-1252")
	}
	im := &importer{reader: reader{source: origin}, Definition: given}
	im.assemble()
	if err := im.err(); err != nil {
		return nil, err
	}
	// By way of its TOML, the puzzle passes every check, and is just what its printed description loads to.
	d, err := Parse(file, (&Description{Puzzle: im.Puzzle}).TOML())
	if fault, placed := errors.AsType[*Error](err); placed {
		return nil, origin.at(0, "as a description, this is refused: "+fault.Message)
	}
	if err != nil {
		return nil, err
	}
	d.source = nil
	d.notes = placedNotes(origin, im.Notes)
	return d, nil
}

// guessCodePage reads the lines that are not UTF-8 before any comment as files of boards are read.
// Old definitions have such letters in a puzzle's title, where they do not matter.
func guessCodePage(text []byte) (_ []byte, guessed bool) {
	if utf8.Valid(text) || len(text) > maxBytes {
		return text, false
	}
	plain, err := io.ReadAll(plaintext.NewReader(bytes.NewReader(text)))
	if err != nil {
		return text, false
	}
	var decoded []byte
	for line := range bytes.Lines(plain) {
		if code, _, _ := bytes.Cut(line, []byte("#")); !utf8.Valid(code) {
			line, _ = charmap.Windows1252.NewDecoder().Bytes(line) // It maps every byte.
			guessed = true
		}
		decoded = append(decoded, line...)
	}
	return decoded, guessed
}

// placedNotes puts the file and the line before each note.
func placedNotes(origin *source, notes []foreign.Word) (placed []string) {
	// A line's end in the file's name would end a comment that holds the note.
	file := strings.Map(printable, origin.file)
	for i, note := range notes {
		if i == mostFaults {
			return append(placed, fmt.Sprintf("%s: and %d more notes", file, len(notes)-i))
		}
		line := origin.at(note.At, "").Line
		placed = append(placed, fmt.Sprintf("%s:%d: %s", file, line, strings.Map(printable, note.Text)))
	}
	return placed
}

func printable(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return '?'
}
