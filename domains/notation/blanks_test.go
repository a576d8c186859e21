package notation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func numberWords(numbers []int) []string {
	return strings.Fields(strings.Trim(fmt.Sprint(numbers), "[]"))
}

// drawing is a way to write a grid.
type drawing struct {
	blank, left, between, right string
	// rule is a corner and a stroke, which make a line around each row.
	rule [2]string
	// padded cells are all as wide.
	padded bool
}

var emptyCellDrawings = []drawing{
	{between: ","}, {between: ";"}, {between: "\t"}, {between: ", "}, {between: ",", right: ","},
	{between: " | "}, {between: " ", padded: true}, {between: " ", blank: `""`},
	{left: `"`, between: `","`, right: `"`}, {left: "[", between: ", ", right: "]", blank: "''"},
	{left: "[", between: ", ", right: "]", blank: "' '"}, {left: "[", between: ", ", right: "]", blank: "None"},
	{left: "| ", between: " | ", right: " |"}, {left: "│ ", between: " ", right: " │", padded: true},
	{left: "|", between: "|", right: "|", rule: [2]string{"+", "--"}, padded: true},
	{left: "|", between: "|", right: "|", rule: [2]string{"|", ":-:"}},
	{left: "│", between: "│", right: "│", rule: [2]string{"┼", "──"}, padded: true},
	{left: "║", between: "║", right: "║", rule: [2]string{"╬", "══"}, padded: true},
}

func (d drawing) draw(tiles []int, width int) string {
	rule := ""
	if corner := d.rule[0]; corner != "" {
		rule = strings.Repeat(corner+d.rule[1], width) + corner + "\n"
	}
	words := numberWords(tiles)
	words[slices.Index(tiles, 0)] = d.blank
	for i := 0; d.padded && i < len(words); i++ {
		words[i] = fmt.Sprintf("%2s", words[i])
	}
	text := rule
	for row := range slices.Chunk(words, width) {
		text += d.left + strings.Join(row, d.between) + d.right + "\n" + rule
	}
	return text
}

// randomTiles is a shuffled board, or now and then one in order but for its blank: its rows are the harder to tell.
func randomTiles(random *rand.Rand, cells int) []int {
	tiles := random.Perm(cells)
	if random.IntN(4) == 0 {
		slices.Sort(tiles)
		return slices.Insert(tiles[1:], random.IntN(cells), 0)
	}
	return tiles
}

func boardSummary(tiles []int, width int) string {
	return fmt.Sprintf("%dx%d %s", width, len(tiles)/width, strings.Join(numberWords(tiles), " "))
}

func TestRandomGridsWithAnotherBlank(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 0))
	for range 1500 {
		width, height := 2+random.IntN(4), 2+random.IntN(4)
		top := strconv.Itoa(width * height)
		numbered := []drawing{{between: " ", blank: "-1"}, {between: ",", blank: top}, {between: " ", blank: top}}
		drawings := slices.Concat(emptyCellDrawings, numbered)
		d := drawings[random.IntN(len(drawings))]
		var text string
		var want []string
		for range 1 + random.IntN(3) {
			tiles := randomTiles(random, width*height)
			text += d.draw(tiles, width) + "\n"
			want = append(want, boardSummary(tiles, width))
		}
		expect(t, text, Options{}, want...)
		if t.Failed() {
			return
		}
	}
}

func TestRandomLinesWithAnotherBlank(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 1))
	for range 1000 {
		side := 3 + random.IntN(3)
		blank := []string{"", "", `""`, "None", "-1", strconv.Itoa(side * side)}[random.IntN(6)]
		d := drawing{between: []string{",", ";", "\t", ", "}[random.IntN(4)], blank: blank}
		indexed := random.IntN(2) == 0
		var text string
		var want []string
		for index := range 3 {
			tiles := randomTiles(random, side*side)
			if indexed {
				d.left = fmt.Sprint(100+index, d.between)
			}
			text += d.draw(tiles, len(tiles))
			want = append(want, boardSummary(tiles, side))
		}
		expect(t, text, Options{}, want...)
		if t.Failed() {
			return
		}
	}
}

