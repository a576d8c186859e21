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
	if table != nil && table.MostAlike() <= mostUnseen {
		return []definition{{kind: kindClasses, classes: table.Classes}}
	}
	// A board may be wrong just where one table is blind, so small patterns of all the pieces back it up.
	backup := min(bytes/16, mostBackupBytes)
	if table != nil && table.Bytes() > bytes-backup {
		table = choose.Classes(p, bytes-backup)
	}
	if table == nil {
		return fitDefault(p, bytes)
	}
	patterns := fitDefault(p, backup)[0]
	patterns.name = "patterns"
	return []definition{
		{name: "classes", kind: kindClasses, classes: table.Classes},
		patterns,
		{kind: kindMax, of: []string{"classes", "patterns"}},
	}
}

// mostBackupBytes are built in about a second.
const mostBackupBytes = 4 << 20

// mostUnseen is how many pieces may look alike in every lookup. A few can be put right in a few moves.
const mostUnseen = 4
