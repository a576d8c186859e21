package standin

import (
	"errors"
	"fmt"
	"slices"
	"sync"
)

// driver is the state behind the library. It takes one call at a time.
type driver struct {
	mutex       sync.Mutex
	config      Config
	cacheDir    string
	gpus        []*gpu
	initialised bool
	contexts    map[uint64]*gpuContext
	lastHandle  uint64
	counted     int // calls that count towards Config.FailAt
	report      Report
}

// need is what must hold before a call does its own work.
type need int

const (
	needNothing need = iota
	needInit
	needDevice  // its first argument is a device
	needContext // a sound context is current on the calling thread
)

var entryPoints = map[string]struct {
	need need
	run  func(*driver, *call) error
}{
	"cuInit":               {needNothing, (*driver).initialise},
	"cuDriverGetVersion":   {needNothing, (*driver).version},
	"cuDeviceGetCount":     {needInit, (*driver).deviceCount},
	"cuDeviceGet":          {needDevice, (*driver).deviceHandle},
	"cuDeviceGetName":      {needDevice, (*driver).deviceName},
	"cuDeviceGetAttribute": {needDevice, (*driver).deviceAttribute},
	"cuDeviceTotalMem":     {needDevice, (*driver).deviceMemory},
	"cuCtxCreate":          {needDevice, (*driver).createContext},
	"cuCtxDestroy":         {needInit, (*driver).destroyContext},
	"cuCtxSetCurrent":      {needInit, (*driver).setCurrent},
	"cuCtxSynchronize":     {needContext, (*driver).synchronize},
	"cuMemAlloc":           {needContext, (*driver).alloc},
	"cuMemFree":            {needContext, (*driver).free},
	"cuMemGetInfo":         {needContext, (*driver).memoryInfo},
	"cuMemcpyHtoD":         {needContext, (*driver).upload},
	"cuMemcpyDtoH":         {needContext, (*driver).download},
	"cuModuleLoadData":     {needContext, (*driver).loadModule},
	"cuModuleUnload":       {needContext, (*driver).unloadModule},
	"cuModuleGetFunction":  {needContext, (*driver).getFunction},
	"cuLaunchKernel":       {needContext, (*driver).launch},

	"cuOccupancyMaxActiveBlocksPerMultiprocessor": {needContext, (*driver).occupancy},
}

func newDriver(config Config, cacheDir string) (*driver, error) {
	// Go programs hold handles as pointers, so they lie where no heap can.
	d := &driver{config: config, cacheDir: cacheDir, contexts: map[uint64]*gpuContext{}, lastHandle: 1 << 60}
	d.report.Launches = make([]int, len(config.Archs))
	for ordinal, arch := range config.Archs {
		g, err := d.newGPU(ordinal, arch)
		if err != nil {
			return nil, err
		}
		d.gpus = append(d.gpus, g)
	}
	return d, nil
}

// newHandle never repeats itself, so a stale handle is always recognised.
func (d *driver) newHandle() uint64 {
	d.lastHandle += 8
	return d.lastHandle
}

func (d *driver) handle(c *call) result {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if c.name == "countParameters" {
		d.countParameters(c)
		return 0
	}
	d.report.Calls = append(d.report.Calls, c.name)
	err := d.dispatch(c)
	if err == nil {
		return 0
	}
	c.out = nil
	code := unknown
	isResult := errors.As(err, &code)
	// A bare result can befall any program. One that is wrapped comes from broken.
	if !isResult || errors.Unwrap(err) != nil {
		d.report.Violations = append(d.report.Violations, fmt.Sprintf("%s: %v", c.name, err))
	}
	return code
}

func (d *driver) dispatch(c *call) error {
	point, known := entryPoints[c.name]
	if !known {
		return broken(notSupported, "the stand-in lacks this call")
	}
	injected := d.failsNow(c.name)
	if err := d.prepare(c, point.need); err != nil {
		return err
	}
	if !injected {
		return point.run(d, c)
	}
	d.report.Injected = c.name
	code := result(d.config.FailWith)
	if code.sticky() && c.context != nil {
		c.context.failure = code
	}
	return code
}

// failsNow counts a call, and reports whether it is the one that Config.FailAt names.
func (d *driver) failsNow(name string) bool {
	if d.config.FailIn != "" && d.config.FailIn != name {
		return false
	}
	d.counted++
	return d.counted == d.config.FailAt
}

func (d *driver) prepare(c *call, needs need) error {
	if needs != needNothing && !d.initialised {
		return broken(notInitialized, "cuInit must succeed first")
	}
	switch needs {
	case needDevice:
		if c.arguments[0] >= uint64(len(d.gpus)) {
			return broken(invalidDevice, "there is no device %d", int64(c.arguments[0]))
		}
		c.gpu = d.gpus[c.arguments[0]]
		if c.gpu.lost {
			return unknown
		}
	case needContext:
		c.context = c.thread.current()
		switch {
		case c.context == nil:
			return broken(invalidContext, "no context is current on the calling thread")
		case c.context.destroyed:
			return broken(contextIsDestroyed, "the current context has been destroyed")
		case c.context.gpu.lost:
			return unknown
		case c.context.failure != 0:
			return c.context.failure
		}
	}
	return nil
}

// finish completes the report once the program has ended.
func (d *driver) finish() Report {
	for _, context := range d.contexts {
		d.report.Leaks = append(d.report.Leaks, fmt.Sprintf("context on GPU %d", context.gpu.ordinal))
		d.report.Leaks = append(d.report.Leaks, context.holdings()...)
	}
	slices.Sort(d.report.Leaks)
	slices.Sort(d.report.Reclaimed)
	return d.report
}
