package notation

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// frame is a way to hold a puzzle. It has, for each name that a rotation can change, the place of the name that the
// same move has when the puzzle is held as at the start.
type frame []uint16

// then is the frame after a further rotation, which is given as the frame that it makes of the start.
func (f frame) then(rotation frame) frame {
	next := make(frame, len(f))
	for name, meaning := range rotation {
		next[name] = f[meaning]
	}
	return next
}

func (f frame) inverse() frame {
	back := make(frame, len(f))
	for name, meaning := range f {
		back[meaning] = uint16(name)
	}
	return back
}

// frames knows a puzzle's rotations.
type frames struct {
	// renamed are the names that a rotation can change.
	renamed []string
	// upright is the frame at the start.
	upright frame
	// names are those of the rotations, in the description's order.
	names     []string
	rotations map[string]frame
}

func newFrames(rotations []model.Rotation) frames {
	all := frames{rotations: map[string]frame{}}
	for _, rotation := range rotations {
		all.names = append(all.names, rotation.Name)
		for _, name := range slices.Concat(rotation.Cycles...) {
			if !all.renames(name) {
				all.upright = append(all.upright, uint16(len(all.renamed)))
				all.renamed = append(all.renamed, name)
			}
		}
	}
	for _, rotation := range rotations {
		turned := slices.Clone(all.upright)
		for _, cycle := range rotation.Cycles {
			for i, name := range cycle {
				next := cycle[(i+1)%len(cycle)]
				turned[slices.Index(all.renamed, name)] = uint16(slices.Index(all.renamed, next))
			}
		}
		all.rotations[rotation.Name] = turned
	}
	return all
}

func (all *frames) renames(name string) bool { return slices.Contains(all.renamed, name) }

func (all *frames) isUpright(f frame) bool { return slices.Equal(f, all.upright) }

// meaning is what the move of some name in a frame is called at the start.
func (all *frames) meaning(name string, f frame) string {
	if at := slices.Index(all.renamed, name); at >= 0 {
		return all.renamed[f[at]]
	}
	return name
}

// turn is a rotation, its inverse or its double, and the word for that.
type turn struct {
	word  string
	frame frame
}

func (all *frames) turns() (turns []turn) {
	for _, name := range all.names {
		once := all.rotations[name]
		turns = append(turns, turn{name, once}, turn{name + "'", once.inverse()}, turn{name + "2", once.then(once)})
	}
	return turns
}

// way gives the fewest rotations that lead from one frame to another. It gives nil if they are the same, and
// if the rotations make far more frames than those of a solid do.
func (all *frames) way(from, to frame) []string {
	const mostFrames = 500
	type reached struct {
		frame frame
		words []string
	}
	turns := all.turns()
	queue := []reached{{frame: from}}
	seen := map[string]bool{fmt.Sprint(from): true}
	for len(queue) > 0 && len(seen) < mostFrames {
		here := queue[0]
		queue = queue[1:]
		if slices.Equal(here.frame, to) {
			return here.words
		}
		for _, t := range turns {
			next := here.frame.then(t.frame)
			if key := fmt.Sprint(next); !seen[key] {
				seen[key] = true
				queue = append(queue, reached{next, append(slices.Clip(here.words), t.word)})
			}
		}
	}
	return nil
}
