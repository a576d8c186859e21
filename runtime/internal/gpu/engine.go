package gpu

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

const (
	// A launch ends after so many cycles: about 15 ms, far below any display watchdog's limit. While boards
	// share it, it is shorter, as a board whose job is done waits for its end.
	longLaunch, shortLaunch = 1 << 25, 1 << 23
	// simulatedLaunch is in the simulator's cycles, which are the instructions of a multiprocessor.
	simulatedLaunch = 1 << 19
	// returnRoom is the nodes that one launch can hand back.
	returnRoom = 1 << 16
	// seatBytes is the size of the struct Seat of the source.
	seatBytes = 16
)

// engine launches the sharing kernel on one device, for as long as its crew has work.
type engine struct {
	crew                      *crew
	card                      *card
	function                  *function
	blocks, threads, resident int
	spillLimit                int

	// slots has the tasks that the device knows, by the number that it knows them by. They belong to the crew's mutex.
	slots []slot
	// dry is set while the device has no work, and the crew has some.
	dry bool
	// counted is what the device had counted when that was last divided among members.
	counted device.Counts

	mail     mail
	returned []uint32
}

// slot is free if it has no task. One whose task is over stays until the device has dropped its work.
type slot struct {
	task *task
	// parked counts the warps that hold some of its work.
	parked uint32
}

func newEngine(ctx context.Context, c *crew, card *card) (e *engine, err error) {
	e = &engine{crew: c, card: card, threads: c.sharing.WarpsPerBlock * warpLanes}
	e.function, err = card.function(ctx, &c.kernel.CUDA, c.kernel.Fingerprint, sharing)
	if err != nil {
		return nil, err
	}
	e.resident, err = e.function.resident(card.info, e.threads)
	if err != nil {
		return nil, err
	}
	e.blocks = e.resident * card.info.Multiprocessors
	// An idle warp's own spill must have room for a gift.
	const gift = 32
	e.spillLimit = max(cmp.Or(c.launcher.config.SpillLimit, defaultSpillLimit), 2*gift)
	if err := card.holdTables(c.kernel); err != nil {
		return nil, err
	}
	err = e.allocate()
	e.counted = card.counts()
	return e, err
}

func (e *engine) warps() int { return e.blocks * e.threads / warpLanes }

func (e *engine) spillNodes() int { return e.spillLimit + 2*e.crew.sharing.Overshoot }

func (e *engine) allocate() error {
	card := e.card
	if err := card.reserve(&card.spill, 4*e.crew.sharing.Words*e.spillNodes()*e.warps()); err != nil {
		return err
	}
	if err := card.reserve(&card.returned, 4*e.crew.parcelWords*returnRoom); err != nil {
		return err
	}
	if err := put(card, &card.parked, make([]byte, seatBytes*e.warps())); err != nil {
		return err
	}
	return put(card, &card.idle, make([]uint32, (e.warps()+31)/32))
}

func (e *engine) serve() {
	for e.await() {
		if err := e.launch(); err != nil {
			e.crew.fail(e.card.fail(err))
			return
		}
		e.crew.change(e.collect)
	}
}

// await waits for work, and readies the mail for it. It reports false once the crew is dismissed.
func (e *engine) await() bool {
	c := e.crew
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var patience *time.Timer
	patient := true
	for !c.dismissed {
		offered, rounds := c.offered()
		busy := slices.ContainsFunc(e.slots, func(s slot) bool { return s.task != nil && !s.task.over })
		if busy || len(offered) > 0 && (!patient || c.gathered(rounds)) {
			e.dry = false
			e.compose(offered)
			return true
		}
		e.dry = len(c.tasks) > 0
		if len(offered) > 0 && patience == nil {
			patience = time.AfterFunc(gatherTime, func() { c.change(func() { patient = false }) })
			defer patience.Stop()
		}
		c.news.Wait()
	}
	return false
}

