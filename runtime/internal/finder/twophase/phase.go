package twophase

import (
	"bytes"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
)

const (
	mostCoordinates = 8
	unreached       = 255
)

// position has the value of each coordinate. One more, which is always 0, pairs with those that have no other partner.
type position [mostCoordinates + 1]uint16

// phase is a search for the position that is all 0.
type phase struct {
	moves       []move
	after       [][]int
	coordinates []*coordinate
	tables      []table
}

// table has the steps that it takes to bring two coordinates to 0.
type table struct {
	row, column int
	width       int
	steps       []uint8
}

// newPhase returns nil if there are too many coordinates, or they do not fit.
func newPhase(pc *pace.Pace, moves []move, coordinates []*coordinate, memory int) *phase {
	const mostEntries, enoughTables = 4 << 20, 3
	memory -= bytesOf(coordinates)
	for _, c := range coordinates {
		memory -= c.size
	}
	if len(coordinates) == 0 || len(coordinates) > mostCoordinates || memory < 0 {
		return nil
	}
	p := &phase{moves: moves, after: successors(pc, moves), coordinates: coordinates}
	var covered [mostCoordinates]bool
	for _, pair := range p.pairs(min(mostEntries, memory)) {
		entries := coordinates[pair[0]].size * coordinates[pair[1]].size
		if entries > memory || len(p.tables) >= enoughTables && covered[pair[0]] && covered[pair[1]] {
			continue
		}
		memory -= entries
		covered[pair[0]] = true
		covered[pair[1]] = true
		p.addTable(pc, pair[0], pair[1])
	}
	for i := range coordinates {
		if !covered[i] {
			p.addTable(pc, mostCoordinates, i)
		}
	}
	return p
}

// pairs lists the coordinates that make tables of at most so many entries, the largest first.
func (p *phase) pairs(most int) (pairs [][2]int) {
	for i, first := range p.coordinates {
		for j, second := range p.coordinates {
			narrower := first.size < second.size || first.size == second.size && i < j
			if narrower && first.size <= most/second.size {
				pairs = append(pairs, [2]int{i, j})
			}
		}
	}
	entries := func(pair [2]int) int { return p.coordinates[pair[0]].size * p.coordinates[pair[1]].size }
	slices.SortStableFunc(pairs, func(a, b [2]int) int { return entries(b) - entries(a) })
	return pairs
}

func (p *phase) addTable(pc *pace.Pace, row, column int) {
	f := filler{pace: pc, columns: p.coordinates[column]}
	f.rows = &coordinate{size: 1, next: make([]uint16, len(p.moves))}
	if row < len(p.coordinates) {
		f.rows = p.coordinates[row]
	}
	for _, m := range p.moves {
		f.costs = append(f.costs, m.steps)
		f.inverses = append(f.inverses, indexOf(p.moves, m.to))
	}
	f.fill()
	p.tables = append(p.tables, table{row: row, column: column, width: f.columns.size, steps: f.steps})
}

// estimate is a lower bound on the steps from a position.
func (p *phase) estimate(at *position) (steps int) {
	for i := range p.tables {
		t := &p.tables[i]
		steps = max(steps, int(t.steps[int(at[t.row])*t.width+int(at[t.column])]))
	}
	return steps
}

// advance makes a move. It reports false as soon as a table shows that the rest takes more than so many steps.
func (p *phase) advance(to, from *position, m, most int) bool {
	moves := len(p.moves)
	for i, c := range p.coordinates {
		to[i] = c.next[int(from[i])*moves+m]
	}
	for i := range p.tables {
		t := &p.tables[i]
		if int(t.steps[int(to[t.row])*t.width+int(to[t.column])]) > most {
			return false
		}
	}
	return true
}

// filler makes a table, one distance after another.
type filler struct {
	pace            *pace.Pace
	rows, columns   *coordinate
	costs, inverses []int
	steps           []uint8
}

func (f *filler) fill() {
	f.steps = bytes.Repeat([]byte{unreached}, f.rows.size*f.columns.size)
	f.steps[0] = 0
	reached, farthest := 1, 0
	for distance := 1; distance <= farthest+slices.Max(f.costs) && distance < unreached; distance++ {
		found := 0
		for row := range f.rows.size {
			// Once few entries are left, it is quicker to look from those.
			if reached < len(f.steps)/4 {
				found += f.push(row, distance)
			} else {
				found += f.pull(row, distance)
			}
		}
		if found > 0 {
			reached += found
			farthest = distance
		}
	}
}

func (f *filler) row(i int) []uint8 { return f.steps[i*f.columns.size:][:f.columns.size] }

// push gives a distance to the new entries from which a move leads to a row.
func (f *filler) push(row, distance int) (found int) {
	moves := len(f.costs)
	rows := f.rows.next[row*moves:][:moves]
	nearest := distance - slices.Max(f.costs)
	for column, steps := range f.row(row) {
		if int(steps) >= distance || int(steps) < nearest {
			continue
		}
		columns := f.columns.next[column*moves:][:moves]
		for m, inverse := range f.inverses {
			entry := &f.steps[int(rows[inverse])*f.columns.size+int(columns[inverse])]
			if *entry == unreached && int(steps)+f.costs[m] == distance {
				*entry = uint8(distance)
				found++
			}
		}
		f.pace.Spend(3 * moves)
	}
	f.pace.Spend(f.columns.size)
	return found
}

// pull gives a distance to the new entries of a row from which a move leads to a known one.
func (f *filler) pull(row, distance int) (found int) {
	moves := len(f.costs)
	rows := f.rows.next[row*moves:][:moves]
	entries := f.row(row)
	for column, steps := range entries {
		if steps != unreached {
			continue
		}
		for m, next := range f.columns.next[column*moves:][:moves] {
			if int(f.steps[int(rows[m])*f.columns.size+int(next)])+f.costs[m] == distance {
				entries[column] = uint8(distance)
				found++
				break
			}
		}
		f.pace.Spend(moves)
	}
	f.pace.Spend(f.columns.size)
	return found
}
