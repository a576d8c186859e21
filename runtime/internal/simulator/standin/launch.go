package standin

import (
	"encoding/binary"
	"math"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

func (c *call) function() (*function, error) {
	if found := c.context.functions[c.arguments[0]]; found != nil {
		return found, nil
	}
	return nil, broken(invalidHandle, "the function is not loaded in the current context")
}

// countParameters tells the client how many arguments to send. It is no driver call.
func (d *driver) countParameters(c *call) {
	context := c.thread.current()
	if context == nil {
		return
	}
	if f := context.functions[c.arguments[0]]; f != nil {
		c.value = uint64(f.parameters)
	}
}

// blocksByRegisters is how many blocks fit a multiprocessor's registers. Those
// are split between four schedulers, and given to warps in units of 256.
func (f *function) blocksByRegisters(info device.Info, threads int) int {
	const schedulers, unit, warpSize = 4, 256, 32
	unitsPerWarp := max((f.kernel.Registers*warpSize+unit-1)/unit, 1)
	warpsPerScheduler := info.RegistersPerSM / schedulers / (unitsPerWarp * unit)
	warpsPerBlock := (threads + warpSize - 1) / warpSize
	return warpsPerScheduler * schedulers / warpsPerBlock
}

func (d *driver) occupancy(c *call) error {
	f, err := c.function()
	if err != nil {
		return err
	}
	info := c.context.gpu.info
	threads := int(c.arguments[1])
	shared := c.arguments[2]
	if threads < 1 {
		return broken(invalidValue, "a block of %d threads", threads)
	}
	if threads > f.maxThreads || shared > uint64(info.SharedPerBlock-f.kernel.SharedBytes) {
		return nil // No such block is resident.
	}
	blocks, err := f.code.Resident(threads, int(shared))
	c.value = uint64(min(blocks, f.blocksByRegisters(info, threads)))
	return err
}

// checkLaunch holds the shape of a launch to the limits of the kernel and the GPU.
func (f *function) checkLaunch(info device.Info, launch device.Launch) error {
	shared := launch.SharedBytes + f.kernel.SharedBytes
	switch {
	case launch.Blocks < 1 || launch.Blocks > math.MaxInt32:
		return broken(invalidValue, "a grid of %d blocks", launch.Blocks)
	case launch.Threads < 1 || launch.Threads > f.maxThreads:
		return broken(invalidValue, "a block of %d threads, where the limit is %d", launch.Threads, f.maxThreads)
	case shared > info.SharedPerBlock:
		return broken(invalidValue, "%d bytes of shared memory, where the limit is %d", shared, info.SharedPerBlock)
	case f.blocksByRegisters(info, launch.Threads) == 0:
		return broken(launchOutOfResources, "%d threads of %d registers", launch.Threads, f.kernel.Registers)
	}
	return nil
}

func (d *driver) launch(c *call) error {
	f, err := c.function()
	if err != nil {
		return err
	}
	grid, block := c.arguments[1:4], c.arguments[4:7]
	stream, extra := c.arguments[8], c.arguments[9]
	oneDimension := grid[1] == 1 && grid[2] == 1 && block[1] == 1 && block[2] == 1
	if !oneDimension || stream != 0 || extra != 0 {
		return broken(notSupported, "the stand-in runs one dimension on the default stream only")
	}
	launch := device.Launch{Blocks: int(grid[0]), Threads: int(block[0]), SharedBytes: int(c.arguments[7])}
	if err := f.checkLaunch(c.context.gpu.info, launch); err != nil {
		return err
	}
	launch.Arguments = make([]uint64, f.parameters)
	if _, err := binary.Decode(c.in, binary.NativeEndian, launch.Arguments); err != nil {
		return err
	}
	g := c.context.gpu
	d.report.Launches[g.ordinal]++
	if d.report.Launches[g.ordinal] == entry(d.config.LostAt, g.ordinal) {
		g.lost = true
		return nil
	}
	// A launch is asynchronous: it succeeds, and the calls after it get the fault.
	if fault := f.code.Launch(launch); fault != nil {
		d.report.Faults = append(d.report.Faults, fault.Error())
		c.context.failure = launchFailed
	}
	return nil
}
