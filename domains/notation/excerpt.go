package notation

import (
	"errors"
	"fmt"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
)

// excerpt is some lines of the input, for another package to read.
type excerpt struct {
	lines []numberedLine
}

func (e *excerpt) add(number int, text string) {
	e.lines = append(e.lines, numberedLine{number: number, text: text})
}

func (e *excerpt) String() string {
	var text strings.Builder
	for _, line := range e.lines {
		text.WriteString(line.text + "\n")
	}
	return text.String()
}

// place puts the number of a fault's line before it.
func (e *excerpt) place(err error) error {
	fault, placed := errors.AsType[*foreign.Fault](err)
	if !placed {
		return err
	}
	at := min(strings.Count(e.String()[:fault.At], "\n"), len(e.lines)-1)
	if at == 0 {
		return err
	}
	return fmt.Errorf("line %d: %w", e.lines[at].number, err)
}
