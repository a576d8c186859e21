package notation

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

const solvedFacelets = "UUUUUUUUURRRRRRRRRFFFFFFFFFDDDDDDDDDLLLLLLLLLBBBBBBBBB"

func newScrambler(size int) scrambler {
	moves := cubersMoves(size)
	return scrambler{
		Rand: rand.New(rand.NewPCG(18, 0)), moves: moves,
		names: slices.Sorted(maps.Keys(moves)), suffixes: slices.Sorted(maps.Keys(quartersOf)),
	}
}

// plainTurns reads names that have at most a prime or a 2.
func (s scrambler) plainTurns(words []string) (turns []layerTurn) {
	for _, word := range words {
		t := s.moves[word[:1]]
		t.quarters = quartersOf[word[1:]]
		turns = append(turns, t)
	}
	return turns
}

func stateOf(t *testing.T, p *model.Puzzle, text string) model.State {
	t.Helper()
	state, found, err := cubeState(text, p)
	if !found || err != nil {
		t.Fatalf("%s: %v, %v", text, found, err)
	}
	return state
}

func TestScramblesAgainstACubeInSpace(t *testing.T) {
	for size := 2; size <= 3; size++ {
		p := puzzle(t, fmt.Sprint("cube", size))
		s := newScrambler(size)
		for i := range 200 {
			text, turns := s.text(i % 4)
			board := Board{scramble: text}
			start, err := board.Start(p)
			testkit.Check(t, err)
			cube := newSolid(size)
			cube.turn(turns...)
			cube.turn(s.plainTurns(strings.Fields(board.TurnBack(p)))...)
			if got := stateOf(t, p, cube.facelets()); !slices.Equal(got, start) {
				t.Fatalf("%s: %s gives %v, and its facelets %v", p.Name, text, start, got)
			}

			// The inverse goes on as the cube is held. Its operators solve the cube that was turned back.
			solution, err := board.ReadAsHeld(p, "("+text+")'")
			testkit.Check(t, err)
			cube.turn(s.plainTurns(solution)...)
			if cube.facelets() != newSolid(size).facelets() {
				t.Fatalf("%s: %s, then %s and %v leave %s", p.Name, text, board.TurnBack(p), solution, cube.facelets())
			}
		}
	}
}

// spellings are ways to write down a cube.
func spellings(cube *solid) []string {
	plain := cube.facelets()
	face := cube.size * cube.size
	letters := strings.NewReplacer("U", "w", "R", "r", "F", "g", "D", "y", "L", "o", "B", "b")
	numbers := strings.NewReplacer("U", "0", "R", "1", "F", "2", "D", "3", "L", "4", "B", "5")
	squares := strings.NewReplacer("U", "⬜\ufe0f", "R", "🟥", "F", "🟩", "D", "🟨", "L", "🟧", "B", "🟦")
	words := strings.NewReplacer("U", "white ", "R", "red ", "F", "green ", "D", "gold ", "L", "pink ", "B", "blue ")
	return []string{
		plain, strings.ToLower(plain), letters.Replace(plain), numbers.Replace(plain), squares.Replace(plain),
		words.Replace(plain), words.Replace(cut(plain, face, "\n")), numbers.Replace(cut(plain, 1, " ")),
		cut(plain, 1, " "), cut(plain, face, " "), cut(plain, face, "\n"), cut(plain, cube.size, "\n"),
		cut(plain, 20, "\n"), cut(plain, 6*cube.size, "\n"), cube.band("", "URFDLB"),
		cube.band("    ", "U") + "\n" + cube.band("", "LFRB") + "+---+\n" + cube.band("    ", "D"),
		"7. " + plain, `hard,"` + plain + `",12`, "3 " + cut(plain, 1, " "), `["` + cut(plain, 1, `", "`) + `"]`,
		"1,my cube," + cube.reid() + ",a note", "1,my cube," + cut(plain, face, " ") + ",a note",
		cube.reid(), strings.ToLower(cube.reid()), "12: " + cube.reid(), strings.Replace(cube.reid(), " ", "\n", 3),
	}
}

func TestWaysToWriteOneCube(t *testing.T) {
	const scramble = "R U2 F' R2 U' F R' U F2"
	for size := 2; size <= 3; size++ {
		options := Options{Puzzle: puzzle(t, fmt.Sprint("cube", size))}
		want := after(t, options, scramble)
		// The colours may be on any faces, as a cube may be picked up in any way.
		for _, grip := range []string{"", "x y'"} {
			cube := newSolid(size)
			cube.turn(newScrambler(size).plainTurns(strings.Fields(grip + " " + scramble))...)
			for _, text := range spellings(cube) {
				for _, options.Scrambles = range []bool{false, true} {
					expect(t, "Some cubes\n"+text+"\n"+text, options, want, want)
				}
			}
		}
	}
}

