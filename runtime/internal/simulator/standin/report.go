package standin

import (
	"errors"
	"strings"
)

// Report is what a program did to the driver.
type Report struct {
	Calls    []string // in order, named as in cuda.h
	Injected string   // the call that Config.FailAt hit, if any
	Loaded   []string // modules, such as "cubin for sm_86" or "PTX 8.0 for sm_70"
	Launches []int    // kernels run, by GPU

	Violations []string // calls that broke a rule, each with the rule
	Faults     []string // the simulator's errors in kernels
	Leaks      []string // contexts, modules and memory still held at exit
	// Reclaimed lists modules and memory that went only with their context.
	// The driver allows that, but in a long run they would pile up.
	Reclaimed []string
}

// Err lists the violations, faults and leaks. It is nil when there are none.
func (r Report) Err() error {
	var lines []string
	for _, group := range []struct {
		label string
		items []string
	}{{"broken rule", r.Violations}, {"kernel fault", r.Faults}, {"leak", r.Leaks}} {
		for _, item := range group.items {
			lines = append(lines, group.label+": "+item)
		}
	}
	if len(lines) == 0 {
		return nil
	}
	return errors.New(strings.Join(lines, "\n"))
}
