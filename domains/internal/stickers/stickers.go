// Package stickers turns the colours that a puzzle shows into a state.
package stickers

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/model"
)

// noCell is the cell of a centre, which is a sticker that is on no piece and never moves.
const noCell = -1

// place is where a sticker is: on a face, and there on one side of a cell.
type place struct {
	face       byte
	cell, side int
}

// Map knows where a puzzle's stickers are.
type Map struct {
	puzzle *model.Puzzle
	// cells finds a cell by the key of its name.
	cells map[string]int
	// meeting has the key of each cell's faces.
	meeting map[string]bool
	// pieces finds a piece by the faces that it shows on a cell's sides, in order.
	pieces map[string]lying
	// facelets and reid have the places in the order of each notation.
	facelets, reid []place
}

// lying is a piece with a twist.
type lying struct {
	piece, twist int
}

// Error is a fault in a puzzle's notation.
type Error struct {
	// Key is the one that a description has for the faulty part.
	Key     string
	Message string
}

func (e *Error) Error() string { return e.Key + ": " + e.Message }

// New checks the names of a puzzle's cells, pieces and stickers.
func New(p *model.Puzzle) (*Map, *Error) {
	m := &Map{puzzle: p, cells: map[string]int{}, meeting: map[string]bool{}, pieces: map[string]lying{}}
	n := &p.Notation
	if err := m.learnCells(); err != nil {
		return nil, &Error{"cell_names", err.Error()}
	}
	if err := m.learnPieces(); err != nil {
		return nil, &Error{"piece_faces", err.Error()}
	}
	var err error
	m.facelets, err = m.places(n.Facelets, func(string) int { return 1 })
	if err != nil {
		return nil, &Error{"facelets", err.Error()}
	}
	m.reid, err = m.places(n.Reid, func(name string) int { return len(Faces(name)) })
	if err != nil {
		return nil, &Error{"reid", err.Error()}
	}
	return m, nil
}

// Faces is a cell's name without the number that tells it from others on the same faces.
func Faces(name string) string { return strings.TrimRight(name, "0123456789") }

// key is the same for every order of the faces in a name.
func key(name string) string {
	faces := []byte(Faces(name))
	slices.Sort(faces)
	return string(faces) + name[len(faces):]
}

// areFaces reports whether a text is some letters, each once.
func areFaces(text string) bool {
	for i, letter := range text {
		if letter > unicode.MaxASCII || !unicode.IsLetter(letter) || strings.ContainsRune(text[:i], letter) {
			return false
		}
	}
	return text != ""
}

func (m *Map) learnCells() error {
	names := m.puzzle.Notation.CellNames
	if len(names) != m.puzzle.Cells() {
		return fmt.Errorf("there are %d names for %d cells", len(names), m.puzzle.Cells())
	}
	for cell, name := range names {
		sides := m.puzzle.Orientations(cell)
		if !areFaces(Faces(name)) || len(Faces(name)) != sides {
			const fault = "%.64q must be %d different letters, a face for each orientation, and then any number"
			return fmt.Errorf(fault, name, sides)
		}
		if other, taken := m.cells[key(name)]; taken {
			return fmt.Errorf("%s and %s are on the same faces; put a number after each", names[other], name)
		}
		m.cells[key(name)] = cell
		m.meeting[key(Faces(name))] = true
	}
	return nil
}

// twisted is what a cell's sides show of a piece with a twist.
func twisted(faces string, twist int) string {
	cut := len(faces) - twist
	return faces[cut:] + faces[:cut]
}

// PieceFaces gives each piece the faces of the first cell that has it in the goal.
func PieceFaces(p *model.Puzzle) []string {
	all := make([]string, int(slices.Max(p.Pieces()))+1)
	for cell, name := range slices.Backward(p.Notation.CellNames[:min(p.Cells(), len(p.Notation.CellNames))]) {
		faces := Faces(name)
		twist := min(p.Goal.Twist(cell, p.Cells()), len(faces))
		all[p.Goal[cell]] = twisted(faces, len(faces)-twist)
	}
	return all
}

func (m *Map) learnPieces() error {
	p := m.puzzle
	all := p.Notation.PieceFaces
	for cell, piece := range p.Goal[:p.Cells()] {
		sides := p.Orientations(cell)
		if int(piece) >= len(all) || len(all[piece]) != sides || !areFaces(all[piece]) {
			return fmt.Errorf("piece %d needs %d different letters, a face for each orientation", piece, sides)
		}
		for twist := range sides {
			shown := twisted(all[piece], twist)
			if other, taken := m.pieces[shown]; taken && other.piece != int(piece) {
				const fault = "pieces %d and %d look alike, so the goal must give them one number"
				return fmt.Errorf(fault, other.piece, piece)
			}
			m.pieces[shown] = lying{int(piece), twist}
		}
	}
	return nil
}

// places reads a list of names, each of which stands for its first few stickers. None may be left out.
func (m *Map) places(names []string, stickers func(name string) int) (all []place, err error) {
	sides := 0
	for _, name := range names {
		cell, found := m.cells[key(name)]
		if !found && (len(name) != 1 || !areFaces(name)) {
			return nil, fmt.Errorf("%.64q is neither a cell nor, as one letter, a centre", name)
		}
		for _, face := range []byte(name[:stickers(name)]) {
			at := place{face: face, cell: noCell}
			if found {
				at = place{face, cell, strings.IndexByte(m.puzzle.Notation.CellNames[cell], face)}
				sides++
			}
			if slices.Contains(all, at) {
				return nil, fmt.Errorf("%s appears twice", name)
			}
			all = append(all, at)
		}
	}
	if len(names) > 0 && sides != m.sides() {
		return nil, fmt.Errorf("the cells have %d stickers, and %d of them are listed", m.sides(), sides)
	}
	return all, nil
}

// sides counts the stickers on pieces.
func (m *Map) sides() (sides int) {
	for cell := range m.puzzle.Cells() {
		sides += m.puzzle.Orientations(cell)
	}
	return sides
}

// NamesCell reports whether a word has the faces of some cell, in any order.
func (m *Map) NamesCell(word string) bool { return m.meeting[key(word)] }

// Noun is what messages call the piece in a cell: the name of its kind, unless that is one such as CORNERS.
func Noun(p *model.Puzzle, cell int) string {
	for _, kind := range p.Kinds {
		if cell < kind.Cells && kind.Name == strings.ToLower(kind.Name) && !strings.HasSuffix(kind.Name, "s") {
			return kind.Name
		}
		if cell < kind.Cells {
			break
		}
		cell -= kind.Cells
	}
	if p.Sliding() {
		return "tile"
	}
	return "piece"
}
