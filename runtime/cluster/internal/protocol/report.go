package protocol

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"
)

// Report is what a worker made of a unit.
type Report struct {
	Worker string
	Rate   float64
	Took   time.Duration
	// Entries has one for each of the unit's lists, and Deliveries for each errand: nil if that was not begun.
	Entries    []Entry
	Deliveries []*backend.Delivery
}

// Entry is the counts for a list, and the nodes that are left of it.
type Entry struct {
	backend.Tally
	Left []backend.Node
}

// Encode is for the kernel that the nodes are of.
func (p *Report) Encode(k *kernel.Kernel) []byte {
	var w wire.Writer
	w.Bytes([]byte(p.Worker))
	w.Uint(uint64(p.Rate))
	w.Uint(uint64(p.Took))
	for _, e := range p.Entries {
		w.Tally(e.Tally)
		w.Nodes(k, e.Left)
	}
	for _, d := range p.Deliveries {
		w.Bool(d != nil)
		if d != nil {
			writeDelivery(&w, d)
		}
	}
	return w.Sealed()
}

// DecodeReport reads the report of a unit.
func DecodeReport(data []byte, nodes wire.Nodes, u *Unit) (*Report, error) {
	r := wire.Unseal(data)
	p := &Report{Entries: make([]Entry, len(u.Lists)), Deliveries: make([]*backend.Delivery, len(u.Errands))}
	p.Worker = string(r.Bytes())
	p.Rate = float64(r.Uint())
	p.Took = r.Duration()
	for i := range p.Entries {
		p.Entries[i].Tally = r.Tally()
		p.Entries[i].Left = nodes.Read(r, u.Bound)
	}
	for i := range p.Deliveries {
		if r.Bool() {
			p.Deliveries[i] = readDelivery(r)
		}
	}
	return p, r.End()
}

func writeDelivery(w *wire.Writer, d *backend.Delivery) {
	w.Int(int(d.Ending))
	w.Iterations(d.Iterations)
	w.Uint(uint64(d.Elapsed))
	w.Int(d.Cost)
	w.Uint(d.Solutions)
	w.Bytes(d.Handover)
	w.Int(len(d.Listed))
	for _, moves := range d.Listed {
		w.Int(len(moves))
		for _, move := range moves {
			w.Bytes([]byte(move))
		}
	}
}

func readDelivery(r *wire.Reader) *backend.Delivery {
	d := new(backend.Delivery)
	d.Ending = backend.Ending(r.Int(int(backend.Unsolvable)))
	d.Iterations = r.Iterations()
	d.Elapsed = r.Duration()
	d.Cost = r.Int(wire.MaxBound)
	d.Solutions = r.Uint()
	d.Handover = r.Bytes()
	for range r.Count() {
		moves := make([]string, r.Count())
		for i := range moves {
			moves[i] = string(r.Bytes())
		}
		d.Listed = append(d.Listed, moves)
	}
	return d
}

// Page is one message of a report. Only a whole set from one attempt counts.
type Page struct {
	Unit, attempt uint64
	number, count int
	text          []byte
}

// Paginate gives the messages of a unit's report, each with at most so many bytes of it.
func Paginate(unit uint64, report []byte, pageBytes int) (messages [][]byte) {
	attempt := rand.Uint64()
	texts := slices.Collect(slices.Chunk(report, pageBytes))
	for number, text := range texts {
		var w wire.Writer
		w.Uint(unit)
		w.Uint(attempt)
		w.Int(len(texts))
		w.Int(number)
		w.Bytes(text)
		messages = append(messages, w.Sealed())
	}
	return messages
}

// DecodePage reads one of the messages that [Paginate] gave.
func DecodePage(data []byte) (p Page, err error) {
	r := wire.Unseal(data)
	p.Unit = r.Uint()
	p.attempt = r.Uint()
	p.count = r.Int(math.MaxInt32)
	p.number = r.Int(p.count - 1)
	p.text = r.Bytes()
	return p, r.End()
}

// Binder has the pages so far of a unit's reports, by attempt and by number.
type Binder map[uint64]map[int][]byte

// Add gives the whole of an attempt's report, once it has every page.
func (b Binder) Add(p Page) (report []byte) {
	if b[p.attempt] == nil {
		b[p.attempt] = map[int][]byte{}
	}
	pages := b[p.attempt]
	pages[p.number] = p.text
	if len(pages) < p.count {
		return nil
	}
	for number := range p.count {
		report = append(report, pages[number]...)
	}
	delete(b, p.attempt)
	return report
}