// compose takes this device's share of the tasks' waiting parcels, and writes the mail of a launch.
func (e *engine) compose(offered []*task) {
	c := e.crew
	roots := e.takeRoots(offered)
	units := 0
	for _, s := range e.slots {
		if s.task != nil {
			units += len(s.task.rootPhases)
		}
	}
	m := &e.mail
	m.lay(len(e.slots), units, c.parcelWords, len(roots))
	copy(m.roots, roots)
	*m.exchange = exchange{
		roots:      uint32(len(roots) / c.parcelWords),
		cycles:     e.cycles(),
		spillLimit: uint32(e.spillLimit),
		spillNodes: uint32(e.spillNodes()),
		goalRoom:   goalRoom,
		returnRoom: returnRoom,
		wanted:     e.wanted(),
	}
	m.exchange.activity = uint64(m.exchange.roots) * active
	firstResult := 0
	for number, s := range e.slots {
		if s.task != nil {
			m.orders[number] = s.task.order(firstResult)
			m.exchange.activity += uint64(s.parked) * unstarted
			firstResult += len(s.task.rootPhases)
		}
	}
}

func (t *task) order(firstResult int) order {
	o := order{order: orderSearch, firstResult: uint32(firstResult)}
	switch {
	case t.over:
		o.order = orderDrop
	case t.leaving():
		o.order = orderHandBack
	case t.First:
		o.firstOnly = 1
	}
	return o
}

// takeRoots gives each task a slot, and takes some of its parcels. Other devices that are dry get their share.
func (e *engine) takeRoots(offered []*task) (roots []uint32) {
	c := e.crew
	room := c.codec.CUDA.RootsPerLaunch
	for _, t := range offered {
		waiting := len(t.waiting) / c.parcelWords
		count := min((waiting+e.dryOthers())/(1+e.dryOthers()), room)
		if count == 0 {
			break
		}
		room -= count
		number := e.slotOf(t)
		for parcel := range slices.Chunk(t.waiting[:count*c.parcelWords], c.parcelWords) {
			parcel[parcelJob] = uint32(number)
			roots = append(roots, parcel...)
		}
		t.waiting = t.waiting[count*c.parcelWords:]
	}
	return roots
}

// slotOf finds a task's slot, or gives it one.
func (e *engine) slotOf(t *task) int {
	if number := slices.IndexFunc(e.slots, func(s slot) bool { return s.task == t }); number >= 0 {
		return number
	}
	number := slices.Index(e.slots, slot{})
	if number < 0 {
		number = len(e.slots)
		e.slots = append(e.slots, slot{})
	}
	e.slots[number].task = t
	t.seats++
	t.started = true
	return number
}

func (e *engine) dryOthers() (count int) {
	for _, other := range e.crew.engines {
		if other != e && other.dry {
			count++
		}
	}
	return count
}

// wanted is the gifts that this device should hand back for others that have nothing.
func (e *engine) wanted() int32 {
	const warpsPerGift = 16
	if offered, _ := e.crew.offered(); len(offered) > 0 || e.dryOthers() == 0 {
		return 0
	}
	return int32(1 + e.warps()/warpsPerGift)
}

func (e *engine) cycles() uint32 {
	switch {
	case !e.card.timed():
		return simulatedLaunch
	case e.crew.members > 1 || len(e.crew.engines) > 1:
		return shortLaunch
	}
	return longLaunch
}

// launch runs the kernel on the mail, and brings that back, with any nodes that were handed back.
func (e *engine) launch() error {
	card := e.card
	m := &e.mail
	if err := put(card, &card.mail, m.words); err != nil {
		return err
	}
	at := uint64(card.mail.at)
	arguments := []uint64{at, at + offset(m, m.orders), at + offset(m, m.results), at + offset(m, m.goals)}
	arguments = append(arguments, at+offset(m, m.roots))
	for _, b := range []buffer{card.returned, card.idle, card.parked, card.spill, card.addresses} {
		arguments = append(arguments, uint64(b.at))
	}
	if err := e.function.Launch(device.Launch{Blocks: e.blocks, Threads: e.threads, Arguments: arguments}); err != nil {
		return err
	}
	if err := card.Download(m.reply(), card.mail.at); err != nil {
		return err
	}
	words := int(min(m.exchange.returned, returnRoom)) * e.crew.parcelWords
	e.returned = slices.Grow(e.returned[:0], words)[:words]
	if words == 0 {
		return nil
	}
	return card.Download(asBytes(e.returned), card.returned.at)
}
