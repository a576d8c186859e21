package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/runtime/batch/internal/ladder"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

// rung is a heuristic as the ladder has it.
type rung struct {
	*puzzle
	// heuristic has no Model while sized is still to be chosen.
	heuristic Heuristic
	// sized is nil for one of the puzzle's Heuristics, which has at least leastStrength for its place among them.
	sized         *Fit
	leastStrength float64
}

// newLadder starts with the first heuristic, or with the one that a resumed run had reached.
func (p *puzzle) newLadder() (*ladder.Ladder, error) {
	var resumed []string
	if p.batch.store != nil {
		resumed = p.batch.store.Heuristics()
	}
	rungs := p.listedRungs()
	listed := func(name string) bool {
		return slices.ContainsFunc(rungs, func(r *rung) bool { return r.name() == name })
	}
	_, remote := p.options().Backend.(backend.Remote)
	options := ladder.Options{
		Unheard:   remote && p.batch.options.InFlight > 1,
		LogStates: fit.LogStates(p.Model),
		Timeout:   p.batch.options.Timeout,
		Waiting:   func() int { return p.batch.waiting.count(p.owner) },
		Note:      p.batch.options.Note,
	}
	if unlisted := slices.DeleteFunc(slices.Clone(resumed), listed); len(unlisted) > 0 {
		rungs = append(rungs, p.fitRungs(unlisted)...)
	} else if p.Fits != nil {
		options.More = func() []ladder.Rung { return offered(p.fitRungs(nil)) }
	}
	for _, r := range p.resumable(rungs, resumed) {
		l, err := r.standOn(rungs, options)
		if err == nil || p.batch.ctx.Err() != nil || errors.Is(err, backend.ErrUnavailable) {
			return l, err
		}
		p.batch.store.Shelve(r.name())
		const lesser = "cannot resume with the heuristic %s: %v. Its work stays in the checkpoint, " +
			"and this run goes on with smaller tables"
		p.batch.options.Note(fmt.Sprintf(lesser, r.name(), err))
		rungs = slices.DeleteFunc(rungs, func(other *rung) bool { return other == r })
	}
	return rungs[0].standOn(rungs, options)
}

// resumable has the rungs above the first that a checkpoint was searching with, the strongest first.
func (p *puzzle) resumable(rungs []*rung, resumed []string) (found []*rung) {
	for _, name := range resumed {
		at := slices.IndexFunc(rungs, func(r *rung) bool { return r.name() == name })
		if at < 0 {
			p.batch.store.Shelve(name)
		} else if at > 0 {
			found = append(found, rungs[at])
		}
	}
	slices.SortStableFunc(found, func(a, b *rung) int { return cmp.Compare(b.strength(), a.strength()) })
	return found
}

// standOn makes a ladder that starts from this one of the rungs.
func (r *rung) standOn(rungs []*rung, options ladder.Options) (*ladder.Ladder, error) {
	start := r.offered()
	start.Prepare = func(ctx context.Context) (ladder.Ready, error) { return r.prepareFirst(ctx, r != rungs[0]) }
	others := slices.DeleteFunc(slices.Clone(rungs), func(other *rung) bool { return other == r })
	options.Rungs = append([]ladder.Rung{start}, offered(others)...)
	return ladder.New(r.batch.ctx, options)
}

func (p *puzzle) listedRungs() (rungs []*rung) {
	var least float64
	for _, h := range p.Heuristics {
		r := &rung{puzzle: p, heuristic: h, leastStrength: least}
		rungs = append(rungs, r)
		least = leastStep * r.strength()
	}
	return rungs
}

func (p *puzzle) fitRungs(resumed []string) (rungs []*rung) {
	if p.Fits == nil {
		return nil
	}
	for _, sized := range p.Fits(resumed) {
		r := &rung{puzzle: p, sized: &sized}
		if sized.Choose != nil && (!sized.Chosen || r.choose() == nil) {
			rungs = append(rungs, r)
		}
	}
	return rungs
}

func offered(rungs []*rung) (all []ladder.Rung) {
	for _, r := range rungs {
		all = append(all, r.offered())
	}
	return all
}

