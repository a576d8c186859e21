package output

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/bpida/bpida/internal/charts"
	"github.com/bpida/bpida/internal/phrases"
	"github.com/bpida/bpida/internal/status"
	"github.com/bpida/bpida/runtime/cluster"
	"github.com/bpida/bpida/runtime/search"
)

const (
	// A search shorter than this shows no progress, so easy boards do not flicker.
	quietTime   = 250 * time.Millisecond
	logInterval = 30 * time.Second
)

// Console keeps answers, notes and the progress line out of each other's way.
// One goroutine may print answers while any give it notes and progress.
type Console struct {
	notes      io.Writer
	json, live bool

	// These belong to whoever prints answers.
	results   *bufio.Writer
	announced map[*Shown]bool
	hinted    bool
	// toldOfTurn is set once a note has pointed to the field turn_back.
	toldOfTurn bool

	mutex sync.Mutex
	// printed is the index of the last answer; progress is shown for the next.
	printed     int
	lineVisible bool
	// logged is when progress was last noted, or zero if it is not to be.
	logged time.Time
	// workers describes those of a cluster, and workersLogged is when that was last noted.
	workers       string
	workersLogged time.Time
}

// NewConsole prints answers to results, and all else to notes.
func NewConsole(results, notes io.Writer, json bool) *Console {
	c := &Console{notes: notes, json: json, live: IsTerminal(notes), announced: map[*Shown]bool{}}
	c.results = bufio.NewWriterSize(clearing{c, results}, 64<<10)
	return c
}

// clearing removes the progress line before each write.
type clearing struct {
	console *Console
	out     io.Writer
}

func (w clearing) Write(text []byte) (int, error) {
	w.console.mutex.Lock()
	defer w.console.mutex.Unlock()
	w.console.clearLine()
	return w.out.Write(text)
}

// IsTerminal reports whether a reader or writer is a terminal.
func IsTerminal[Stream any](stream Stream) bool {
	file, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// LogProgress has progress noted now and then where there is no terminal, as in a batch job.
func (c *Console) LogProgress() {
	c.logged = time.Now()
	c.workersLogged = c.logged
}

// Note tells the user something that is not a result.
func (c *Console) Note(note string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearLine()
	fmt.Fprintln(c.notes, "bpida:", note)
}

// Progress returns the callback that shows how far a board has come, or nil if none is wanted.
func (c *Console) Progress() func(index int, p search.Progress) {
	if !c.live && c.logged.IsZero() {
		return nil
	}
	return c.showProgress
}

func (c *Console) showProgress(index int, p search.Progress) {
	if p.Elapsed < quietTime {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if index != c.printed+1 || !c.live && time.Since(c.logged) < logInterval {
		return
	}
	line := fmt.Sprintf("board %d: bound %d, %s nodes, %s/s, %s",
		index, p.Bound, charts.Count(float64(p.Generated)), charts.Count(p.Rate), phrases.Duration(p.Elapsed))
	if p.Best > 0 {
		line = fmt.Sprintf("board %d: best %d, bound %d, %s", index, p.Best, p.Bound, phrases.Duration(p.Elapsed))
	}
	if p.Remaining >= time.Second {
		line += fmt.Sprintf(", about %s left in this iteration", p.Remaining.Round(time.Second))
	}
	if c.live && c.workers != "" {
		line += "; " + c.workers
	}
	c.logged = time.Now()
	c.show(line)
}

// Workers shows those of a cluster: on a terminal after a board's progress, and elsewhere on a line of their own.
func (c *Console) Workers(members []cluster.Member) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.workers = status.Workers(members)
	due := time.Since(c.workersLogged) >= logInterval
	if c.live {
		due = time.Since(c.logged) > quietTime
	}
	if due && c.workers != "" {
		c.workersLogged = time.Now()
		c.show(fmt.Sprintf("%s answered; %s", phrases.Plural(uint64(c.printed), "board"), c.workers))
	}
}

func (c *Console) show(line string) {
	c.lineVisible = c.live
	if !c.live {
		fmt.Fprintln(c.notes, "bpida:", line)
		return
	}
	// A line that wraps could not be taken back.
	if width, _, err := term.GetSize(int(c.notes.(*os.File).Fd())); err == nil && width > 1 {
		line = fmt.Sprintf("%.*s", width-1, line)
	}
	fmt.Fprint(c.notes, "\r\x1b[K", line)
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
	bar := strings.Repeat("=", int(done*width))
	fmt.Fprintf(c.notes, "\r\x1b[K[%-*s] %3.0f%% %.*s", width, bar, 100*done, mostLabel, table)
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
