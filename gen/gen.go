// Package gen turns a puzzle's description into a Go package that solves it.
//
//	description, err := domains.Load("tiles-5x3")
//	plan, err := gen.NewPlan(description, "")
//	files, err := plan.Package("tiles5x3", "tiles-5x3")
//	err = files.Write("tiles5x3")
//
// Output depends on nothing but these arguments, and needs no compiler.
package gen

import (
	"fmt"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen/internal/csource"
	"github.com/bpida/bpida/gen/internal/cudasource"
	"github.com/bpida/bpida/gen/internal/gosource"
	"github.com/bpida/bpida/gen/internal/interpreter"
	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/runtime/kernel"
)

// Plan is every decision about the kernels of one description and heuristic.
type Plan struct {
	plan *plan.Plan
	// flags are those of bpida gen that lead to this plan.
	flags  string
	cubins []kernel.Cubin
	// asked is the puzzle as the description has it, and others are the plans of its further kernels.
	asked  *model.Puzzle
	others []*Plan
}

// NewPlan plans for the named heuristic, or for the description's first.
//
// A description with several goals may need several kernels. The plan is then of the first: see [Plan.Others].
func NewPlan(d *domains.Description, heuristic string) (*Plan, error) {
	if d.Puzzle.Targets == nil {
		return newPlan(d, heuristic)
	}
	aims, err := d.Aims()
	if err != nil {
		return nil, err
	}
	var plans []*Plan
	for _, served := range domains.Served(aims) {
		p, err := newPlan(served, heuristic)
		if err != nil {
			return nil, err
		}
		plans = append(plans, p)
	}
	plans[0].asked = &d.Puzzle
	plans[0].others = plans[1:]
	return plans[0], nil
}

// Others are the plans of the kernels that Package includes beside this one's, for goals that this one does not serve.
func (p *Plan) Others() []*Plan { return slices.Clone(p.others) }

func newPlan(d *domains.Description, heuristic string) (*Plan, error) {
	made, err := plan.New(d, heuristic)
	if err != nil {
		return nil, err
	}
	p := &Plan{plan: made, asked: &d.Puzzle}
	if made.Heuristic.Name != d.Heuristics[0].Name {
		p.flags = " --heuristic " + shellWord(made.Heuristic.Name)
	}
	return p, nil
}

// Fingerprint is the [kernel.Kernel.Fingerprint] of the kernels for a description and heuristic.
func Fingerprint(d *domains.Description, heuristic string) string {
	return plan.Fingerprint(d, heuristic)
}

// Parameters are the description's, with the generator's choice for each that was left open.
func (p *Plan) Parameters() domains.Parameters {
	l := &p.plan.Layout
	return domains.Parameters{
		CPU:     domains.CPUParameters{Pop: l.Pop, Lanes: l.MostLanes, Unit: l.Grain, Prefetch: p.plan.Prefetch},
		CUDA:    p.plan.GPU.CUDAParameters,
		Pruning: domains.PruningParameters{Sequences: max(p.plan.Sequences, 1)},
	}
}

// Embed has Package include machine code, compiled from the CUDA source of Kernel.
func (p *Plan) Embed(cubin kernel.Cubin) { p.cubins = append(p.cubins, cubin) }

// Record adds a flag to the command in each file's first line. It is for a flag that has changed the description.
func (p *Plan) Record(flag, value string) { p.flags += " --" + flag + " " + shellWord(value) }

// Package generates the Go package of that name. The first line of each file
// gives the command that makes it, which names the description as domain.
func (p *Plan) Package(name, domain string) (Files, error) {
	if !token.IsIdentifier(name) || name == "_" {
		return nil, fmt.Errorf("%q is not a Go package name", name)
	}
	files, err := p.kernelFiles(name)
	if err != nil {
		return nil, err
	}
	for i, other := range p.others {
		own, err := other.kernelFiles(name)
		if err == nil {
			own, err = besideOthers(own, i+2)
		}
		if err != nil {
			return nil, err
		}
		maps.Copy(files, own)
	}
	whole := gosource.Input{Plan: p.plan, Package: name, Asked: p.asked, Kernels: 1 + len(p.others)}
	api, err := gosource.EmitAPI(whole)
	if err != nil {
		return nil, err
	}
	maps.Copy(files, api)
	header := p.header(name, domain)
	for file, text := range files {
		files[file] = append([]byte(header), text...)
	}
	return files, nil
}

// kernelFiles are all of a package but what it exports.
func (p *Plan) kernelFiles(name string) (Files, error) {
	c, err := csource.Emit(p.plan)
	if err != nil {
		return nil, err
	}
	files, err := gosource.Emit(gosource.Input{Plan: p.plan, Package: name, C: c, Cubins: p.cubins})
	if err != nil {
		return nil, err
	}
	maps.Copy(files, c.Files)
	files[cudasource.File], err = cudasource.Emit(p.plan.GPU)
	return files, err
}

// header marks a file as generated, and gives the command that makes it again.
func (p *Plan) header(name, domain string) string {
	var archs []string
	for _, cubin := range p.cubins {
		archs = append(archs, fmt.Sprint("sm_", cubin.Arch))
	}
	flags := p.flags
	if len(archs) > 0 {
		flags += " --embed " + strings.Join(archs, ",")
	}
	return fmt.Sprintf("%s %s --out . --package %s%s; DO NOT EDIT.\n\n", marker, shellWord(domain), name, flags)
}

// Kernel is the plan's kernel with one variant, which interprets the plan in Go.
// It needs no compiler; a caller that has one can add faster variants.
func (p *Plan) Kernel() *kernel.Kernel {
	k := p.plan.Kernel
	k.CUDA = p.plan.GPU.CUDA()
	k.CUDA.Source = func() (string, error) {
		source, err := cudasource.Emit(p.plan.GPU)
		return string(source), err
	}
	k.CPU = []kernel.Variant{interpreter.Variant(p.plan)}
	return &k
}

// CKernel is a function in a C file that compiles by itself.
type CKernel struct {
	ISA   kernel.ISA
	Lanes int
	// Sequential is set for a [kernel.Variant.Descend], and clear for an Expand.
	Sequential   bool
	File, Symbol string
}

// C gives the plan's C files and the kernels in them.
func (p *Plan) C() (Files, []CKernel, error) {
	c, err := csource.Emit(p.plan)
	if err != nil {
		return nil, nil, err
	}
	var kernels []CKernel
	for _, e := range append(c.Blocks, c.Sequential) {
		kernels = append(kernels, CKernel{
			ISA:        e.ISA,
			Lanes:      e.Lanes,
			Sequential: e == c.Sequential,
			File:       e.File,
			Symbol:     e.Symbol,
		})
	}
	return c.Files, kernels, nil
}

// shellWord quotes what a shell would split, or what could end a comment's line.
func shellWord(word string) string {
	quoted := strconv.Quote(word)
	hasEscapes := quoted != `"`+word+`"`
	if hasEscapes || strings.ContainsAny(word, " ';&|<>()$`*?") {
		return quoted
	}
	return word
}
