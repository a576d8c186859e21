package domains

import "github.com/bpida/bpida/domains/model"

// fitSliding chooses a sliding puzzle's tables within so many bytes. The last definition is the result.
func fitSliding(p *model.Puzzle, bytes uint64) []definition { return fitDefault(p, bytes) }
