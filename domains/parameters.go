package domains

const maxParameter = 1 << 24

// parameter is one key of a table under [kernel].
type parameter struct {
	key, meaning string
	value        *int
}

type parameterTable struct {
	name       string
	parameters []parameter
}

func (p *Parameters) tables() []parameterTable {
	return []parameterTable{
		{"cpu", []parameter{
			{"pop", "nodes taken off a block's stack at once", &p.CPU.Pop},
		}},
		{"cuda", []parameter{
			{"warps_per_block", "warps in a thread block", &p.CUDA.WarpsPerBlock},
			{"lanes_per_stack", "lanes that share one stack", &p.CUDA.LanesPerStack},
			{"pop", "nodes taken off a stack in a round", &p.CUDA.Pop},
			{"stack_capacity", "nodes of a stack held in shared memory", &p.CUDA.StackCapacity},
			{"roots_per_launch", "roots sent to the device at once", &p.CUDA.RootsPerLaunch},
		}},
		{"pruning", []parameter{
			{"sequences", "move sequences examined for redundant ones; 1 is none", &p.Pruning.Sequences},
		}},
	}
}

func (r *reader) parameters(v *value) Parameters {
	var p Parameters
	kernel := r.table(v, "kernel")
	for _, group := range p.tables() {
		t := r.table(kernel.optional(group.name), "kernel."+group.name)
		for _, each := range group.parameters {
			*each.value = r.integer(t.optional(each.key), each.key, 0, maxParameter, 0)
		}
		t.finish()
	}
	kernel.finish()
	return p
}
