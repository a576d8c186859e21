package driver

import (
	"errors"
	"fmt"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

const oldestDriver device.Version = 12000

// Machine is the driver, and the GPUs that it shows.
type Machine struct {
	Version device.Version
	// Binding says how the driver is reached.
	Binding string
	Cards   []Card
	api     binding
}

// Card is a GPU, which has no context yet.
type Card struct {
	device.Info
	// Err, unless it is nil, says why the GPU cannot be used.
	Err             error
	ordinal, handle int
}

// Survey starts the driver and lists the GPUs, of which there is at least one. It makes no context.
// With an error, the machine still has what was learned of the driver.
func Survey() (m Machine, err error) {
	m.api, err = bind()
	if err != nil {
		return m, err
	}
	m.Binding = m.api.String()
	started := m.api.initialise()
	// A driver that cannot start may still tell its version.
	version, err := m.api.version()
	m.Version = device.Version(version)
	switch {
	case started != nil:
		return m, explain("starting the CUDA driver", started)
	case err != nil:
		return m, explain("asking the CUDA driver's version", err)
	case m.Version < oldestDriver:
		return m, tooOld(m.Version, "bpida", oldestDriver.Major())
	}
	count, err := m.api.deviceCount()
	if err == nil && count == 0 {
		err = noDevice
	}
	if err != nil {
		return m, explain("counting GPUs", err)
	}
	for ordinal := range count {
		m.Cards = append(m.Cards, m.card(ordinal))
	}
	return m, nil
}

// Open makes a context on every GPU that can have one. It returns at least one device, each to be closed, and tells
// leftOut of the other GPUs. Or else it returns an error, and leaves nothing open.
func Open(leftOut func(error)) ([]device.Device, error) {
	machine, err := Survey()
	if err != nil {
		return nil, err
	}
	var devices []device.Device
	var failures []error
	for _, card := range machine.Cards {
		opened, err := card.open(machine.api)
		if err != nil {
			failures = append(failures, err)
			continue
		}
		devices = append(devices, opened)
	}
	if devices == nil {
		return nil, errors.Join(failures...)
	}
	for _, failure := range failures {
		leftOut(failure)
	}
	return devices, nil
}

func (c Card) open(api binding) (*gpu, error) {
	if c.Err != nil {
		return nil, c.Err
	}
	g := &gpu{api: api, info: c.Info, ordinal: c.ordinal, thread: startThread()}
	err := g.do("making a context", func() (err error) {
		g.context, err = api.createContext(c.handle, blockingSync)
		return err
	})
	if err != nil {
		g.thread.stop()
		return nil, err
	}
	return g, nil
}

func (m Machine) card(ordinal int) Card {
	c := Card{ordinal: ordinal}
	c.Driver = m.Version
	err := c.describe(m.api)
	switch {
	case err != nil:
		c.Err = explain(fmt.Sprintf("reading the attributes of GPU %d", ordinal), err)
	case c.Arch < device.OldestArch:
		const old = "GPU %d (%s) is too old: it is sm_%d, and the kernels need sm_%d, of 2017, or later"
		c.Err = fmt.Errorf(old, ordinal, c.Name, c.Arch, device.OldestArch)
	}
	return c
}

func (c *Card) describe(api binding) (err error) {
	c.handle, err = api.device(c.ordinal)
	if err != nil {
		return err
	}
	var major, minor int
	for _, field := range []struct {
		value     *int
		attribute attribute
	}{
		{&major, archMajor},
		{&minor, archMinor},
		{&c.KHz, clockKHz},
		{&c.Multiprocessors, multiprocessors},
		{&c.BlocksPerSM, blocksPerSM},
		{&c.ThreadsPerSM, threadsPerSM},
		{&c.RegistersPerSM, registersPerSM},
		{&c.SharedPerSM, sharedPerSM},
		{&c.SharedPerBlock, sharedPerBlock},
		{&c.ThreadsPerBlock, threadsPerBlock},
	} {
		*field.value, err = api.deviceAttribute(c.handle, field.attribute)
		if err != nil {
			return err
		}
	}
	c.Arch = major*10 + minor
	c.Name, err = api.deviceName(c.handle)
	if err != nil {
		return err
	}
	c.Memory, err = api.deviceMemory(c.handle)
	return err
}
