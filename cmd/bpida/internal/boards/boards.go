// Package boards reads boards and goals as users write them.
package boards

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
)

const maxLine = 1 << 20

// Board is one board of the input, not yet checked against a puzzle.
type Board struct {
	// Index counts from 1 across all files.
	Index int
	Place Place
	Words []string
	// Err says why the text is not a board.
	Err error
}

// Place is where a board starts.
type Place struct {
	File string
	Line int
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// Open checks that the files exist, so that a slip of the keys costs no search,
// and returns their boards. No file, or "-", is stdin. An error ends the sequence.
func Open(paths []string, stdin io.Reader) (iter.Seq2[Board, error], error) {
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	for _, path := range paths {
		if path == "-" {
			continue
		}
		if info, err := os.Stat(path); err != nil {
			return nil, err
		} else if info.IsDir() {
			return nil, fmt.Errorf("%s is a folder, not a file of boards", path)
		}
	}
	return func(yield func(Board, error) bool) {
		index := 0
		for _, path := range paths {
			for board, err := range readFile(path, stdin) {
				index++
				if board.Index = index; !yield(board, err) || err != nil {
					return
				}
			}
		}
	}, nil
}

func readFile(path string, stdin io.Reader) iter.Seq2[Board, error] {
	return func(yield func(Board, error) bool) {
		place, text := Place{File: "stdin"}, stdin
		if path != "-" {
			file, err := os.Open(path)
			if err != nil {
				yield(Board{}, err)
				return
			}
			defer file.Close() //nolint:errcheck // only read
			place.File, text = path, file
		}
		lines := bufio.NewScanner(text)
		lines.Buffer(nil, maxLine)
		for lines.Scan() {
			place.Line++
			if words := split(lines.Text()); len(words) > 0 && !yield(Board{Place: place, Words: words}, nil) {
				return
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(Board{}, fmt.Errorf("%s:%d: the line is longer than %d bytes", place.File, place.Line+1, maxLine))
		} else if err != nil {
			yield(Board{}, fmt.Errorf("%s: %w", place.File, err))
		}
	}
}