func (r *rung) offered() ladder.Rung {
	offer := ladder.Rung{Name: r.name(), Quote: r.quote, Prepare: r.prepareLater}
	if r.heuristic.Model == nil {
		offer.Choose = r.choose
	}
	return offer
}

func (r *rung) name() string {
	if r.sized != nil {
		return r.sized.Name
	}
	return r.heuristic.Model.Name
}

func (r *rung) choose() error {
	if r.heuristic.Model != nil {
		return nil
	}
	h, err := r.sized.Choose()
	if err != nil {
		return err
	}
	if h.incomplete() {
		return fmt.Errorf("the heuristic %s needs its Model and Kernel", r.sized.Name)
	}
	r.heuristic = h
	return nil
}

func (r *rung) strength() float64 {
	if r.heuristic.Model == nil {
		return fit.Strength(r.Model, r.sized.Bytes, true)
	}
	return max(r.leastStrength, fit.StrengthOf(r.Model, r.heuristic.Model, r.sized != nil))
}

func (r *rung) quote() ladder.Quote {
	h := r.heuristic
	quote := ladder.Quote{Strength: r.strength()}
	// The puzzle's own tables can make room.
	room := r.batch.freeMemory() + r.held
	if theirs := r.workforce().Memory; theirs > 0 {
		room = min(room, theirs)
	}
	threads := time.Duration(r.threads())
	if h.Model == nil {
		quote.Price = usualPreparation + time.Duration(r.sized.Bytes)*usualWorkPerByte/threads
		quote.TooLarge = r.sized.Bytes > room
		return quote
	}
	cost := tables.Estimate(r.Model, h.Model)
	quote.TooLarge = cost.Memory > room
	quote.Price = cost.Work / threads
	if h.Model.Entries() < fewestEntriesWithStoredAutomaton {
		quote.Price += smallAutomaton
	}
	if cost.Built {
		// Whoever built the tables very likely compiled the kernel too.
		quote.Price += h.CompileTime / compilingOverLoading
		return quote
	}
	quote.Price += h.CompileTime
	quote.ToBuild = tables.Bytes(h.Model.Bytes())
	return quote
}

func (p *puzzle) threads() int {
	if threads := p.options().Tables.Threads; threads > 0 {
		return threads
	}
	return runtime.GOMAXPROCS(0)
}

// prepareFirst gets ready to start from this rung. An optional one has another to fall back on.
func (r *rung) prepareFirst(ctx context.Context, optional bool) (ladder.Ready, error) {
	if err := r.choose(); err != nil {
		return ladder.Ready{}, err
	}
	k, err := r.heuristic.Kernel(ctx)
	if err != nil {
		return ladder.Ready{}, err
	}
	reach(r.compiled)
	solver := search.New(k)
	if err := r.loadTables(ctx, solver, r.heuristic.Model, r.options().Tables.Memory); err != nil {
		return ladder.Ready{}, err
	}
	reach(r.loaded)
	return r.ready(ctx, k, solver, optional)
}

func (r *rung) prepareLater(ctx context.Context) (ladder.Ready, error) {
	k, err := r.heuristic.Kernel(ctx)
	if err != nil {
		return ladder.Ready{}, err
	}
	if tables.Estimate(r.Model, r.heuristic.Model).Memory > r.batch.freeMemory() {
		r.releaseTables(ctx)
	}
	solver := search.New(k)
	if err := r.loadTables(ctx, solver, r.heuristic.Model, r.batch.freeMemory()); err != nil {
		return ladder.Ready{}, err
	}
	return r.ready(ctx, k, solver, true)
}

// ready hands the hardware a kernel whose tables are loaded.
func (r *rung) ready(
	ctx context.Context, k *kernel.Kernel, solver *search.Solver, optional bool,
) (ladder.Ready, error) {
	if err := r.loadDevice(ctx, solver, optional); err != nil {
		return ladder.Ready{}, err
	}
	return ladder.Ready{Solver: solver, Rate: r.speed(k) * threadRate(&k.Heuristic)}, nil
}

func (p *puzzle) speed(k *kernel.Kernel) float64 {
	if threads := p.workforce().Threads; threads > 0 {
		return float64(threads)
	}
	if p.Speed != nil {
		return p.Speed(k)
	}
	return float64(p.threads())
}
