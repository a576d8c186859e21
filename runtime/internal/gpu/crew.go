package gpu

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

const (
	// backlogRounds for each warp, some tens of milliseconds, is enough work to have on the devices.
	// Younger boards wait beyond that, so that hard boards are answered one after another.
	backlogRounds = 1 << 16
	// A launch that would give each warp fewer rounds than this is worth putting off for other boards' jobs,
	// but not for longer than gatherTime.
	fullRounds = 256
	gatherTime = 300 * time.Microsecond
)

// crew is the searches of one kernel that share the devices, and an engine for each device that runs their jobs.
// A search does its own host work on its own goroutine, while the devices run the jobs of others.
type crew struct {
	launcher *Launcher
	kernel   *kernel.Kernel
	sharing  *kernel.Sharing
	codec    backend.Codec
	sliding  bool
	cards    []*card
	engines  []*engine
	// warps are those of all the devices.
	warps, parcelWords int
	running            sync.WaitGroup

	mutex sync.Mutex
	// news wakes the engines.
	news sync.Cond
	// members counts the searches, and joined all that there have been.
	members, joined int
	// tasks are not over, and are in the order of their members.
	tasks []*task
	// err is the failure of a device. The crew can then do nothing more.
	err       error
	dismissed bool
}

// newCrew loads a kernel and its tables on each device that takes them, and starts the engines.
func newCrew(ctx context.Context, l *Launcher, k *kernel.Kernel) (*crew, error) {
	c := &crew{launcher: l, kernel: k, sharing: k.CUDA.Sharing, sliding: k.Puzzle.Sliding()}
	c.codec = deviceCodec(k, c.sharing.MaxSlack)
	c.parcelWords = parcelHead + c.codec.Layout.Words + c.sharing.PathWords
	c.news.L = &c.mutex
	var err error
	c.cards, err = l.ready(ctx, len(l.cards), func(card *card) error {
		e, err := newEngine(ctx, c, card)
		if err == nil {
			c.engines = append(c.engines, e)
			c.warps += e.warps()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, e := range c.engines {
		c.running.Go(e.serve)
	}
	return c, nil
}

// serves reports whether a search of a kernel can join. A crew that has failed is replaced.
func (c *crew) serves(k *kernel.Kernel) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return k == c.kernel && c.err == nil
}

// dismiss stops the engines of a crew that has no members, or has failed.
func (c *crew) dismiss() {
	c.mutex.Lock()
	c.dismissed = true
	c.news.Broadcast()
	c.mutex.Unlock()
	c.running.Wait()
}

func (c *crew) join() *member {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, e := range c.engines {
		// The time for which there was no search is nobody's.
		if c.members == 0 && e.card.info.Estimates {
			e.counted = e.card.counts()
		}
	}
	c.members++
	c.joined++
	return &member{crew: c, number: c.joined}
}

func (c *crew) part() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.members--
	c.news.Broadcast()
}

// run has the devices do a task, and waits for its end.
func (c *crew) run(ctx context.Context, t *task) error {
	c.change(func() {
		at, _ := slices.BinarySearchFunc(c.tasks, t.member.number, func(other *task, number int) int {
			return other.member.number - number
		})
		c.tasks = slices.Insert(c.tasks, at, t)
		if c.err != nil {
			t.finish(c.err)
		}
		t.review()
	})
	select {
	case <-t.done:
		return t.err
	case <-ctx.Done():
	}
	c.change(func() {
		t.recalled = true
		if t.Disposable && !errors.Is(context.Cause(ctx), errStintOver) {
			t.finish(ctx.Err())
		}
		t.review()
	})
	<-t.done
	if t.err != nil || t.Found() || len(t.waiting) == 0 {
		return t.err
	}
	t.handBack()
	return ctx.Err()
}

// change does something to the tasks, and tells the engines.
func (c *crew) change(do func()) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	do()
	c.tasks = slices.DeleteFunc(c.tasks, func(t *task) bool { return t.over })
	c.news.Broadcast()
}

// fail ends every task with a device's error.
func (c *crew) fail(err error) {
	c.change(func() {
		c.err = err
		for _, t := range c.tasks {
			t.finish(err)
		}
	})
}

// offered gives the tasks whose waiting parcels may go to a device now, and about how many rounds those are.
func (c *crew) offered() (tasks []*task, rounds uint64) {
	var backlog uint64
	for _, t := range c.tasks {
		due := t.started || t.recalled || backlog < uint64(c.warps)*backlogRounds
		if due && len(t.waiting) > 0 && !t.leaving() {
			tasks = append(tasks, t)
			rounds += t.left()
		}
		backlog += t.left()
	}
	return tasks, rounds
}

// gathered reports whether an idle device should not wait for more jobs than it is offered.
func (c *crew) gathered(rounds uint64) bool {
	return 2*len(c.tasks) >= c.members || rounds >= uint64(c.warps)*fullRounds
}

// settle gives a member the host's time that nobody has been given, and returns its account.
func (c *crew) settle(m *member) account {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, e := range c.engines {
		if e.card.info.Estimates {
			e.charge(e.card.counts(), []*member{m}, []uint64{1})
		}
	}
	return m.account
}
