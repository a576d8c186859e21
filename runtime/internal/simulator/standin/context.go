package standin

import (
	"fmt"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

type gpuContext struct {
	gpu         *gpu
	machine     device.Device
	allocations map[uint64]uint64 // sizes by address
	modules     map[uint64]*module
	functions   map[uint64]*function
	failure     result // once set, every call in the context returns it
	destroyed   bool
}

// holdings describes the context's memory and modules.
func (context *gpuContext) holdings() []string {
	var held []string
	for _, size := range context.allocations {
		held = append(held, fmt.Sprintf("%d bytes on GPU %d", size, context.gpu.ordinal))
	}
	for range context.modules {
		held = append(held, fmt.Sprintf("module on GPU %d", context.gpu.ordinal))
	}
	return held
}

// thread is a system thread of the program, with its stack of contexts.
type thread struct{ stack []*gpuContext }

func (t *thread) current() *gpuContext {
	if len(t.stack) == 0 {
		return nil
	}
	return t.stack[len(t.stack)-1]
}

func (t *thread) pop() { t.stack = t.stack[:max(len(t.stack)-1, 0)] }

func (d *driver) createContext(c *call) error {
	machine, err := d.simulate(c.gpu.info.Arch)
	if err != nil {
		return err
	}
	context := &gpuContext{
		gpu: c.gpu, machine: machine,
		allocations: map[uint64]uint64{}, modules: map[uint64]*module{}, functions: map[uint64]*function{},
	}
	c.value = d.newHandle()
	d.contexts[c.value] = context
	c.thread.stack = append(c.thread.stack, context)
	return nil
}

func (d *driver) destroyContext(c *call) error {
	context := d.contexts[c.arguments[0]]
	if context == nil {
		return broken(invalidContext, "that is no live context")
	}
	delete(d.contexts, c.arguments[0])
	context.destroyed = true
	if c.thread.current() == context {
		c.thread.pop()
	}
	d.report.Reclaimed = append(d.report.Reclaimed, context.holdings()...)
	for _, size := range context.allocations {
		context.gpu.used -= size
	}
	if err := context.machine.Close(); err != nil || !context.gpu.lost {
		return err
	}
	return unknown
}

func (d *driver) setCurrent(c *call) error {
	context := d.contexts[c.arguments[0]]
	if context == nil && c.arguments[0] != 0 {
		return broken(invalidContext, "that is no live context")
	}
	c.thread.pop()
	if context != nil {
		c.thread.stack = append(c.thread.stack, context)
	}
	return nil
}

// synchronize has nothing to wait for. A kernel's fault is returned before it is reached.
func (d *driver) synchronize(*call) error { return nil }
