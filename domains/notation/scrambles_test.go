package notation

import (
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func cubeScrambles(t *testing.T) Options {
	return Options{Puzzle: puzzle(t, "cube3"), Scrambles: true}
}

// after gives what read says of the state that some operators make of the goal.
func after(t *testing.T, options Options, moves string) string {
	t.Helper()
	p := options.Puzzle
	state, _, err := p.Replay(p.Goal, strings.Fields(moves))
	testkit.Check(t, err)
	return summary(p, state)
}

func TestWaysToWriteOneScramble(t *testing.T) {
	cube := cubeScrambles(t)
	for _, text := range []string{
		"R' U2 F", "R’ U2 F\r\n", "R\x92 U2' F", "R'U2F", "R3,U2,F1", "```\nR' U2 F\n```", "```R' U2 F```",
		"1. R′ U² F # easy", "1) R' U2 F", "1 R' U2 F", "[1] R' U2 F", `"1","R' U2 F"`, `[1, "R' U2 F"]`,
		"Some scrambles\n7,\"R' U2 F\"\n,,\n", "Scramble 1\nR' U2 F", "Rubik's Cube, 3x3x3\nR' U2 F",
		"sep=;\nR' U2 F", "3x3x3\nR' U2 F", "2024-05-16\nR' U2 F",
		"id,scramble\n1,R' U2 F", "Cube\nR' U2 F", "Скрамблы\nR' U2 F", "/* one */\nR' U2 F",
		"[\n  \"R'\",\n  \"U2\",\n  \"F\"\n]\n", "[\"R'\", \"U2\",\n \"F\"]",
	} {
		expect(t, text, cube, after(t, cube, "R' U2 F"))
	}
}

func TestColumnsBesideAScramble(t *testing.T) {
	pancakes := Options{Puzzle: puzzle(t, "pancake-3"), Scrambles: true}
	const flipped = "3x1 3 1 2"
	expect(t, "2 3\n7. 2 3\n[\n 2,\n 3\n]", pancakes, flipped, flipped, flipped)
	expect(t, "2,2 3\n7.", pancakes, "1: a comma or semicolon", "2: no moves follow the index")
	pancakes.Format = Indexed
	expect(t, "2,2 3\n7. 2 3\neasy 2 3", pancakes, flipped, flipped, flipped)
	pancakes.Format = Lengths
	expect(t, "2 3 2", pancakes, flipped)
}

func TestAListOfScramblesOverSeveralLines(t *testing.T) {
	cube := cubeScrambles(t)
	for _, text := range []string{
		"[\n \"F\",\n \"R U\",\n \"D\"\n]", "[\"F\",\n \"RU\",\n \"D\"]",
		"[\n [\"F\"],\n [\"R\", \"U\"],\n [\"D\"]\n]", "[[\"F\"],\n [\"R\", \"U\"],\n [\"D\"]]",
		"[\n [\n \"F\"\n ],\n [\n \"R\",\n \"U\"\n ], [\n \"D\"\n ]\n]",
	} {
		expect(t, text, cube, after(t, cube, "F"), after(t, cube, "R U"), after(t, cube, "D"))
	}
	expect(t, "[\n\"R\",\n", cube, `1: "[" is not closed`)
	expect(t, "[R, U\nF\n]", cube, `1: "[" is not closed`, after(t, cube, "F"), `3: "]" closes no bracket`)
}

func TestALongScrambleIsOneBoard(t *testing.T) {
	cube := cubeScrambles(t)
	expect(t, strings.Repeat("[R, U] ", 12_000)+"F", cube, after(t, cube, "F"))
}

func TestAScrambleIsWrittenInTheStyle(t *testing.T) {
	options := Options{Puzzle: puzzle(t, "tiles-3x3"), Scrambles: true}
	for style, text := range map[Style]string{BlankWay: "R D", TileWay: "L U", TileNumber: "1 4"} {
		options.Style = style
		expect(t, text, options, "3x3 1 4 2 3 0 5 6 7 8")
	}
}

func TestAFaultyFirstScrambleIsNoTitle(t *testing.T) {
	cube := cubeScrambles(t)
	for _, text := range []string{
		"R Q", "w", "4Rw2' 4Uw2'", "RiUiFi", "R-U-F", "R.U.F.D", "RUQF", "rur''u'", "m2e2s2", "(R U", "(Rw Uw",
		"Sexy: (R U)", "Wide: Rw Uw", "Tperm=RUR'", "12345", "hard 8 6 7 2 5 4 3 0 1",
	} {
		expect(t, text+"\nF", cube, "1: ", after(t, cube, "F"))
	}
}

func TestPairsAmongListsAreNoted(t *testing.T) {
	notes := notesOf(t, "[R, U, F]\n[R, U]\n[R, F]\n", cubeScrambles(t))
	if len(notes) != 1 || !strings.HasPrefix(notes[0], "stdin:2: [A, B, C] is read as a list") {
		t.Error(notes)
	}
}

// cut writes a text in pieces of some size.
func cut(text string, size int, between string) string {
	var pieces []string
	for piece := range slices.Chunk([]byte(text), size) {
		pieces = append(pieces, string(piece))
	}
	return strings.Join(pieces, between)
}

func TestOtherNotationsAreRefusedOnceEach(t *testing.T) {
	const (
		facelets = "UUUUUUUUUBBBRRRRRRRRRFFFFFFDDDDDDDDDFFFLLLLLLLLLBBBBBB"
		small    = "UUUUBBRRRRFFDDDDFFLLLLBB"
		edges    = "UB UL UF UR DF DR DB DL RF FL BR BL"
		corners  = "UBL ULF UFR URB DRF DFL DLB DBR"
	)
	colours := strings.NewReplacer("U", "w", "R", "r", "F", "g", "D", "y", "L", "o", "B", "b")
	cross := "  UU\n  UU\nFF RR BB LL\nLL FF RR BB\n  DD\n  DD"
	for kind, texts := range map[string][]string{
		"a facelet string": {
			facelets, small, cross, colours.Replace(facelets), colours.Replace(small), "R" + facelets[1:], facelets[1:],
			cut(facelets, 9, " "), cut(facelets, 1, " "), cut(facelets, 9, "\n"), cut(facelets, 3, "\n"),
			cut(small, 4, ","), cut(small, 1, " "), "7. " + cut(facelets, 9, " "), `hard,"` + facelets + `",1`,
		},
		"a cube in Reid's notation": {
			edges + " " + corners, edges + "\n" + corners, corners, "1: " + edges + " " + corners + " U L F R B D",
		},
	} {
		for _, text := range texts {
			first := "1: this looks like " + kind
			// This cube has no names for its stickers.
			cube := Options{Puzzle: &testkit.Load(t, "cube3").WithoutNotation().Puzzle, Scrambles: true}
			expect(t, text+"\nF\n", cube, first, after(t, cube, "F"))
			expect(t, text+"\n"+line9, Options{}, first, nine)
			expect(t, grid9+text+"\n"+grid9, Options{}, nine, "4: this looks like "+kind, nine)
			if got := read(t, text+"\n"+text, Options{Puzzle: cube.Puzzle}); len(got) != 2 {
				t.Errorf("%q, twice, gave %q", text, got)
			}
		}
	}
}

func TestScramblesThatOnlyResembleOtherNotations(t *testing.T) {
	cube := cubeScrambles(t)
	for _, moves := range []string{strings.Repeat("R U F ", 8), strings.Repeat("R U ", 27)} {
		expect(t, moves, cube, after(t, cube, moves))
	}
	expect(t, strings.Repeat("RUF ", 8), cube, after(t, cube, strings.Repeat("R U F ", 8)))
	everyFace := strings.Repeat("U R F D L B ", 4)
	expect(t, "("+everyFace+")", cube, after(t, cube, everyFace))
}
