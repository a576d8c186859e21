package notation

import (
	"iter"
	"strings"
	"unicode"

	"github.com/bpida/bpida/domains/model"
)

// solverFile is what is known so far of a file of positions that was written for another solver.
type solverFile struct {
	Options
	settings
	// hasBlocks is set once there was a block of twsearch or ksolve.
	hasBlocks bool
	// draws is nil until there was a RandomScramble.
	draws iter.Seq[model.State]
	// inList is set within a JSON list of patterns.
	inList bool
}

// takeSolverText recognises a position or a setting of twsearch, ksolve or twips, and takes the rest of its lines.
func (l *lines) takeSolverText(line string, moves *vocabulary) (board Board, found bool) {
	switch {
	case l.startsPattern(line):
		return l.takePattern(line), true
	case !strings.ContainsFunc(line, unicode.IsLetter):
		return Board{}, false
	case l.startsBlock(line, moves):
		return l.takeBlock(line), true
	case l.startsSetting(line):
		return Board{Err: l.takeSetting(line)}, true
	}
	return Board{}, false
}
