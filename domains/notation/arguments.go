package notation

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// argumentName is what messages call positions that were given in place of files. Each is a line.
const argumentName = "argument"

// source is a file, or else the text of some positions.
type source struct {
	path, text string
}

// sources checks that each argument is a file or, if the options allow that, a position.
func (o Options) sources(arguments []string) (found []source, err error) {
	for len(arguments) > 0 {
		text, taken, err := o.position(arguments)
		switch {
		case err != nil:
			return nil, err
		case taken == 0:
			found = append(found, source{path: arguments[0]})
			taken = 1
		case len(found) > 0 && found[len(found)-1].text != "":
			found[len(found)-1].text += text + "\n"
		default:
			found = append(found, source{text: text + "\n"})
		}
		arguments = arguments[taken:]
	}
	return found, nil
}

// position gives the position that some arguments start with, and how many it takes. A file takes none.
func (o Options) position(arguments []string) (text string, taken int, err error) {
	first := arguments[0]
	if !o.Arguments {
		return "", 0, checkFile(first)
	}
	if loose := o.looseWords(arguments); loose != nil {
		return o.joinLoose(loose)
	}
	if isFile(first) {
		return "", 0, checkFile(first)
	}
	if !o.isPosition(first) {
		return "", 0, o.noSuchFile(first, split(first))
	}
	if o.Scrambles && !strings.ContainsFunc(first, separates) {
		o.note(Place{argumentName, 1}, "there is no file %.40q, so that is read as moves", first)
	}
	return first, 1, nil
}

func isFile(path string) bool {
	_, err := os.Stat(path)
	return err == nil || path == stdinPath
}

// noSuchFile is the fault of an argument, with a hint if it is moves.
func (o Options) noSuchFile(path string, words []string) error {
	err := checkFile(path)
	if hint := o.movesHint(words); hint != "" && !o.Scrambles {
		return fmt.Errorf("%w%s", err, hint)
	}
	return err
}

// isSign reports whether an argument stands for the blank or the end of a row when it is among cells.
// As a path it is stdin or a folder.
func isSign(argument string) bool { return argument == "/" || argument == "." || argument == stdinPath }

// looseWords gives the arguments, from the first, that are the words of one position without quotes, or nil.
func (o Options) looseWords(arguments []string) []string {
	isWord := func(argument string) bool {
		words := split(argument)
		packed := len(argument) >= 8
		return isSign(argument) || len(words) == 1 && !packed && isCell(words[0]) && !strings.Contains(argument, "/")
	}
	if o.Scrambles {
		moves := newVocabulary(o.Puzzle, o.Style)
		isWord = func(argument string) bool { return argument != "" && moves.has(plainMoves(argument)) }
	}
	end := 0
	for end < len(arguments) && isWord(arguments[end]) {
		end++
	}
	if end < 2 || count(arguments[:end], isFile) == end {
		return nil
	}
	return arguments[:end]
}

// joinLoose makes one line of loose words, unless they are more likely the names of files, one of them mistyped.
func (o Options) joinLoose(words []string) (text string, taken int, err error) {
	text = strings.Join(words, " ")
	missing := words[slices.IndexFunc(words, func(word string) bool { return !isFile(word) })]
	if at := slices.IndexFunc(words, func(word string) bool { return isFile(word) && !isSign(word) }); at >= 0 {
		const fault = "%w; as %s is a file, put the words in quotes if they are one position"
		return "", 0, fmt.Errorf(fault, checkFile(missing), words[at])
	}
	if !o.Scrambles && len(words) < manyTiles && !o.givesPositions(text) {
		return "", 0, o.noSuchFile(missing, words)
	}
	return text, len(words), nil
}

var (
	extension = regexp.MustCompile(`\.\pL\w*$`)
	// packedBoard may be a board without spaces, or the path of a file.
	packedBoard = regexp.MustCompile(`^[\d_xX.*/-]+$`)
)

// isPosition tells a position from the name of a file that does not exist. It may have a fault, if it is clearly one.
func (o Options) isPosition(argument string) bool {
	words := split(argument)
	spacedOut := strings.ContainsFunc(argument, func(r rune) bool { return separates(r) && r != '/' })
	switch {
	case len(words) == 0 && !spacedOut || extension.MatchString(argument):
		return false
	case showsStickers(argument, o.Puzzle):
		return true
	case o.Scrambles:
		return o.isScramble(argument, spacedOut)
	case !spacedOut:
		return (packedBoard.MatchString(argument) || isLetters(argument)) && o.givesPositions(argument)
	}
	onlyCells := len(words) > 1 && !slices.ContainsFunc(words, isText)
	manyCells := longestRun(words) >= 2*manyTiles
	return onlyCells || manyCells || hasOnlyMoves(argument, o.Puzzle) || o.givesPositions(argument)
}

// isScramble is isPosition for moves. One word in small letters is more likely a name, even if it spells slides.
func (o Options) isScramble(argument string, spacedOut bool) bool {
	moves := newVocabulary(o.Puzzle, o.Style)
	if !spacedOut {
		isName := len(argument) > 2 && !strings.ContainsFunc(argument, unicode.IsUpper) && !moves.knows(argument)
		return !isName && (moves.has(argument) || !strings.Contains(argument, "/") && o.givesPositions(argument))
	}
	words := split(argument)
	return 2*count(words, moves.has) > len(words) || o.givesPositions(argument)
}

// givesPositions reports whether a text has some positions, and no fault.
func (o Options) givesPositions(text string) (some bool) {
	o.Note = nil
	for board, err := range Read(argumentName, strings.NewReader(text), o) {
		if err != nil || !o.isValid(board) {
			return false
		}
		some = true
	}
	return some
}

func (o Options) isValid(board Board) bool {
	if o.Puzzle == nil {
		tiles, _ := board.tiles(nil)
		return tiles != nil
	}
	_, err := board.Start(o.Puzzle)
	return err == nil
}
