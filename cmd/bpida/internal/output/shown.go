package output

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/phrases"
)

// Shown is what a board was solved as.
type Shown struct {
	model.Puzzle
	goalName string
	// assumed is set when the user named no goal for a sliding puzzle.
	assumed bool
	style   notation.Style
	// goalsFor names the usual goals that a state can reach.
	goalsFor func(model.State) []string
	// whyUnsolvable may give nothing.
	whyUnsolvable func(model.State) string
}

// Show is a puzzle with the goal that was asked for, or that it had by default.
func Show(p *model.Puzzle, byDefault bool, style notation.Style) Shown {
	return Shown{
		Puzzle:   *p,
		goalName: notation.GoalName(p),
		assumed:  byDefault && p.Shifting() && p.Targets == nil,
		style:    style,
		goalsFor: notation.ReachableGoals(p),

		whyUnsolvable: notation.WhyUnsolvable(p),
	}
}

func (p *Shown) heading() string {
	heading := p.Name + ". Goal"
	if meaning := phrases.MoveMeaning(&p.Puzzle, p.style); meaning != "" {
		heading = p.Name + "; a move names " + meaning + ". Goal"
	}
	if p.goalName != "" {
		heading += " " + p.goalName
	}
	if p.assumed {
		heading += " (assumed; --goal changes it)"
	}
	switch len(p.Targets) {
	case 0:
		return heading + ":\n" + p.draw(p.Goal)
	case 1:
		return heading + ":\n" + p.drawWords(p.TargetWords(p.Targets[0]))
	}
	return fmt.Sprintf("%ss: any of %d\n", heading, len(p.Targets))
}

// draw lays a state out in rows.
func (p *Shown) draw(s model.State) string { return p.drawWords(p.Words(s)) }

func (p *Shown) drawWords(words []string) string {
	isBlank := func(word string) bool { return word == "0" || strings.HasPrefix(word, "0:") }
	if blank := slices.IndexFunc(words, isBlank); p.Guarded() && blank >= 0 {
		words[blank] = "_"
	}
	width := len(slices.MaxFunc(words, func(a, b string) int { return len(a) - len(b) }))
	var out strings.Builder
	for row := range slices.Chunk(words, p.Width) {
		out.WriteString(" ")
		for _, word := range row {
			fmt.Fprintf(&out, " %*s", width, word)
		}
		out.WriteString("\n")
	}
	return out.String()
}
