package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/internal/doctor"
)

func doctorCommand() *cli.Command {
	return &cli.Command{
		Name:  "doctor",
		Usage: "show the compilers, vector units, GPUs and cache that bpida finds here",
		Description: `For each GPU it says where a kernel's code would come from, or what to install.
The output of --self-test is what a bug report needs.`,
		Flags: []cli.Flag{
			switchFlag("self-test", "also check the kernels against the model, and time the GPUs"),
			nvccFlag(),
		},
		Action: examine,
	}
}

func examine(c *cli.Context) error {
	d := doctor.Doctor{Version: version(), Linked: linked(), NVCC: c.String("nvcc"), Out: c.App.Writer}
	if err := d.Report(c.Context); err != nil || !c.Bool("self-test") {
		return err
	}
	fmt.Fprintln(d.Out)
	passed, err := d.SelfTest(c.Context)
	if err == nil && !passed {
		return exitStatus(exitFailure)
	}
	return err
}