func TestTheSuperflipAsPublished(t *testing.T) {
	cube := cubeScrambles(t)
	want := after(t, cube, "U R2 F B R B2 R U2 L B2 R U' D' R2 F R' L B2 U2 F2")
	const edges, corners = "FU RU BU LU FD RD BD LD RF LF RB LB", "UFR URB UBL ULF DRF DFL DLB DBR"
	for _, text := range []string{
		"UBULURUFURURFRBRDRFUFLFRFDFDFDLDRDBDLULBLFLDLBUBRBLBDB", edges + " " + corners, edges + "\n" + corners,
		"((M' U)4 x y')3",
	} {
		expect(t, text, cube, want)
	}
}

// painted is a solved cube with some stickers changed, each given as its place from 0 and its colour.
func painted(changes map[int]byte) string {
	colours := []byte(solvedFacelets)
	for at, colour := range changes {
		colours[at] = colour
	}
	return string(colours)
}

func TestCubesThatCannotBePutTogether(t *testing.T) {
	const edges, corners = "UF UR UB UL DF DR DB DL FR FL BR BL", "UFR URB UBL ULF DRF DFL DLB DBR"
	for text, want := range map[string]string{
		painted(map[int]byte{0: 'R'}):               "1: the colour R appears 10 times, not 9; the colour U appears 8",
		cut(painted(map[int]byte{0: 'R'}), 9, "\n"): "1: the colour R appears 10 times",
		painted(map[int]byte{0: 'Q'}):               "1: the colour Q is that of no face",
		painted(map[int]byte{4: 'R', 9: 'U'}):       "1: the centres U and R both have the colour R",
		painted(map[int]byte{9: 'F', 20: 'R'}):      "1: the corner at URF has the colours U F R, which are in mirror",
		painted(map[int]byte{10: 'D', 32: 'R'}):     "1: the edge at UR has the colours U D, which no edge has",
		painted(map[int]byte{10: 'F', 25: 'R'}):     "1: the edge UF appears twice, at UR and UF",
		solvedFacelets + " " + solvedFacelets:       "1: this line has several facelet strings",
		solvedFacelets[1:]:                          "1: there are 53 stickers, and cube3 has 54",
		"UUUURRRRFFFFDDDDLLLLBBBB":                  "1: this looks like a facelet string",
		"UF UF" + edges[5:] + " " + corners:         "1: the colour F appears 10 times",
		"UX" + edges[2:] + " " + corners:            "1: the colour X is that of no face",
		edges:                                       "1: this looks like a cube in Reid's notation",
		corners + " " + edges:                       "1: this looks like a cube in Reid's notation",
		edges + " " + corners + " DBR":              "1: this looks like a cube in Reid's notation",
	} {
		expect(t, text, cubeScrambles(t), want)
		expect(t, text, Options{Puzzle: puzzle(t, "cube3")}, want)
	}
}

func TestASlipOnTheCornerThatDecidesTheColours(t *testing.T) {
	const want = "1: the corner at DBL has the colours D L B, which are in mirror order"
	expect(t, "UUUU RRRR FFFF DDDD LLBL BBBL", Options{Puzzle: puzzle(t, "cube2")}, want)
}

func TestACubeWithoutItsDomain(t *testing.T) {
	for size := 2; size <= 3; size++ {
		cube := newSolid(size)
		for _, text := range []string{cube.facelets(), cube.reid(), cut(cube.facelets(), size, "\n")} {
			for _, options := range []Options{{}, {Puzzle: puzzle(t, "pancake-5")}} {
				got := read(t, text, options)
				if len(got) != 1 || !strings.HasSuffix(got[0], fmt.Sprint("give --domain cube", size)) {
					t.Errorf("%s: %q", text, got)
				}
			}
		}
	}
}

