package standin

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/simulator/simt"
)

type gpu struct {
	ordinal int
	info    device.Info
	used    uint64 // bytes, over all its contexts and other programs'
	lost    bool
}

// clockKHz is made up. Nothing in the stand-in follows it.
const clockKHz = 1_500_000

// simulatedAs is the architecture whose limits a GPU has: the simulator's latest that is no later, or its first.
func simulatedAs(arch int) int {
	known := simt.Architectures()
	at, found := slices.BinarySearch(known, arch)
	if found {
		return arch
	}
	return known[max(at-1, 0)]
}

// simulate makes the machine for one context. The limit on memory is kept
// here, since the contexts of a GPU share it.
func (d *driver) simulate(arch int) (*simt.Device, error) {
	return simt.New(simt.Config{Arch: simulatedAs(arch), Multiprocessors: 2, Memory: 1 << 40, Seed: d.config.Seed})
}

func (d *driver) newGPU(ordinal, arch int) (*gpu, error) {
	machine, err := d.simulate(arch)
	if err != nil {
		return nil, fmt.Errorf("stand-in GPU %d: %w", ordinal, err)
	}
	g := &gpu{ordinal: ordinal, info: machine.Info()}
	g.info.Arch = arch
	if free := entry(d.config.Free, ordinal); free > 0 {
		g.used = d.config.Memory - min(free, d.config.Memory)
	}
	return g, machine.Close()
}

func (d *driver) initialise(c *call) error {
	if c.arguments[0] != 0 {
		return broken(invalidValue, "the flags must be 0")
	}
	if len(d.gpus) == 0 {
		return noDevice
	}
	d.initialised = true
	return nil
}

func (d *driver) version(c *call) error {
	c.value = uint64(d.config.DriverVersion)
	return nil
}

func (d *driver) deviceCount(c *call) error {
	c.value = uint64(len(d.gpus))
	return nil
}

func (d *driver) deviceHandle(c *call) error {
	c.value = uint64(c.gpu.ordinal)
	return nil
}

func (d *driver) deviceMemory(c *call) error {
	c.value = d.config.Memory
	return nil
}

func (d *driver) deviceName(c *call) error {
	room := int(c.arguments[1])
	if room < 1 {
		return broken(invalidValue, "there is no room for the name")
	}
	name := fmt.Sprintf("stand-in sm_%d", c.gpu.info.Arch)
	c.out = append([]byte(name[:min(len(name), room-1)]), 0)
	return nil
}

func (d *driver) deviceAttribute(c *call) error {
	info := c.gpu.info
	value, known := map[uint64]int{ // by CUdevice_attribute
		1:   info.ThreadsPerBlock,
		8:   info.SharedPerBlock,
		13:  clockKHz,
		16:  info.Multiprocessors,
		39:  info.ThreadsPerSM,
		75:  info.Arch / 10,
		76:  info.Arch % 10,
		81:  info.SharedPerSM,
		82:  info.RegistersPerSM,
		106: info.BlocksPerSM,
	}[c.arguments[1]]
	if !known {
		return broken(notSupported, "the stand-in lacks attribute %d", c.arguments[1])
	}
	c.value = uint64(value)
	return nil
}
