// Package notation reads boards, scrambles, goals and solutions as people write them.
//
// [Read] and [Open] turn text into a stream of [Board]s, whatever its layout and encoding, and
// [Board.Start] makes a state of each. [WithGoal] gives a puzzle another goal. A [Style] reads
// and writes moves, and a [Claim] is a solution that someone wants checked.
//
// Messages are meant for the person who wrote the text, and name the flags of the bpida command.
package notation

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// Format is how boards lie in a file.
type Format string

// The formats.
const (
	// Auto tells the others apart by which gives valid boards.
	Auto Format = "auto"
	// Lines has a board on each line, and nothing else.
	Lines Format = "lines"
	// Indexed has a board on each line, after its index or name.
	Indexed Format = "indexed"
	// Lengths has a board on each line, and after it the length of its solution or other results, which are not used.
	Lengths Format = "lengths"
	// Grids has a row on each line.
	Grids Format = "grids"
	// Burns has the width and height, the cell of each tile, and the cell of each in the goal.
	Burns Format = "burns"
)

// Formats lists the formats, the default first.
func Formats() []Format { return []Format{Auto, Lines, Indexed, Lengths, Grids, Burns} }

// Options say what is known of the input. The zero value reads boards of tiles in any layout.
type Options struct {
	// Format is Auto if empty.
	Format Format
	// Puzzle is nil if boards are tiles, of the shape that each one has.
	Puzzle *model.Puzzle
	// Scrambles is set if each line is moves of the Puzzle, made from its goal.
	Scrambles bool
	// Style is how a scramble names slides. It is BlankWay if empty.
	Style Style
	// Arguments lets [Open] take a board or a scramble in place of a path that names no file.
	Arguments bool
	// GoalAssumed is set if the boards are tiles that will be solved for blank-first only because no goal was
	// named. [Open] then notes the first board that is far nearer to blank-last.
	GoalAssumed bool
	// Note, if set, is told of text that is passed over or that could be read in another way.
	Note func(string)
}

func (o Options) check() error {
	switch {
	case o.Format != "" && !slices.Contains(Formats(), o.Format):
		return fmt.Errorf("there is no format %q", o.Format)
	case o.Scrambles && o.Puzzle == nil:
		return errors.New("--scrambles needs --domain")
	case o.Scrambles:
		return o.Style.Check(o.Puzzle)
	}
	return nil
}

func (o Options) note(place Place, format string, values ...any) {
	if o.Note != nil {
		o.Note(place.String() + ": " + fmt.Sprintf(format, values...))
	}
}

// Read returns the boards of a text, which messages call by the name given. It reads no further
// ahead than it must. A faulty board has its own Err; an error beside a board ends the sequence.
func Read(name string, text io.Reader, options Options) iter.Seq2[Board, error] {
	options.Format = cmp.Or(options.Format, Auto)
	return func(yield func(Board, error) bool) {
		if err := options.check(); err != nil {
			yield(Board{}, err)
			return
		}
		source := newLines(name, text)
		source.knowPuzzle(options.Puzzle)
		source.file.Options = options
		next := withoutSettings(options.reader(source))
		for index := 1; ; index++ {
			board, ok := next()
			if !ok {
				break
			}
			board.Index = index
			if !yield(board, nil) {
				return
			}
		}
		if err := source.failure(); err != nil {
			yield(Board{}, err)
		}
	}
}

// reader returns the function that gives the next board of a text, or false after the last.
func (o Options) reader(source *lines) func() (Board, bool) {
	if o.Scrambles {
		return newScrambles(source, o).next
	}
	return newLayout(source, o).next
}

// Open is [Read] for some files, one after another. No path, or "-", is stdin.
// It checks at once that the files exist, so that a slip of the keys costs no search.
func Open(paths []string, stdin io.Reader, options Options) (iter.Seq2[Board, error], error) {
	if len(paths) == 0 {
		paths = []string{stdinPath}
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	sources, err := options.sources(paths)
	if err != nil {
		return nil, err
	}
	return options.noteNearerGoal(readAll(sources, stdin, options)), nil
}

func readAll(sources []source, stdin io.Reader, options Options) iter.Seq2[Board, error] {
	return func(yield func(Board, error) bool) {
		index := 0
		for _, from := range sources {
			for board, err := range from.read(stdin, options) {
				index++
				board.Index = index
				if !yield(board, err) || err != nil {
					return
				}
			}
		}
	}
}

const (
	stdinPath = "-"
	stdinName = "stdin"
)

func checkFile(path string) error {
	if path == stdinPath {
		return nil
	}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder, not a file of boards", path)
	}
	return err
}

func (s source) read(stdin io.Reader, options Options) iter.Seq2[Board, error] {
	if s.text != "" {
		return Read(argumentName, strings.NewReader(s.text), options)
	}
	path := s.path
	if path == stdinPath {
		return Read(stdinName, stdin, options)
	}
	return func(yield func(Board, error) bool) {
		file, err := os.Open(path)
		if err != nil {
			yield(Board{}, err)
			return
		}
		defer file.Close() //nolint:errcheck // only read
		Read(path, file, options)(yield)
	}
}
