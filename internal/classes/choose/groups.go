package choose

import (
	"cmp"
	"math/big"
	"slices"
)

const (
	// A group is worth keeping a pattern if it has at least one in so many of the symmetries.
	mostIndex  = 8
	mostGroups = 24
	// mostSubgroups bounds the search for them.
	mostSubgroups = 1000
)

// subgroup is some symmetries by number, the identity first, and those that generate them.
type subgroup struct{ members, generators []int }

// groups lists the groups that a pattern might have: the large ones that keep each orbit in place, but only one of
// those that are alike under some symmetry, and last the identity alone.
func (c *chooser) groups() (groups [][]int) {
	all := c.subgroups()
	slices.SortStableFunc(all, func(a, b subgroup) int { return cmp.Compare(len(b.members), len(a.members)) })
	alike := map[string]bool{}
	for _, g := range all {
		small := len(g.members) == 1 || len(g.members)*mostIndex < len(all[0].members)
		if small || alike[setKey(g.members)] || len(groups) == mostGroups {
			continue
		}
		groups = append(groups, g.members)
		for by := range c.symmetries {
			alike[setKey(c.conjugate(g.members, by))] = true
		}
	}
	return append(groups, []int{0})
}

// subgroups grows each known group by one more symmetry, in every way.
func (c *chooser) subgroups() []subgroup {
	var usable []int
	for number := range c.symmetries {
		if !slices.ContainsFunc(c.orbits, func(o *orbit) bool { return !o.keptBy(&c.symmetries[number]) }) {
			usable = append(usable, number)
		}
	}
	all := []subgroup{c.generated(nil), c.generated(usable)}
	known := map[string]bool{setKey(all[0].members): true, setKey(all[1].members): true}
	for next := 0; next < len(all) && len(all) < mostSubgroups; next++ {
		tried := make([]bool, len(c.symmetries))
		for _, added := range usable {
			if tried[added] {
				continue
			}
			for _, member := range all[next].members {
				tried[c.products[member][added]] = true
			}
			larger := c.generated(append(slices.Clone(all[next].generators), added))
			if key := setKey(larger.members); !known[key] {
				known[key] = true
				all = append(all, larger)
			}
		}
	}
	return all
}

func (c *chooser) generated(generators []int) subgroup {
	members := []int{0}
	known := make([]bool, len(c.symmetries))
	known[0] = true
	for next := 0; next < len(members); next++ {
		for _, generator := range generators {
			if product := c.products[members[next]][generator]; !known[product] {
				known[product] = true
				members = append(members, product)
			}
		}
	}
	return subgroup{members, generators}
}

// conjugate is a group as it looks through a symmetry.
func (c *chooser) conjugate(members []int, by int) (seen []int) {
	back := slices.Index(c.products[by], 0)
	for _, member := range members {
		seen = append(seen, c.products[c.products[back][member]][by])
	}
	return seen
}

func setKey(members []int) string {
	var set big.Int
	for _, member := range members {
		set.SetBit(&set, member, 1)
	}
	return string(set.Bytes())
}
