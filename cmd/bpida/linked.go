//go:build !bootstrap

package main

import (
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/generated/tiles4x4fit"
	"github.com/bpida/bpida/generated/tiles4x4pdb"
	"github.com/bpida/bpida/generated/tiles4x4pdblarge"
	"github.com/bpida/bpida/generated/tiles5x5"
	"github.com/bpida/bpida/generated/tiles5x5pdb"
	"github.com/bpida/bpida/generated/tiles5x5pdbsmall"
	"github.com/bpida/bpida/runtime/kernel"
)

// linked are the kernels that need no compiler.
func linked() []*kernel.Kernel {
	return []*kernel.Kernel{
		tiles3x3.Kernel(),
		tiles4x4.Kernel(), tiles4x4pdb.Kernel(), tiles4x4pdblarge.Kernel(), tiles4x4fit.Kernel(),
		tiles5x5.Kernel(), tiles5x5pdbsmall.Kernel(), tiles5x5pdb.Kernel(),
	}
}
