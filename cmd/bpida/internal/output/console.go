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

const (
	// A search shorter than this shows no progress, so easy boards do not flicker.
	quietTime   = 250 * time.Millisecond
	logInterval = 30 * time.Second
)

// Console keeps answers, notes and the progress line out of each other's way.
// It is safe for concurrent use.
type Console struct {
	results, notes io.Writer
	json, live     bool

	mutex sync.Mutex
	// printed is the index of the last answer; progress is shown for the next.
	printed     int
	announced   map[*Shown]bool
	lineVisible bool
	// logged is when progress was last noted, or zero if it is not to be.
	logged time.Time
	hinted sync.Once
}

// NewConsole prints answers to results, and all else to notes.
func NewConsole(results, notes io.Writer, json bool) *Console {
	return &Console{results: results, notes: notes, json: json, live: IsTerminal(notes), announced: map[*Shown]bool{}}
}

// IsTerminal reports whether a reader or writer is a terminal.
func IsTerminal[Stream any](stream Stream) bool {
	file, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// LogProgress has progress noted now and then where there is no terminal, as in a batch job.
func (c *Console) LogProgress() { c.logged = time.Now() }

type result interface {
	text() string
	json() ([]byte, error)
}

// Print prints an answer, after its goal if that has not been shown.
func (c *Console) Print(a Answer) error {
	err := c.print(a.Index, a.Puzzle, a)
	if c.json && a.OtherGoals != nil {
		c.hinted.Do(func() { c.Note(fmt.Sprintf("board %d is unsolvable for this goal%s", a.Index, a.otherGoals())) })
	}
	return err
}

// PrintJudgement is Print for what check found.
func (c *Console) PrintJudgement(j Judgement) error { return c.print(j.Index, j.Puzzle, j) }

func (c *Console) print(index int, p *Shown, r result) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearLine()
	c.printed = index
	announce := p != nil && !c.announced[p]
	c.announced[p] = true
	if !c.json {
		text := r.text()
		if announce {
			text = p.heading() + text
		}
		_, err := io.WriteString(c.results, text)
		return err
	}
	if announce && p.Assumed {
		fmt.Fprintf(c.notes, "bpida: %s: assuming the goal %s; --goal changes it\n", p.Name, cmp.Or(p.GoalName, p.Goal.String()))
	}
	line, err := r.json()
	if err == nil {
		_, err = c.results.Write(append(line, '\n'))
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

// Progress returns the callback that shows a board's progress, or nil if none is wanted.
func (c *Console) Progress(index int) func(search.Progress) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.live && c.logged.IsZero() {
		return nil
	}
	return func(p search.Progress) {
		if p.Elapsed < quietTime {
			return
		}
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if index != c.printed+1 || !c.live && time.Since(c.logged) < logInterval {
			return
		}
		line := fmt.Sprintf("board %d: bound %d, %s nodes, %s/s, %s", index, p.Bound, Count(float64(p.Generated)), Count(p.Rate), duration(p.Elapsed))
		if p.Remaining >= time.Second {
			line += fmt.Sprintf(", about %s left in this iteration", p.Remaining.Round(time.Second))
		}
		if c.lineVisible, c.logged = c.live, time.Now(); c.live {
			fmt.Fprint(c.notes, "\r\x1b[K", line)
		} else {
			fmt.Fprintln(c.notes, "bpida:", line)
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
