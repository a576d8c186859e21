package domains

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/bpida/bpida/domains/model"
)

// targets reads the key goals.
func (r *reader) targets(list *value, p *model.Puzzle) (targets []model.Target) {
	items := r.array(list, "goals")
	if list != nil && (len(items) == 0 || len(items) > model.MaxTargets) {
		r.fail(list, fmt.Sprintf("goals must list from 1 to %d goals", model.MaxTargets))
		return nil
	}
	for _, item := range items {
		if item.kind != unstable.String {
			r.fail(item, `each of the goals must be a string, such as "1 2 3 / ? ? ?"`)
			continue
		}
		target, err := p.ParseTarget(strings.Fields(strings.ReplaceAll(item.text, "/", " ")))
		if err != nil {
			r.fail(item, "this goal does not fit: "+err.Error())
			continue
		}
		targets = append(targets, target)
	}
	return targets
}

func printTargets(out *bytes.Buffer, p *model.Puzzle) {
	if p.Targets == nil {
		return
	}
	out.WriteString("goals = [ # a search ends at any of these; scrambles still start from the goal above\n")
	for _, target := range p.Targets {
		fmt.Fprintf(out, "  %q,\n", strings.Join(p.TargetWords(target), " "))
	}
	out.WriteString("]\n")
}
