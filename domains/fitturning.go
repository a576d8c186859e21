package domains

import "github.com/bpida/bpida/domains/model"

// fitTurning chooses tables within so many bytes for a puzzle without guards. The last definition is the result.
func fitTurning(p *model.Puzzle, bytes uint64) []definition { return fitDefault(p, bytes) }
