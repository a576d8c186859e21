package output

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/bpida/bpida/runtime/search"
)

// A search shorter than this shows no progress, so easy boards do not flicker.
const quietTime = 250 * time.Millisecond

// Console keeps answers, notes and the progress line out of each other's way.
// It is safe for concurrent use.
type Console struct {
	results, notes io.Writer
	json, live     bool

	mutex sync.Mutex
	// printed is the index of the last answer; progress is shown for the next.
	printed     int
	announced   map[*Puzzle]bool
	lineVisible bool
}

// NewConsole prints answers to results, and all else to notes.
func NewConsole(results, notes io.Writer, json bool) *Console {
	return &Console{results: results, notes: notes, json: json, live: IsTerminal(notes), announced: map[*Puzzle]bool{}}
}

// IsTerminal reports whether a reader or writer is a terminal.
func IsTerminal[Stream any](stream Stream) bool {
	file, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Print prints an answer, after its goal if that has not been shown.
func (c *Console) Print(a Answer) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearLine()
	c.printed = a.Index
	announce := a.Puzzle != nil && !c.announced[a.Puzzle]
	c.announced[a.Puzzle] = true
	if !c.json {
		text := a.text()
		if announce {
			text = a.Puzzle.heading() + text
		}
		_, err := io.WriteString(c.results, text)
		return err
	}
	if announce && a.Puzzle.Assumed {
		fmt.Fprintf(c.notes, "bpida: %s: assuming the goal %s; --goal changes it\n", a.Puzzle.Name, cmp.Or(a.Puzzle.GoalName, a.Puzzle.Goal.String()))
	}
	line, err := a.json()
	if err == nil {
		_, err = c.results.Write(line)
	}
	return err
}

// Note tells the user something that is not a result.
func (c *Console) Note(note string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearLine()
	fmt.Fprintln(c.notes, "bpida:", note)
}

// Progress returns the callback that shows a board's progress, or nil if there is no terminal.
func (c *Console) Progress(index int) func(search.Progress) {
	if !c.live {
		return nil
	}
	return func(p search.Progress) {
		if p.Elapsed < quietTime {
			return
		}
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if index == c.printed+1 {
			c.lineVisible = true
			fmt.Fprintf(c.notes, "\r\x1b[Kboard %d: bound %d, %s nodes, %s/s, %s", index, p.Bound,
				Count(float64(p.Generated)), Count(float64(p.Generated)/p.Elapsed.Seconds()), duration(p.Elapsed))
		}
	}
}

// Building shows a table's progress as a bar.
func (c *Console) Building(table string, done float64) {
	if !c.live {
		return
	}
	const width, mostLabel = 24, 44
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.lineVisible = true
	fmt.Fprintf(c.notes, "\r\x1b[K[%-*s] %3.0f%% %.*s", width, strings.Repeat("=", int(done*width)), 100*done, mostLabel, table)
}

// Close removes the progress line.
func (c *Console) Close() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearLine()
}

func (c *Console) clearLine() {
	if c.lineVisible {
		c.lineVisible = false
		fmt.Fprint(c.notes, "\r\x1b[K")
	}
}
