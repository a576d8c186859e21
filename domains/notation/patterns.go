package notation

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/internal/kpuzzle"
	"github.com/bpida/bpida/domains/model"
)

var (
	// patternStart is how a KPuzzle pattern, or a list of them, starts. patternHead is less of that.
	patternStart = regexp.MustCompile(
		`^[\s\[]*\{\s*(?:"\$schema"[^,]*,\s*)?"[^"]*"\s*:\s*\{\s*"(?:pieces|permutation|orientation)`)
	patternHead = regexp.MustCompile(`^\s*(?:\[\s*|\[?\s*\{\s*(?:"[^\[\]{}]*\{?\s*)?)$`)
)

// startsPattern looks ahead only while brackets are open, so the writer is not waiting for an answer.
func (l *lines) startsPattern(line string) bool {
	const mostLines = 16
	if !startsWithAny(strings.TrimLeft(line, " \t"), "[{") {
		return false
	}
	for i := 0; i < mostLines && patternHead.MatchString(line); i++ {
		next, _ := l.peekLine(i)
		line += "\n" + next
	}
	return patternStart.MatchString(line)
}

// braces follows JSON until its first object closes.
type braces struct {
	depth           int
	quoted, escaped bool
}

// end is the length of the text up to and with the closing brace, or -1 if the object goes on.
func (b *braces) end(text string) int {
	for i, sign := range []byte(text) {
		switch {
		case b.escaped:
			b.escaped = false
		case sign == '"':
			b.quoted = !b.quoted
		case b.quoted:
			b.escaped = sign == '\\'
		case sign == '{':
			b.depth++
		case sign == '}' && b.depth == 1:
			return i + 1
		case sign == '}':
			b.depth--
		}
	}
	return -1
}

// takePattern reads one pattern. What follows it on its last line is left to be read next.
func (l *lines) takePattern(line string) Board {
	pattern := l.gatherPattern(line)
	if l.file.Puzzle == nil {
		return Board{Err: errors.New("a KPuzzle pattern needs its puzzle: give --domain")}
	}
	return Board{resolve: func(p *model.Puzzle) (model.State, error) {
		start, err := kpuzzle.ReadStart(pattern.String(), p)
		return start, pattern.place(err)
	}}
}

func (l *lines) gatherPattern(line string) *excerpt {
	line, opensList := strings.CutPrefix(strings.TrimSpace(line), "[")
	l.file.inList = l.file.inList || opensList
	pattern := new(excerpt)
	var object braces
	for size, more := 0, true; more && size <= maxLine; line, more = l.next() {
		if end := object.end(line); end >= 0 {
			pattern.add(l.place.Line, line[:end])
			l.leave(line[end:])
			break
		}
		pattern.add(l.place.Line, line)
		size += len(line) + 1
	}
	return pattern
}

// leave puts back what follows a pattern, less the signs of its list.
func (l *lines) leave(rest string) {
	const between = ", \t"
	rest = strings.TrimLeft(rest, between)
	for more := true; more && rest == "" && l.file.inList; {
		rest, more = l.next()
		rest = strings.TrimLeft(rest, between)
	}
	if after, closes := strings.CutPrefix(rest, "]"); closes && l.file.inList {
		l.file.inList = false
		rest = after
	}
	if rest != "" {
		l.queue = slices.Insert(l.queue, 0, numberedLine{number: l.place.Line, text: rest})
	}
}

// patternTarget reads a KPuzzle pattern as a goal.
func patternTarget(text []byte, p *model.Puzzle) (model.Target, error) {
	return kpuzzle.ReadTarget(string(text), p)
}

// takePatternGoal reads the pattern that a line of a file of goals starts.
func (l *lines) takePatternGoal(line string, p *model.Puzzle) (goal, error) {
	place := l.place
	pattern := l.gatherPattern(line)
	target, err := patternTarget([]byte(pattern.String()), p)
	if err != nil {
		return goal{}, fmt.Errorf("%s: the goal does not fit %s: %w", place, p.Name, pattern.place(err))
	}
	return goal{target: target}, nil
}
