package chain

import (
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// class has many conjugates of a family's elements, each as no more than the points that it moves.
type class struct {
	seeds []*words.Element
	// arrows has size entries for each member.
	size    int
	arrows  []arrow
	members []member
	// alive lists the members that fix every cell that has a level, in the order in which they were found.
	alive []int32
}

type arrow struct{ point, from uint16 }

// member is its parent conjugated by a generator, or else the seed of that number.
type member struct{ parent, by int32 }

const noParent = -1

func (c *class) arrowsOf(i int32) []arrow { return c.arrows[int(i)*c.size:][:c.size] }

func (b *builder) smallClasses() (classes []*class) {
	const mostMembers, memberBytes = 1 << 17, 64
	families := b.smallFamilies()
	var targets []words.Perm
	for _, g := range b.generators {
		targets = append(targets, g.Perm.Inverse())
	}
	for _, f := range families {
		fitting := b.scratch / (memberBytes + 8*f.shape.points)
		most := min(mostMembers, fitting, 8*b.alphabet.Points*b.alphabet.Points*len(families)) / len(families)
		classes = append(classes, b.conjugates(f, targets, most))
	}
	return classes
}

// conjugates searches breadth first. Targets say where each generator takes each point.
func (b *builder) conjugates(f *family, targets []words.Perm, most int) *class {
	c := &class{size: f.shape.points}
	keys := b.alphabet.Keys
	seen := map[uint64]struct{}{}
	add := func(arrows []arrow, m member) {
		var hash uint64
		for _, each := range arrows {
			hash += keys[each.point] * (keys[each.from] >> 7)
		}
		if _, known := seen[hash]; !known {
			seen[hash] = struct{}{}
			c.alive = append(c.alive, int32(len(c.members)))
			c.members = append(c.members, m)
			c.arrows = append(c.arrows, arrows...)
		}
		b.pace.Spend(30 + 4*len(arrows))
	}
	for _, e := range f.elements {
		c.seeds = append(c.seeds, e, b.inverse(e))
	}
	arrows := make([]arrow, c.size)
	for i, seed := range c.seeds {
		for j, point := range seed.Perm.Support() {
			arrows[j] = arrow{point, seed.Perm[point]}
		}
		add(arrows, member{noParent, int32(i)})
	}
	// Many generators would find the same members again and again.
	const triesPerMember = 16
	tries := triesPerMember * most
	for parent := int32(0); int(parent) < len(c.members) && len(c.members) < most && tries > 0; parent++ {
		for by, to := range targets {
			for j, each := range c.arrowsOf(parent) {
				arrows[j] = arrow{to[each.point], to[each.from]}
			}
			if !slices.Equal(arrows, c.arrowsOf(parent)) {
				add(arrows, member{parent, int32(by)})
				tries--
			}
		}
		b.pace.Spend(3 * len(targets) * c.size)
	}
	return c
}

// takeMovers removes the members that move a point, and returns the first few that bring it each other point's content.
func (b *builder) takeMovers(c *class, point uint16, room int) (movers []*words.Element) {
	const perSource = 3
	taken := make([]int, b.alphabet.Points)
	c.alive = slices.DeleteFunc(c.alive, func(i int32) bool {
		b.pace.Spend(4 + c.size)
		arrows := c.arrowsOf(i)
		at := slices.IndexFunc(arrows, func(each arrow) bool { return each.point == point })
		if at >= 0 && taken[arrows[at].from] < perSource && room > 0 {
			taken[arrows[at].from]++
			mover := b.spellOut(c, i)
			movers = append(movers, mover)
			room -= mover.Bytes()
		}
		return at >= 0
	})
	return movers
}

func (b *builder) spellOut(c *class, i int32) *words.Element {
	a := b.alphabet
	q := words.Identity(a.Points)
	for _, each := range c.arrowsOf(i) {
		q[each.point] = each.from
	}
	var after words.Word
	for ; c.members[i].parent != noParent; i = c.members[i].parent {
		after = a.Join(b.generators[c.members[i].by].Word, after)
		b.pace.Spend(50 + len(after))
	}
	w := a.Join(a.Join(a.Backward(after), c.seeds[c.members[i].by].Word), after)
	b.pace.Spend(200 + len(q) + 4*len(w))
	return &words.Element{Perm: q, Word: w, Cost: a.Cost(w)}
}
