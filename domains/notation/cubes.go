package notation

import (
	"slices"
	"strings"
	"unicode"
)

const (
	// faces has each face beside its opposite.
	faces = "UDLRFB"
	// smallCube and largeCube are the stickers of the 2x2x2 and the 3x3x3.
	smallCube = 24
	largeCube = 54
)

// netShapes has the stickers on each line, for the usual ways to write a cube over several:
// a face a line, a row a line, the faces side by side, and unfolded as a cross.
var netShapes = [][]int{
	slices.Repeat([]int{9}, 6), slices.Repeat([]int{3}, 18), {18, 18, 18}, {3, 3, 3, 12, 12, 12, 3, 3, 3},
	slices.Repeat([]int{4}, 6), slices.Repeat([]int{2}, 12), {12, 12}, {2, 2, 8, 8, 2, 2},
}

// cubeWords splits a line at all that may stand between stickers or pieces. Round brackets mark moves, and stay.
func cubeWords(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool {
		drawsBox := r >= '─' && r <= '╿'
		return isSpace(r) || drawsBox || strings.ContainsRune(`,;:"[]/|+-`, r)
	})
}

func isLetters(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) })
}

// takeFacelets gives the letters of a facelet string that a line starts, and the stickers of its cube, or else 0.
// It takes the string's other lines.
func (l *lines) takeFacelets(line string, moves *vocabulary) (letters string, stickers int) {
	words := cubeWords(line)
	candidates := [][]string{words}
	for i, word := range words {
		if len(word) >= smallCube-1 {
			candidates = append(candidates, words[i:i+1])
		}
	}
	if len(words) > 1 && (len(words[0]) > 2 || strings.IndexFunc(words[0], isDigit) == 0) {
		candidates = append(candidates, words[1:]) // after a name or an index
	}
	for _, candidate := range candidates {
		letters := strings.Join(candidate, "")
		if stickers := faceletCount(letters, len(candidate)); stickers > 0 && !otherMoves(letters, moves) {
			return letters, stickers
		}
	}
	for _, shape := range netShapes {
		letters, lines := l.net(strings.Join(words, ""), shape)
		if letters != "" && imbalance(letters, len(letters)) == 0 && !otherMoves(letters, moves) {
			l.skip(lines)
			return letters, len(letters)
		}
	}
	return "", 0
}

// otherMoves reports whether letters are the moves of a puzzle that is no cube.
func otherMoves(letters string, moves *vocabulary) bool {
	return moves != nil && strings.Trim(letters, faces) != "" && moves.basic().has(letters)
}

// faceletCount is the stickers of the cube that some letters, written in so many words, seem to colour, or 0.
// It allows for slips, the more so the less the text looks like a scramble.
func faceletCount(letters string, words int) int {
	if len(letters) < smallCube-1 || len(letters) > largeCube+2 || !isLetters(letters) {
		return 0
	}
	byFace := words == 1 || words == len(faces)
	colours := len(tally(letters))
	switch {
	case byFace && len(letters) == largeCube && colours >= 5 && colours <= 7:
		return largeCube
	case imbalance(letters, largeCube) <= 4:
		return largeCube
	case imbalance(letters, smallCube) == 0 || byFace && imbalance(letters, smallCube) <= 2:
		return smallCube
	}
	return 0
}

// tally counts each letter, the commonest first.
func tally(letters string) []int {
	counts := make([]int, 1<<8)
	for _, letter := range []byte(letters) {
		counts[letter]++
	}
	counts = slices.DeleteFunc(counts, func(count int) bool { return count == 0 })
	slices.SortFunc(counts, func(a, b int) int { return b - a })
	return counts
}

// imbalance is the number of letters to add or drop to have six colours, each on a sixth of the stickers.
func imbalance(letters string, stickers int) int {
	counts := tally(letters)
	kept := 0
	for _, count := range counts[:min(len(counts), len(faces))] {
		kept += min(count, stickers/len(faces))
	}
	return len(letters) - kept + stickers - kept
}

// net joins the letters of a first line and those after it, if they have a shape. It never waits for a line.
func (l *lines) net(first string, shape []int) (letters string, lines int) {
	if len(first) != shape[0] || !isLetters(first) {
		return "", 0
	}
	letters = first
	shape = shape[1:]
	for ; len(shape) > 0; lines++ {
		line, ok := l.arrivedLine(lines)
		row := strings.Join(cubeWords(line), "")
		if !ok || lines == lookAhead || row != "" && len(row) != shape[0] || !isLetters(row) {
			return "", 0
		}
		if row != "" {
			letters += row
			shape = shape[1:]
		}
	}
	return letters, lines
}

// takeReid gives the stickers of a cube whose edges or corners a line lists, or 0.
// It takes the next line if that has the others.
func (l *lines) takeReid(line string) (stickers int) {
	edges, corners := listedPieces(line)
	if edges != corners {
		next, _ := l.arrivedLine(0)
		if moreEdges, moreCorners := listedPieces(next); moreEdges == corners && moreCorners == edges {
			l.skip(1)
			return largeCube
		}
	}
	switch {
	case edges:
		return largeCube
	case corners:
		return smallCube
	}
	return 0
}

// listedPieces reports whether a line names nearly all the edges or corners, and little else.
func listedPieces(line string) (edges, corners bool) {
	const allEdges, allCorners, slips = 12, 8, 2
	words := cubeWords(line)
	if len(words) < allCorners-1 || len(words) > allEdges+allCorners+len(faces)+slips {
		return false, false
	}
	seen := map[int]bool{}
	var bySize [4]int
	others := 0
	for _, word := range words {
		piece := cubePiece(strings.ToUpper(word))
		if piece == 0 {
			others++
			continue
		}
		if !seen[piece] {
			seen[piece] = true
			bySize[len(word)]++
		}
	}
	if others > slips {
		return false, false
	}
	return bySize[2] >= allEdges-1, bySize[3] >= allCorners-1
}

// cubePiece is the set of faces that a word names, or 0 unless they meet in one piece.
func cubePiece(word string) (set int) {
	for _, letter := range word {
		face := strings.IndexRune(faces, letter)
		if face < 0 || set&(3<<(face&^1)) != 0 {
			return 0
		}
		set |= 1 << face
	}
	return set
}