func TestWhyACubeIsUnsolvable(t *testing.T) {
	p := puzzle(t, "cube3")
	why := WhyUnsolvable(p)
	for text, want := range map[string]string{
		solvedFacelets: "",
		painted(map[int]byte{8: 'F', 9: 'U', 20: 'R'}): "a corner is twisted",
		painted(map[int]byte{5: 'R', 10: 'U'}):         "an edge is flipped",
		painted(map[int]byte{10: 'F', 19: 'R'}):        "two pieces are swapped",
		"RU UF UB UL DF DR DB DL FR FL BR BL FRU URB UBL ULF DRF DFL DLB DBR": "a corner is twisted, " +
			"an edge is flipped, two pieces are swapped",
	} {
		if got := why(stateOf(t, p, text)); got != want {
			t.Errorf("%s: got %q; want %q", text, got, want)
		}
	}
}

func TestSolutionsWithSlicesAndRotations(t *testing.T) {
	expectMoves(t, puzzle(t, "cube3"), BlankWay, map[string]string{
		"x R U":       "R F",
		"Rw U":        "L F",
		"M2 U":        "R2 L2 D",
		"y R2 U2":     "B2 U2",
		"RwUr'U2R":    "L F L' U2 R",
		"(R U) x2":    "R U",
		"(R U) x3":    "error: could be a move or a repeat",
		"R1 U3 (2f*)": "R U'",
		"R U F (19f)": "error: no move",
		"[r] R":       "error: could be a move or a rotation",
		"3(Rw Rw')":   "L L' L L' L L'",
	})
	expectMoves(t, puzzle(t, "cube2"), BlankWay, map[string]string{"L2 U": "R2 U", "M": "error: no move"})
}

func TestWhatCouldBeReadTwoWaysIsNoted(t *testing.T) {
	for text, want := range map[string]string{
		"(R U)x2":      "x2 right after a bracket is read as a repeat",
		"(R U) x2":     "x2 after a bracket and a space is read as a move",
		"R U (2f)":     "(2f) is read as the number of moves",
		solvedFacelets: "reading this as colours, not moves",
	} {
		notes := notesOf(t, text+"\n"+text, cubeScrambles(t))
		if len(notes) != 1 || !strings.HasPrefix(notes[0], "stdin:1: "+want) {
			t.Errorf("%s: %q", text, notes)
		}
	}
}

// tetrahedron has six edges on four faces, and no centres.
const tetrahedron = `cells = 6
goal = [1, 2, 3, 4, 5, 6]
kinds = [{ name = "edge", cells = 6, orientations = 2 }]
[[operators]]
name = "T"
cycles = [[0, 1, 2]]
[[operators]]
name = "V"
cycles = [[0, 3, 4], [1, 2, 5]]
twists = [1, 0, 0, 1, 0, 0]
[notation]
cell_names = "FL LR RF FD LD RD"
reid = "FD LD RD FL LR RF"
facelets = "FL FR FD LF LR LD RL RF RD DF DL DR"
`

func TestStickersOfAnotherPuzzle(t *testing.T) {
	options := Options{Puzzle: described(t, tetrahedron)}
	want := after(t, options, "T")
	expect(t, "RRF FFL LLR DDD\nFD LD RD RF FL LR", options, want, want)
	expect(t, "ggg bbb rrr yyy", options, "1: nothing tells which face each colour belongs on")
}

func TestStickersKeepTheirPiecesUnderAnotherGoal(t *testing.T) {
	d := testkit.Load(t, "cube3")
	solved := d.Puzzle.Goal
	goal, _, err := d.Puzzle.Replay(solved, []string{"R", "F"})
	testkit.Check(t, err)
	d, err = d.WithGoal(goal)
	testkit.Check(t, err)
	d, err = domains.Parse("again.toml", d.TOML())
	testkit.Check(t, err)
	if got := stateOf(t, &d.Puzzle, solvedFacelets); !slices.Equal(got, solved) {
		t.Error(got)
	}
}

func FuzzStickers(f *testing.F) {
	puzzles := []*model.Puzzle{puzzle(f, "cube2"), puzzle(f, "cube3"), described(f, tetrahedron)}
	for size := 2; size <= 3; size++ {
		for _, text := range spellings(newSolid(size)) {
			f.Add(text, uint8(size-2))
		}
	}
	f.Add("FFF LLL RRR DDD\nFD LD RD FL LR RF", uint8(2))
	f.Fuzz(func(t *testing.T, text string, variety uint8) {
		p := puzzles[int(variety)%len(puzzles)]
		read(t, text, Options{Puzzle: p, Scrambles: variety >= 128})
		state, found, err := cubeState(text, p)
		if found && err == nil {
			testkit.Check(t, p.Check(state))
		}
	})
}
