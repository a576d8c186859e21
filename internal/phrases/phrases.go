// Package phrases has the wording that answers, statuses and the page of solutions share.
package phrases

import (
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
)

// MoveMeaning completes "a move names". It is empty unless the moves are slides whose names are known to mean that.
func MoveMeaning(p *model.Puzzle, style notation.Style) string {
	if p.Shifting() && (style == notation.TileNumber || namesBlankWays(p)) {
		return style.Meaning()
	}
	return ""
}

// namesBlankWays reports whether each slide's name starts with the way that the blank goes.
// Those of a description may be any, and in PSVN they are often the tile's way.
func namesBlankWays(p *model.Puzzle) bool {
	return !slices.ContainsFunc(p.Operators, func(o model.Operator) bool {
		ways := "LU"
		if o.Target() > o.Guard {
			ways = "RD"
		}
		return !strings.ContainsAny(strings.ToUpper(o.Name[:1]), ways)
	})
}
