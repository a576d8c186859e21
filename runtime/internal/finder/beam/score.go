package beam

import (
	"math"
)

// A score is a guess at the cost that is left. It need not be a lower bound, and is better for not being one.
// These weights are in slides. They were fitted, by small random changes, to the lengths that beams about a thousand
// states wide find for random 6x6 and 7x7 boards.
const (
	// A tile's own score is its distance from home, with these added.
	straightWeight = 1.5 // for how much longer the straight line is, which is negative
	squareWeight   = 0.19
	awayWeight     = -1.5 // for any distance but 0
	edgeWeight     = 0.66 // for each step, and each edge of the board that its home is on

	// Two tiles of one row or column score this in the wrong order, and half if they are level.
	orderWeight = 0.75
	// They score this more if both are in that line, as one has to step out.
	conflictWeight = 2.8
	// Two that are neighbours at home score this unless they lie just so.
	partedWeight = 0.42
	// Two that lie side by side score this for each step that they have to make against each other.
	crowdWeight = 0.57
)

// placing is where a tile is, from its home.
type placing struct {
	distance int
	// straight is the length of the straight line, if nothing is in its way.
	straight float64
	edges    int
}

// lone is the score of a tile that is in no pair.
func (p placing) lone() float64 {
	distance := float64(p.distance)
	return distance + squareWeight*distance*distance
}

// paired is the score of a tile whose pairs are scored too.
func (p placing) paired() float64 {
	if p.distance == 0 {
		return 0
	}
	distance := float64(p.distance)
	return p.lone() + straightWeight*(p.straight-distance) + awayWeight + edgeWeight*float64(p.edges)*distance
}

// crowdScore is that of two tiles whose homes are so far apart, when the second lies one step from the first.
func crowdScore(apart, step point) int {
	return inUnits(crowdWeight * float64(max(0, 1-apart.x*step.x-apart.y*step.y)))
}

// pairScore is that of two tiles whose homes are in one line and so far apart, when they lie as given.
func pairScore(apart, lying point) int {
	wanted, actual := apart.signs(), lying.signs()
	agreement := wanted.x*actual.x + wanted.y*actual.y
	score := orderWeight * float64(1-agreement) / 2
	if apart.length() == 1 && lying != apart {
		score += partedWeight
	}
	return inUnits(score)
}

// conflictScore is that of a tile in its own line, for another whose home is one way along it.
func conflictScore(toward, lying point) int {
	if lying.signs().plus(toward) != (point{}) {
		return 0
	}
	return inUnits(conflictWeight)
}

func inUnits(slides float64) int { return int(math.Round(unit * slides)) }
