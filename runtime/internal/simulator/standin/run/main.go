// Run starts a program under the stand-in libcuda, on the machine that the
// variables BPIDA_STANDIN_* describe, and prints the stand-in's report.
//
//	go run ./runtime/internal/simulator/standin/run bin/bpida doctor
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/bpida/bpida/runtime/internal/simulator/standin"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "stand-in:", err)
		os.Exit(1)
	}
}

func run(arguments []string) error {
	if len(arguments) == 0 {
		return errors.New("usage: run PROGRAM [ARGUMENT...]")
	}
	config, err := standin.ConfigFromEnvironment()
	if err != nil {
		return err
	}
	command := exec.Command(arguments[0], arguments[1:]...)
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	report, err := standin.Run(context.Background(), config, command)
	fmt.Fprintf(os.Stderr, "stand-in: %d driver calls, launches by GPU %v\n", len(report.Calls), report.Launches)
	if report.Loaded != nil {
		fmt.Fprintln(os.Stderr, "stand-in: loaded", strings.Join(slices.Compact(report.Loaded), ", "))
	}
	return errors.Join(err, report.Err())
}
