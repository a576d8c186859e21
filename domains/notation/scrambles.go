package notation

import (
	"errors"
	"regexp"
	"strings"
)

var (
	// markedIndex is a line's number that can be no move: "7.", "7:" or "7)".
	markedIndex = regexp.MustCompile(`^"?\d+[.:)]"?(?:[\s\pZ,;]+|$)`)
	// numberIndex is a line's number where no move is a number.
	numberIndex = regexp.MustCompile(`^(?:\d+|"\d+"|\[\d+\])[\s\pZ,;]+`)
	// listIndex is the number in [7, "R U"].
	listIndex = regexp.MustCompile(`^\[\s*\d+\s*,\s*"`)
	// countAfterBracket finds an x2 that may be a repeat or a rotation.
	countAfterBracket = regexp.MustCompile(`[)\]]'?[\s\pZ]*[xX]\d`)
	// firstColumn and lastColumn are what the formats Indexed and Lengths leave out.
	firstColumn = regexp.MustCompile(`^(?:[^\s,;"()\[\]]+|"[^"]*"|\[\d+\])[\s\pZ,;]+`)
	lastColumn  = regexp.MustCompile(`[\s\pZ,;]+"?\d+"?[\s,;]*$`)
)

// scrambles reads a sequence of moves from each line.
type scrambles struct {
	*lines
	Options
	moves *vocabulary
	// ready has the boards that have been read and not yet asked for.
	ready []Board
	// list is the state of a JSON list that spans lines.
	list longList
	// begun is set once a line was not a title.
	begun bool
	// pairs and lists are set once there was a line such as [R, U], or [R, U, F].
	pairs, lists bool
	// doubted has the doubts that have been noted.
	doubted map[string]bool
}

func newScrambles(text *lines, options Options) *scrambles {
	moves := newVocabulary(options.Puzzle, options.Style)
	return &scrambles{lines: text, Options: options, moves: moves, doubted: map[string]bool{}}
}

func (s *scrambles) next() (Board, bool) {
	for len(s.ready) == 0 {
		line, ok := s.lines.next()
		if !ok && s.list.depth == 0 {
			return Board{}, false
		}
		if !ok {
			s.abandonList()
			continue
		}
		s.add(plainMoves(line))
	}
	board := s.ready[0]
	s.ready = s.ready[1:]
	return board, true
}

func (s *scrambles) emit(place Place, scramble string) {
	s.ready = append(s.ready, Board{Place: place, scramble: scramble, style: s.Style})
	s.begun = true
	if !countAfterBracket.MatchString(scramble) && !statedLength.MatchString(scramble) {
		return
	}
	read, _ := s.moves.read(scramble, s.Puzzle.Goal) // The board reports its own fault.
	for _, doubt := range read.doubts {
		s.doubt(place, doubt)
	}
}

// doubt notes, once, how text that could mean two things is read.
func (s *scrambles) doubt(place Place, doubt string) {
	if !s.doubted[doubt] {
		s.doubted[doubt] = true
		s.note(place, "%s", doubt)
	}
}

func (s *scrambles) refuse(place Place, err error) {
	s.ready = append(s.ready, Board{Place: place, Err: err})
	s.begun = true
}

func (s *scrambles) add(line string) {
	if isEmptyRow(line) || !s.startsPattern(line) && s.addToList(line) {
		return
	}
	s.addScramble(line)
}

// isEmptyRow reports whether a line has only comments, or the empty fields of a spreadsheet.
func isEmptyRow(line string) bool {
	return skipSpace(strings.Trim(strings.ReplaceAll(line, `""`, ""), ",; \t")) == ""
}

func (s *scrambles) addScramble(line string) {
	place := s.place
	if board, found := s.foreign(line, s.moves); found {
		board.Place = place
		if board.resolve != nil && s.moves.hasAll(cubeWords(line)) {
			s.doubt(place, "reading this as colours, not moves; to have moves read, put them in round brackets")
		}
		s.ready = append(s.ready, board)
		s.begun = true
		return
	}
	if !s.begun && s.list.depth == 0 && s.moves.isTitle(line) {
		s.note(place, "passing over %.40q as a title", strings.Join(split(line), " "))
		return
	}
	scramble := s.withoutColumns(line)
	if isEmptyRow(scramble) {
		s.refuse(place, errors.New("no moves follow the index; write [] for a scramble without any"))
		return
	}
	s.compareBrackets(scramble)
	s.emit(place, scramble)
}

// withoutColumns drops an index before the moves and, if the format has one, a length after them.
func (s *scrambles) withoutColumns(line string) string {
	if s.Format == Lengths {
		line = lastColumn.ReplaceAllString(line, "")
	}
	switch {
	case markedIndex.MatchString(line):
		return markedIndex.ReplaceAllString(line, "")
	case s.Format == Indexed:
		return firstColumn.ReplaceAllString(line, "")
	case s.moves.numbered():
		return line
	case listIndex.MatchString(line):
		return listIndex.ReplaceAllString(line, `["`)
	}
	return numberIndex.ReplaceAllString(line, "")
}

// compareBrackets notes, once, a file whose commutators may be meant as lists.
func (s *scrambles) compareBrackets(scramble string) {
	if s.pairs && s.lists || s.Puzzle.Guarded() || s.moves.numbered() {
		return
	}
	s.pairs = s.pairs || barePair.MatchString(scramble)
	s.lists = s.lists || bareList.MatchString(scramble)
	if s.pairs && s.lists {
		s.note(s.place, "[A, B, C] is read as a list, but [A, B] as a commutator; for a list of two, quote the moves")
	}
}
