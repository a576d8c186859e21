package beam

import (
	"math"
)

// A score is a guess at the cost that is left. It need not be a lower bound, and is better for not being one.
// These weights are in slides. They were fitted to the lengths that narrow beams find for random 6x6 boards.
const (
	// A tile's own score is its distance from home, with these added.
	straightWeight = 0.97 // by how much the straight line is shorter
	squareWeight   = 0.108
	awayWeight     = -1.18 // for any distance but 0
	// A tile whose home is far from the blank's should get there sooner, and one on an edge is harder to put in.
	farWeight, farAwayWeight = -0.27, 0.39
	edgeWeight               = 0.215

	// Two tiles of one row or column score this in the wrong order, and half if they are level.
	orderWeight = 0.45
	// They score this more if both are in that line, as one has to step out.
	conflictWeight = 2.35
	// Neighbours score this for each step by which they lie otherwise than at home, and more for the first.
	strayWeight, partedWeight = 0.13, 0.1
)

// placing is where a tile is, from its home.
type placing struct {
	distance int
	// straight is the length of the straight line, if nothing is in its way.
	straight float64
	// far goes from -0.5 to 0.5 with the way from its home to the blank's, and edges counts those that its home is on.
	far   float64
	edges int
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
	ofHome := p.far*(farWeight*distance+farAwayWeight) + edgeWeight*float64(p.edges)*distance
	return p.lone() + straightWeight*(p.straight-distance) + awayWeight + ofHome
}

// pairScore is that of two tiles whose homes are in one line and so far apart, when they lie as given.
func pairScore(apart, lying point) int {
	wanted, actual := apart.signs(), lying.signs()
	agreement := wanted.x*actual.x + wanted.y*actual.y
	score := orderWeight * float64(1-agreement) / 2
	if apart.length() == 1 && lying != apart {
		score += strayWeight*float64(lying.minus(apart).length()) + partedWeight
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
