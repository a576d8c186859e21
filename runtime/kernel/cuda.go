package kernel

// CUDA is the GPU kernels of a [Kernel].
type CUDA struct {
	// Source gives CUDA C++ with every kernel.
	Source func() (string, error)
	// Cubins are that source compiled, for machines without nvcc.
	Cubins []Cubin

	// Layout has no runs, and a node keeps its phase in the field Phase.
	Layout Layout
	Phase  Field

	WarpsPerBlock, LanesPerStack int
	RootsPerLaunch               int
	// Overshoot is the most nodes by which a stack's part in global memory can pass its limit.
	Overshoot int
}

// Cubin is machine code for one architecture, numbered as in sm_86.
type Cubin struct {
	Arch  int
	Image string
}
