package words

import "slices"

// MostOrder is where [Perm.Order] stops counting.
const MostOrder = 1 << 20

// Perm says, for each point, from which point it gets its content.
type Perm []uint16

// Identity moves nothing.
func Identity(points int) Perm {
	q := make(Perm, points)
	for point := range q {
		q[point] = uint16(point)
	}
	return q
}

// Then is q followed by next.
func (q Perm) Then(next Perm) Perm {
	product := make(Perm, len(q))
	next.Move(product, q)
	return product
}

// Move writes what q makes of some contents, which must not overlap the result.
func (q Perm) Move(result, contents []uint16) {
	result = result[:len(q)]
	for point, from := range q {
		result[point] = contents[from]
	}
}

// Inverse undoes q. It also says where q takes the content of each point.
func (q Perm) Inverse() Perm {
	inverse := make(Perm, len(q))
	for point, from := range q {
		inverse[from] = uint16(point)
	}
	return inverse
}

// Support lists the points that q moves.
func (q Perm) Support() (moved []uint16) {
	for point, from := range q {
		if int(from) != point {
			moved = append(moved, uint16(point))
		}
	}
	return moved
}

// Idle reports whether q moves nothing.
func (q Perm) Idle() bool { return slices.IsSorted(q) }

// Commutes reports whether the order of q and other makes no difference.
func (q Perm) Commutes(other Perm) bool {
	for point, from := range q {
		if other[from] != q[other[point]] {
			return false
		}
	}
	return true
}

// CycleLengths has one entry for each cycle of two points or more.
func (q Perm) CycleLengths() (lengths []int) {
	seen := make([]bool, len(q))
	for first := range q {
		length := 0
		for point := first; !seen[point]; point = int(q[point]) {
			seen[point] = true
			length++
		}
		if length > 1 {
			lengths = append(lengths, length)
		}
	}
	return lengths
}

// Order is how often q must be repeated to move nothing, or MostOrder if that is less.
func (q Perm) Order() int {
	order := int64(1)
	for _, length := range q.CycleLengths() {
		multiple := order
		for multiple%int64(length) != 0 {
			multiple += order
		}
		if multiple >= MostOrder {
			return MostOrder
		}
		order = multiple
	}
	return int(order)
}

// Orbits divides the points into the sets that some permutations never lead out of. Each begins with its lowest.
func Orbits(points int, generators []Perm) (orbits [][]uint16) {
	seen := make([]bool, points)
	for first := range points {
		if seen[first] {
			continue
		}
		seen[first] = true
		orbit := []uint16{uint16(first)}
		for i := 0; i < len(orbit); i++ {
			for _, q := range generators {
				if next := q[orbit[i]]; !seen[next] {
					seen[next] = true
					orbit = append(orbit, next)
				}
			}
		}
		orbits = append(orbits, orbit)
	}
	return orbits
}

// Mix scrambles the bits of a number, as SplitMix64 does.
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
