package domains

import (
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes/choose"
)

// fitTurning chooses tables within so many bytes for a puzzle without guards. The last definition is the result.
func fitTurning(p *model.Puzzle, bytes uint64) []definition {
	// A table of classes counts every move as the cheapest.
	if unit, dearest := p.CostRange(); unit != dearest {
		return fitDefault(p, bytes)
	}
	table := choose.Classes(p, bytes)
	if table == nil {
		return fitDefault(p, bytes)
	}
	return []definition{{kind: kindClasses, classes: table.Classes}}
}
