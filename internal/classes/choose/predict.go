package choose

import (
	"math"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/internal/classes"
)

const (
	leastBranching = 1.5
	mostViews      = 8
	// Lookups of one state tend to agree. On cubes, n of them pass as many states as n^0.7 independent ones would.
	independence = 0.7
	// Where levels grow less, they also slow down long before the bulk, which two bits then cannot span.
	leastNarrowGrowth = 8
	// moveCost is that of trying a move, in lookups.
	moveCost = 0.03
	// A lead with so many states no longer stays in the cache, which makes every lookup dearer.
	largeLead, largeLeadCost = 1 << 18, 1.3
	// Of two tables that prune alike, the one with narrow entries is smaller and sooner built.
	wideCost = 1.1
	// Whoever allows a size expects to wait: so many nanoseconds of processor time for each byte, or two minutes.
	// A table that takes longer has to shorten the search in proportion.
	waitPerByte, leastWait = 30, 120e9
	// A builder tabulates the twists of so few placements only once.
	fewPlacements = 600
	// levelsAbove is how far up the tree a prediction looks beyond what a table can prove.
	levelsAbove = 12
	// mostLevels ends a prediction for a table that would never fill.
	mostLevels = 200
)

// predict chooses a candidate's views, and says what work they lead to.
func (c *chooser) predict(each *candidate, sampled ball) {
	idle := make([]bool, len(c.puzzle.Operators))
	for operator := range idle {
		idle[operator] = each.idle.has(operator)
	}
	kept := c.keeping(each.pattern)
	views := classes.ChooseViews(c.symmetries, c.products, kept, idle, mostViews)

	f := forecast{shares: shares(each, sampled), branching: c.branching, inverse: each.inverse}
	f.idleIn = make([]uint32, len(idle))
	each.work = math.Inf(1)
	if each.bits == 2 && sampled.growth() < leastNarrowGrowth {
		return
	}
	for _, view := range views {
		f.add(view)
		if work := f.work(); work < each.work {
			each.work = work
			each.views = f.views
		}
	}
	each.work *= c.surcharge(each, kept, f.shares)
}

// surcharge is a factor for what a table costs besides the number of its lookups.
func (c *chooser) surcharge(each *candidate, kept []bool, shares []float64) float64 {
	symmetries := len(slices.DeleteFunc(slices.Clone(kept), func(keeps bool) bool { return !keeps }))
	s := each.shape(symmetries)
	// A builder stops at the last code, or with the level that takes it past half of the entries.
	last := min(slices.IndexFunc(shares, func(share float64) bool { return share >= 0.5 }), len(shares)-2)
	building := classes.Effort{
		Entries:    s.rows * s.inRow,
		Placements: s.rows * s.inRow / s.twists,
		Rows:       s.rows,
		Expanded:   shares[max(last-1, 0)],
		Moves:      len(c.puzzle.Operators),
		Twisted:    s.twists > 1 && s.inRow/s.twists > fewPlacements,
	}
	factor := max(building.Nanoseconds()/max(waitPerByte*c.bytes, leastWait), 1)
	if s.reduced > largeLead {
		factor *= largeLeadCost
	}
	if each.bits == 4 {
		factor *= wideCost
	}
	return factor
}

// keeping says of each symmetry whether it keeps a pattern.
func (c *chooser) keeping(p pattern) []bool {
	kept := slices.Repeat([]bool{true}, len(c.symmetries))
	for _, m := range p.mergings {
		links := m.links()
		for number := range c.symmetries {
			s := &c.symmetries[number]
			kept[number] = kept[number] && m.keptBy(s) && m.holds(m.mirror(s).links(links))
		}
	}
	return kept
}

// shares has, for each distance, the share of the entries that show no more than that. The last is 1.
func shares(each *candidate, sampled ball) []float64 {
	top := 1<<each.bits - 1
	level := func(distance int) float64 {
		return sampled.share(distance, each.size) - sampled.share(distance-1, each.size)
	}
	last := top - 1
	for last < mostLevels && classes.TooSparse(sampled.share(last, each.size), level(last)/level(last-1)) {
		last++
	}
	base := last - (top - 1)
	var shares []float64
	for distance := range base + top {
		share := sampled.share(distance, each.size)
		if distance < base {
			share = min(classes.EntriesPerFloor*share, sampled.share(base, each.size))
		}
		shares = append(shares, share)
	}
	return append(shares, 1)
}

// forecast is a table and some views of it.
type forecast struct {
	shares    []float64
	branching float64
	inverse   bool
	views     int
	// idleIn has, for each operator, a bit for each view in which it is idle.
	idleIn []uint32
}

func (f *forecast) add(view classes.View) {
	for operator, idle := range view.Idle {
		if idle {
			f.idleIn[operator] |= 1 << f.views
		}
	}
	f.views++
}

func (f *forecast) share(moves int) float64 { return f.shares[min(moves, len(f.shares)-1)] }

// work follows Korf, Reid and Edelkamp (2001). A tree has branching times as many nodes with one move less to go, and
// they are expanded as often as random states would be.
func (f *forecast) work() (work float64) {
	lookups := f.views
	if f.inverse {
		lookups *= 2
	}
	nodes := 1.0
	for toGo := 1; toGo < len(f.shares)+levelsAbove; toGo++ {
		share := f.share(toGo)
		anyOpen, open := f.openMoves(f.share(toGo-1) / share)
		expanded := math.Pow(share, math.Pow(float64(lookups), independence)) * anyOpen
		children := expanded
		if f.inverse {
			children *= open
			expanded *= anyOpen
		}
		work += nodes * children * lookupsUntilCut(f.share(toGo-1), lookups)
		nodes /= f.branching
		work += nodes * expanded * moveCost * float64(len(f.idleIn))
	}
	return work
}

// openMoves takes the chance that a lookup leaves a move to spare. Where one does not, its idle operators are closed.
// It gives the chance that some operator is open, and the share of them that is.
func (f *forecast) openMoves(spare float64) (anyOpen, open float64) {
	allClosed := 1.0
	for operator, views := range f.idleIn {
		chance := math.Pow(spare, float64(bits.OnesCount32(views)))
		open += chance / float64(len(f.idleIn))
		if slices.Index(f.idleIn, views) == operator {
			allClosed *= 1 - chance
		}
	}
	return 1 - allClosed, open
}

// lookupsUntilCut is how many a node takes, if each passes it with some chance.
func lookupsUntilCut(chance float64, lookups int) (taken float64) {
	for earlier := range lookups {
		taken += math.Pow(chance, math.Pow(float64(earlier), independence))
	}
	return taken
}
