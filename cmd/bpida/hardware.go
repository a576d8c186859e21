package main

import (
	"fmt"
	"runtime"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

const mostThreads = 4096

func hardwareFlags() []cli.Flag {
	isas := []string{auto}
	for _, isa := range kernel.ISAs() {
		isas = append(isas, string(isa))
	}
	return []cli.Flag{
		choiceFlag("backend", "where kernels run", auto, "cpu"),
		choiceFlag("isa", "the CPU kernel's instruction set", isas...),
		choiceFlag("algorithm", "how to search", string(search.BlockParallel), string(search.Sequential)),
		threadsFlag(),
	}
}

func threadsFlag() cli.Flag {
	return &cli.IntFlag{Name: "threads", Usage: "use `N` CPU threads", DefaultText: "all cores", Action: within("threads", 0, mostThreads)}
}

// hardware is what the flags chose to run kernels on.
type hardware struct {
	backend   search.Backend
	algorithm search.Algorithm
	// boards is how many boards it is worth solving at once.
	boards int
	needs  kernels.Needs
}

func chooseHardware(c *cli.Context) (hardware, error) {
	isa := kernel.ISA(unlessAuto(c, "isa"))
	if isa != "" && !isa.Supported() {
		return hardware{}, fmt.Errorf("this processor does not have %s; bpida doctor shows what it has", isa)
	}
	h := hardware{algorithm: search.Algorithm(c.String("algorithm")), boards: c.Int("threads")}
	sequential := h.algorithm == search.Sequential
	if h.boards == 0 && sequential {
		h.boards = 1
	} else if h.boards == 0 {
		h.boards = runtime.GOMAXPROCS(0)
	}
	h.backend, h.needs = search.CPU(h.boards, isa), kernels.Needs{ISA: isa, Block: !sequential, Sequential: sequential}
	return h, nil
}