func TestOtherWaysToWriteTheBlank(t *testing.T) {
	for _, text := range []string{
		"8,6,7/2,5,4/3,,1", "8,6,7;2,5,4;3,,1", `[[8,6,7],[2,5,4],[3,"",1]]`, "[8,6,7,2,5,4,3,,1]", "867254391",
		"867/254/391", "[\n 8,\n 6,\n 7,\n 2,\n 5,\n 4,\n 3,\n \"\",\n 1\n]\n", "3\n8,6,7\n2,5,4\n3,,1\n",
		"| a | b | c |\n|---|---|---|\n| 8 | 6 | 7 |\n| 2 | 5 | 4 |\n| 3 |   | 1 |\n", "9,8,6,7,2,5,4,3,,1",
		"hard,8,6,7,2,5,4,3,,1,27", "8,6,7,2,5,4,3,9,1,", "8 6 7 2 5 4 3 9 1 27", "8,6,7,2,5,4,3,,1,,\n",
		",8,6,7\n,2,5,4\n,3,,1\n",
	} {
		expect(t, text, Options{}, nine)
		expect(t, text, Options{Puzzle: puzzle(t, "tiles-3x3")}, nine)
	}
}

func TestAMissingNumberIsNoEmptyCell(t *testing.T) {
	for _, text := range []string{
		"1 2 3\n4 5\n7 8 6\n", "1,2,3\n4,5\n7,8,6\n", "|1|2|3|\n|4|5|\n|7|8|6|\n", "1,2,3,\n4,5,\n7,8,6,\n",
		"1,2,3\n4,,5\n7,0,6\n", "1,2,3\n4,,5\n7,,6\n", "1,2,3\n4,,5\n7,8,9\n", "\t1 2 3 4 5 6 7 8\n",
		"1,2,3,4,,,5,6,7,8", ",1,2,3,4,5,6,8,7,\n",
		"1 2 3 4 5 6 7 -1 0", "1 2 3 4 5 6 7 -1 -1", "1 2 3 4 5 6 7 -1 9", "1 2 3\n4 5 6\n7 8 8\n",
	} {
		expect(t, text, Options{}, "1: ")
	}
}

func TestPiecesCountedFromZero(t *testing.T) {
	pancakes := Options{Puzzle: puzzle(t, "pancake-5")}
	expect(t, "2 1 0 3 4\n[4, 3, 2, 1, 0]\n3 2 1 4 5\n", pancakes, "5x1 3 2 1 4 5", "5x1 5 4 3 2 1", "5x1 3 2 1 4 5")
	expect(t, "0 2 1 3 4 5\n1 0 2 3 4 7\n", pancakes, "5x1 1 3 2 4 5", "5x1 2 1 3 4 5")
	expect(t, "5 2 1 3 4 0\n", pancakes, "5x1 5 2 1 3 4")
	expect(t, "3,2,|1,4,5\n0 2 1 3 4,5\n", pancakes, "5x1 3 2 1 4 5", "5x1 2 1 3 4 5")
	expect(t, "2 1 _ 3 4\n2 1 0 3 5\n2 1 0 3 4 5 6\n", pancakes, "1: ", "2: ", "3: ")
	expect(t, "-0 2 -1", Options{Puzzle: puzzle(t, "burnt-pancake-3")}, "3x1 -1 3 -2")
	expect(t, "1 0 2 3 4 5", Options{Puzzle: puzzle(t, "topspin-6-4")}, "6x1 2 1 3 4 5 6")
}

func expectNotes(t *testing.T, text string, options Options, want ...string) {
	t.Helper()
	if got := notesOf(t, text, options); !slices.EqualFunc(got, want, strings.Contains) {
		t.Errorf("%q\n got %q\nwant %q", text, got, want)
	}
}

func TestAnotherBlankIsNotedOnce(t *testing.T) {
	const highest, minusOne, empty = "8 6 7 2 5 4 3 9 1\n", "8 6 7 2 5 4 3 -1 1\n", "8,6,7,2,5,4,3,,1\n"
	expectNotes(t, line9+strings.Repeat(highest+minusOne+empty, 2), Options{},
		"stdin:2: there is no 0, so the highest number, 9,", "stdin:3: there is no 0, so -1",
		"stdin:4: reading an empty")
	expectNotes(t, "8,6,7\n2,5,4\n3,,1\n", Options{}, "stdin:3: reading an empty cell")
	expectNotes(t, "1 0 2\n0 2 1\n", Options{Puzzle: puzzle(t, "pancake-3")}, "counted from 0")
}

func TestAnIndexOfZeroOrAnEmptyField(t *testing.T) {
	const both = "0,8,6,7,2,5,4,3,,1\n"
	expect(t, both, Options{}, "3x3 0 8 6 7 2 5 4 3 1")
	expectNotes(t, both, Options{}, "if it is the blank, give --format indexed")
	expect(t, both, Options{Format: Indexed}, nine)
	expect(t, both+"2,8,6,7,2,5,4,3,,1\n", Options{}, nine, nine)
}
