package standin

import (
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
)

// module is loaded code. For PTX text, it has no report from ptxas.
type module struct{ *nvcc.Output }

type function struct {
	module     *module
	code       device.Function
	kernel     nvcc.Kernel
	parameters int
	maxThreads int // from __launch_bounds__, or the device's
}

func (d *driver) loadModule(c *call) error {
	load := d.loadPTX
	if bytes.HasPrefix(c.in, []byte(elf.ELFMAG)) {
		load = d.loadCubin
	}
	output, err := load(c.in, c.context.gpu.info.Arch)
	if err != nil {
		return err
	}
	c.value = d.newHandle()
	c.context.modules[c.value] = &module{output}
	return nil
}

// loadCubin judges the real cubin, then takes the PTX that it was assembled
// from: the simulator does not run machine code.
func (d *driver) loadCubin(image []byte, arch int) (*nvcc.Output, error) {
	target, err := nvcc.Inspect(image)
	switch {
	case err != nil || target.CUDA > d.config.DriverVersion/1000:
		return nil, invalidImage
	case !target.RunsOn(arch):
		return nil, noBinaryForGPU
	}
	output, err := nvcc.Origin(d.cacheDir, image)
	if err != nil {
		return nil, broken(invalidImage, "%v", err)
	}
	d.report.Loaded = append(d.report.Loaded, fmt.Sprintf("cubin for sm_%d", target.Arch))
	return output, nil
}

var (
	ptxMajor  = regexp.MustCompile(`(?m)^\.version (\d+)`)
	ptxMinor  = regexp.MustCompile(`(?m)^\.version \d+\.(\d+)`)
	ptxTarget = regexp.MustCompile(`(?m)^\.target sm_(\d+)`)
	ptxBound  = regexp.MustCompile(`\.maxntid (\d+)`)
	ptxWide   = regexp.MustCompile(`\.param \.[bus]64 `)
)

// numberAt returns the number that pattern captures, or 0.
func numberAt(pattern *regexp.Regexp, text []byte) (number int) {
	if match := pattern.FindSubmatch(text); match != nil {
		number, _ = strconv.Atoi(string(match[1])) // It matched as digits.
	}
	return number
}

// latestPTX is the version that a driver reads. Unlike a cubin, PTX of a later minor release is refused.
func latestPTX(driver device.Version) []int {
	const cudaOverPTX = 4 // CUDA 12 writes PTX 8, and CUDA 13 PTX 9.
	minor := driver.Minor()
	if driver.Major() == 12 && minor >= 6 {
		minor-- // CUDA 12.6 kept PTX 8.5.
	}
	return []int{driver.Major() - cudaOverPTX, minor}
}

func (d *driver) loadPTX(image []byte, arch int) (*nvcc.Output, error) {
	major, minor := numberAt(ptxMajor, image), numberAt(ptxMinor, image)
	target := numberAt(ptxTarget, image)
	switch {
	case major == 0:
		return nil, invalidImage
	case slices.Compare([]int{major, minor}, latestPTX(device.Version(d.config.DriverVersion))) > 0:
		return nil, unsupportedPTX
	case target == 0 || target > arch:
		return nil, invalidPTX
	}
	d.report.Loaded = append(d.report.Loaded, fmt.Sprintf("PTX %d.%d for sm_%d", major, minor, target))
	return &nvcc.Output{PTX: image}, nil
}

func (c *call) module() (*module, error) {
	if found := c.context.modules[c.arguments[0]]; found != nil {
		return found, nil
	}
	return nil, broken(invalidHandle, "the module is not loaded in the current context")
}

func (d *driver) unloadModule(c *call) error {
	unloaded, err := c.module()
	if err != nil {
		return err
	}
	delete(c.context.modules, c.arguments[0])
	for handle, f := range c.context.functions {
		if f.module == unloaded {
			delete(c.context.functions, handle)
			err = errors.Join(err, f.code.Unload())
		}
	}
	return err
}

func (d *driver) getFunction(c *call) error {
	owner, err := c.module()
	if err != nil {
		return err
	}
	name := string(c.in)
	_, declared, found := bytes.Cut(owner.PTX, []byte(".entry "+name+"("))
	if !found {
		return notFound
	}
	head, _, _ := bytes.Cut(declared, []byte("{"))
	f := &function{module: owner}
	f.parameters = bytes.Count(head, []byte(".param "))
	f.maxThreads = numberAt(ptxBound, head)
	if len(ptxWide.FindAll(head, -1)) != f.parameters {
		return broken(notSupported, "kernel %s has a parameter that is not a 64-bit integer or a pointer", name)
	}
	if f.maxThreads == 0 {
		f.maxThreads = c.context.gpu.info.ThreadsPerBlock
	}
	f.kernel, _ = owner.Kernel(name)
	// The target has been judged against the GPU, whose architecture the simulator may not have.
	target := fmt.Appendf(nil, ".target sm_%d", c.context.machine.Info().Arch)
	f.code, err = c.context.machine.Load(ptxTarget.ReplaceAll(owner.PTX, target), name)
	if err != nil {
		return broken(invalidPTX, "the simulator refused kernel %s: %v", name, err)
	}
	c.value = d.newHandle()
	c.context.functions[c.value] = f
	return nil
}
