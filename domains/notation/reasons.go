package notation

import (
	"strings"
	"sync"

	"github.com/bpida/bpida/domains/internal/obstacles"
	"github.com/bpida/bpida/domains/model"
)

// WhyUnsolvable returns a function that says what keeps a state from the puzzle's goal, such as "a corner is
// twisted". It says nothing of a state that is solvable, or unsolvable for no simple reason.
func WhyUnsolvable(p *model.Puzzle) func(model.State) string {
	const mostReasons = 3
	finder := sync.OnceValue(func() *obstacles.Finder { return obstacles.New(p) })
	return func(s model.State) string {
		reasons := finder().Find(s)
		if len(reasons) > mostReasons {
			reasons = append(reasons[:mostReasons], "and more")
		}
		return strings.Join(reasons, ", ")
	}
}
