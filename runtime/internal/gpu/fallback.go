package gpu

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

// lostError is the failure of a device that takes no more work.
type lostError struct{ error }

func (e lostError) Unwrap() error { return e.error }

// fail takes a card out of use for a failure in a search, and gives the search's error.
// A simulated card stays, and so does one that is only short of memory.
func (c *card) fail(err error) error {
	if err == nil || c.info.WantsPTX || errors.Is(err, device.ErrOutOfMemory) {
		return err
	}
	c.lost.CompareAndSwap(nil, &lostError{err})
	return *c.lost.Load()
}

// ready prepares up to so many cards, and leaves out those that cannot be. It fails only if none can.
func (l *Launcher) ready(ctx context.Context, most int, prepare func(*card) error) (cards []*card, err error) {
	failures := make([]error, len(l.cards))
	for i, c := range l.cards {
		if len(cards) == most {
			break
		}
		if lost := c.lost.Load(); lost != nil {
			failures[i] = lost.error
			continue
		}
		failures[i] = prepare(c)
		switch {
		case failures[i] == nil:
			cards = append(cards, c)
		case ctx.Err() != nil || c.info.WantsPTX:
			return nil, failures[i]
		default:
			// Other programs may want the memory. If it cannot be freed, Close does that.
			_ = c.freeTablesExcept(nil)
		}
	}
	if cards == nil {
		sameMessage := func(a, b error) bool { return fmt.Sprint(a) == fmt.Sprint(b) }
		return nil, errors.Join(slices.CompactFunc(failures, sameMessage)...)
	}
	for i, failure := range failures {
		if failure != nil {
			l.noteOnce(fmt.Sprint("left out ", i), fmt.Sprint(LeavingOut, failure))
		}
	}
	return cards, nil
}

// LeavingOut comes before the reason why one of several GPUs is not used.
const LeavingOut = "leaving out a GPU: "

// noteOnce tells the user something, unless they have heard of that topic.
func (l *Launcher) noteOnce(topic, message string) {
	if _, heard := l.noted.LoadOrStore(topic, true); !heard && l.config.Note != nil {
		l.config.Note(message)
	}
}
