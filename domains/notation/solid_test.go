package notation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// solid is a cube of stickers in space, which owes nothing to the descriptions. Its layers lie at -1, 0 and 1.
type solid struct {
	size    int
	colours map[spot]byte
}

// vector points right, up and to the front.
type vector [3]int

// spot is where a sticker is: on a small cube, and facing some way.
type spot struct{ at, facing vector }

var outwards = map[byte]vector{
	'R': {1, 0, 0}, 'L': {-1, 0, 0}, 'U': {0, 1, 0}, 'D': {0, -1, 0}, 'F': {0, 0, 1}, 'B': {0, 0, -1},
}

func (a vector) dot(b vector) int { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func (a vector) plus(times int, b vector) vector {
	return vector{a[0] + times*b[0], a[1] + times*b[1], a[2] + times*b[2]}
}

// clockwise is a quarter turn as seen from the tip of an axis.
func (a vector) clockwise(axis vector) vector { return a.cross(axis).plus(a.dot(axis), axis) }

func newSolid(size int) *solid {
	c := &solid{size: size, colours: map[spot]byte{}}
	for face := range outwards {
		for _, s := range c.spots(face) {
			c.colours[s] = face
		}
	}
	return c
}

func (c *solid) layers() []int {
	if c.size == 2 {
		return []int{1, -1}
	}
	return []int{1, 0, -1}
}

// spots are those of a face, row by row, as it lies in a cross with F in the middle.
func (c *solid) spots(face byte) (all []spot) {
	out := outwards[face]
	up := outwards[map[byte]byte{'U': 'B', 'D': 'F', 'R': 'U', 'L': 'U', 'F': 'U', 'B': 'U'}[face]]
	left := out.cross(up)
	for _, row := range c.layers() {
		for _, column := range c.layers() {
			all = append(all, spot{out.plus(row, up).plus(column, left), out})
		}
	}
	return all
}

// layerTurn turns the layers from one to another, counted from 1 at a face.
type layerTurn struct {
	face        byte
	first, last int
	quarters    int
}

func (c *solid) turn(turns ...layerTurn) {
	for _, t := range turns {
		axis := outwards[t.face]
		turned := map[spot]byte{}
		for s, colour := range c.colours {
			for range t.quarters {
				if slices.Contains(c.layers()[t.first-1:t.last], s.at.dot(axis)) {
					s = spot{s.at.clockwise(axis), s.facing.clockwise(axis)}
				}
			}
			turned[s] = colour
		}
		c.colours = turned
	}
}

func (c *solid) face(name byte) (colours string) {
	for _, s := range c.spots(name) {
		colours += string(c.colours[s])
	}
	return colours
}

func (c *solid) facelets() (colours string) {
	for _, name := range []byte("URFDLB") {
		colours += c.face(name)
	}
	return colours
}

// band draws some faces side by side.
func (c *solid) band(indent, names string) (drawing string) {
	for row := range c.size {
		drawing += indent
		for _, name := range []byte(names) {
			drawing += c.face(name)[row*c.size:][:c.size] + " "
		}
		drawing += "\n"
	}
	return drawing
}

// reid names the piece in each place by the colours on the place's faces.
func (c *solid) reid() string {
	places := "UFR URB UBL ULF DRF DFL DLB DBR"
	if c.size == 3 {
		places = "UF UR UB UL DF DR DB DL FR FL BR BL " + places + " U L F R B D"
	}
	var text strings.Builder
	for place := range strings.FieldsSeq(places) {
		var at vector
		for _, face := range []byte(place) {
			at = at.plus(1, outwards[face])
		}
		for _, face := range []byte(place) {
			text.WriteByte(c.colours[spot{at, outwards[face]}])
		}
		text.WriteByte(' ')
	}
	return text.String()
}

// cubersMoves has what each name means to a cuber.
func cubersMoves(size int) map[string]layerTurn {
	moves := map[string]layerTurn{"x": {'R', 1, size, 1}, "y": {'U', 1, size, 1}, "z": {'F', 1, size, 1}}
	for face := range outwards {
		name := string(face)
		moves[name] = layerTurn{face, 1, 1, 1}
		moves[name+"w"] = layerTurn{face, 1, 2, 1}
		moves[name+"v"] = layerTurn{face, 1, size, 1}
		moves["2"+name] = layerTurn{face, 2, 2, 1}
		if size == 2 {
			continue
		}
		moves["3"+name] = layerTurn{face, 3, 3, 1}
		moves[strings.ToLower(name)] = moves[name+"w"]
		for layers := 2; layers <= 3; layers++ {
			moves[fmt.Sprint(layers, name, "w")] = layerTurn{face, 1, layers, 1}
			moves[fmt.Sprint(layers, strings.ToLower(name))] = layerTurn{face, 1, layers, 1}
		}
	}
	if size == 3 {
		moves["M"] = moves["2L"]
		moves["E"] = moves["2D"]
		moves["S"] = moves["2F"]
	}
	return moves
}

var quartersOf = map[string]int{"": 1, "1": 1, "+": 1, "2": 2, "2'": 2, "'": 3, "3": 3, "-": 3}

func backwards(turns []layerTurn) (back []layerTurn) {
	for _, t := range slices.Backward(turns) {
		t.quarters = 4 - t.quarters
		back = append(back, t)
	}
	return back
}

// scrambler makes up texts of moves, and gives the turns that they stand for.
type scrambler struct {
	*rand.Rand
	moves           map[string]layerTurn
	names, suffixes []string
}

func (s scrambler) text(depth int) (string, []layerTurn) {
	if depth == 0 {
		name := s.names[s.IntN(len(s.names))]
		suffix := s.suffixes[s.IntN(len(s.suffixes))]
		t := s.moves[name]
		t.quarters = quartersOf[suffix]
		return name + suffix, []layerTurn{t}
	}
	first, a := s.text(s.IntN(depth))
	second, b := s.text(depth - 1)
	switch s.IntN(6) {
	case 0:
		return "[" + first + ", " + second + "]", slices.Concat(a, b, backwards(a), backwards(b))
	case 1:
		return "[" + first + ": " + second + "]", slices.Concat(a, b, backwards(a))
	case 2:
		return "(" + first + " " + second + ")2'", slices.Repeat(backwards(slices.Concat(a, b)), 2)
	}
	return first + " " + second, slices.Concat(a, b)
}
