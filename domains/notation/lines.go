package notation

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/width"

	"github.com/bpida/bpida/domains/internal/stickers"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/plaintext"
)

const (
	// maxLine is in bytes. A list of boards in brackets may be longer, as it is cut between them.
	maxLine = 1 << 20
	// lookAhead is the most lines that are read to settle how an earlier one is meant.
	lookAhead = 1000
)

// lines reads a file a line at a time, without comments.
type lines struct {
	// place is that of the last line that next gave.
	place Place
	// tail is the white space that ended that line, where an empty cell may lie.
	tail string
	text *bufio.Reader
	// live is set for a pipe or terminal, whose writer may be waiting for an answer.
	live bool
	// queue has the lines that were looked at and not yet given, and read is the number of the last.
	queue []numberedLine
	read  int
	// cutsLists is set if a long line may be cut after a bracket. rest then starts its next piece.
	cutsLists bool
	rest      []byte
	midLine   bool
	err       error
	// puzzle is nil if the boards are tiles, and stickers unless the puzzle names its own.
	puzzle   *model.Puzzle
	stickers *stickers.Map
	file     solverFile
}

type numberedLine struct {
	number int
	text   string
	tail   string
}

func newLines(name string, source io.Reader) *lines {
	return &lines{
		place: Place{File: name},
		text:  bufio.NewReaderSize(plaintext.NewReader(source), 64<<10),
		live:  mayWait(source),
	}
}

// mayWait reports whether reading can block until someone writes more.
func mayWait(source io.Reader) bool {
	file, ok := source.(*os.File)
	if !ok {
		return true
	}
	info, err := file.Stat()
	return err != nil || !info.Mode().IsRegular()
}

// failure is what ended the text before its end, if anything did.
func (l *lines) failure() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}

// buffered is what has arrived and not yet been made into lines.
func (l *lines) buffered() []byte {
	waiting, _ := l.text.Peek(l.text.Buffered()) // They are there.
	return waiting
}

// moreComing reports whether the writer has at least begun another line, or has ended the text.
func (l *lines) moreComing() bool {
	queued := slices.ContainsFunc(l.queue, func(line numberedLine) bool { return line.text != "" })
	return !l.live || l.err != nil || queued || len(bytes.TrimLeft(l.buffered(), "\n")) > 0
}

// next gives the next line, or false at the end of the text and after a failure.
func (l *lines) next() (string, bool) {
	line, ok := l.peekLine(0)
	if ok {
		l.skip(1)
	}
	return line, ok
}

// skip passes over lines that have been looked at.
func (l *lines) skip(count int) {
	l.place.Line = l.queue[count-1].number
	l.tail = l.queue[count-1].tail
	l.queue = l.queue[count:]
}

// peekLine gives the line so many ahead, and waits for it if need be.
func (l *lines) peekLine(i int) (string, bool) {
	for len(l.queue) <= i {
		if !l.readLine() {
			return "", false
		}
	}
	return l.queue[i].text, true
}

// arrivedLine is peekLine, but gives false rather than wait for a line that the writer has not begun.
func (l *lines) arrivedLine(i int) (string, bool) {
	for len(l.queue) <= i {
		waiting := l.buffered()
		begun := bytes.IndexByte(waiting, '\n') >= 0 || len(bytes.TrimSpace(waiting)) > 0
		if l.live && !begun || !l.readLine() {
			return "", false
		}
	}
	return l.queue[i].text, true
}

// readLine adds a line to the queue, if there is one.
func (l *lines) readLine() bool {
	if l.err != nil {
		return false
	}
	if !l.midLine {
		l.read++
	}
	line, err := l.readBytes()
	l.err = err
	if len(line) == 0 {
		return false
	}
	if bytes.IndexByte(line, 0) >= 0 {
		l.err = l.fault("this is not a text file; save a spreadsheet as CSV, and unpack an archive")
		return false
	}
	if !utf8.Valid(line) {
		// Beyond ASCII only spaces and quotes matter, and Windows code pages agree on those.
		line, _ = charmap.Windows1252.NewDecoder().Bytes(line) // It maps every byte.
	}
	l.queue = append(l.queue, l.clean(width.Fold.String(string(line))))
	return true
}

// numberedName is a name in quotes, before a board, in which # starts no comment.
var numberedName = regexp.MustCompile(`^("\pL[^"#]*)#(\d[^"#]*"[^#]*\d)`)

// clean parts a line from its comment, or from the white space at its end.
func (l *lines) clean(line string) numberedLine {
	if l.cutsLists && strings.HasPrefix(line, `"`) {
		line = numberedName.ReplaceAllString(line, "${1}№$2")
	}
	text := uncomment(line)
	tail, _ := strings.CutPrefix(strings.TrimRight(line, "\r\n"), text)
	if strings.TrimSpace(tail) != "" {
		tail = ""
	}
	return numberedLine{l.read, text, tail}
}

// fault is a failure at the line that is being read.
func (l *lines) fault(message string) error {
	return fmt.Errorf("%s: %s", Place{l.place.File, l.read}, message)
}

// readBytes reads to the end of the line, or to a bracket at which a long one can be cut.
func (l *lines) readBytes() ([]byte, error) {
	line := l.rest
	l.rest = nil
	l.midLine = false
	for len(line) <= maxLine {
		piece, err := l.text.ReadSlice('\n')
		line = append(line, piece...)
		if err == nil || errors.Is(err, io.EOF) {
			return line, err
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return nil, fmt.Errorf("%s: %w", l.place.File, err)
		}
		cut := bytes.LastIndexByte(line, ']') + 1
		if l.cutsLists && cut > 0 && !bytes.ContainsAny(line, "#/") {
			l.rest = bytes.Clone(line[cut:])
			l.midLine = true
			return line[:cut], nil
		}
	}
	return nil, l.fault(fmt.Sprintf("the line is longer than %d bytes, the limit", maxLine))
}

// A spreadsheet's error would otherwise start a comment, and its board would vanish.
var spreadsheetErrors = strings.NewReplacer(
	"#DIV/0!", "?", "#N/A", "?", "#NAME?", "?", "#NULL!", "?", "#NUM!", "?", "#REF!", "?", "#VALUE!", "?",
)

// fence is the line before or after a block of code in Markdown, perhaps with the name of a language.
var fence = regexp.MustCompile("^`+ ?(?:[a-zA-Z][a-z+]*|JSON|CSV)?\\s*$")

// unfence drops the marks of Markdown, and keeps any data on their line.
func unfence(line string) string {
	if fence.MatchString(line) {
		return ""
	}
	return strings.TrimSuffix(strings.TrimRightFunc(strings.TrimLeft(line, "`"), isSpace), "```")
}

func uncomment(line string) string {
	if strings.HasPrefix(line, "```") {
		line = unfence(line)
	}
	if strings.Contains(line, "#") {
		line = spreadsheetErrors.Replace(line)
	}
	line, _, _ = strings.Cut(line, "#")
	if at := strings.Index(line, "//"); at == 0 || at > 0 && (line[at-1] == ' ' || line[at-1] == '\t') {
		line = line[:at]
	}
	return strings.TrimRightFunc(line, isSpace)
}
