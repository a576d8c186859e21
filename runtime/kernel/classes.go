package kernel

import (
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
)

// ClassPattern lays out the table of a pattern of classes. It panics on one that the generator would have refused.
func ClassPattern(p *model.Puzzle, c model.Classes) model.Pattern {
	pattern, err := classes.Pattern(p, c)
	if err != nil {
		panic("a generated pattern of " + p.Name + ": " + err.Error())
	}
	return pattern
}
