package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/gen/jit"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/runtime/cluster"
	"github.com/bpida/bpida/runtime/estimate"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

func hardwareFlags() []cli.Flag {
	algorithms := backends.Words(backends.GPUAlgorithms)
	slices.Reverse(algorithms)
	flags := []cli.Flag{
		backendFlag("where kernels run; auto gives long work to any GPU; sim and estimate need none"),
		choiceFlag("algorithm", "how to search; a CPU has the first and the last", algorithms...),
		isaFlag(),
	}
	return append(flags, deviceFlags()...)
}

func backendFlag(meaning string) cli.Flag {
	return choiceFlag("backend", meaning, auto, backends.CPU, backends.CUDA, backends.Sim, backends.Estimate)
}

func isaFlag() cli.Flag {
	isas := append([]string{auto}, backends.Words(kernel.ISAs())...)
	return choiceFlag("isa", "the CPU kernel's instruction set", isas...)
}

func deviceFlags() []cli.Flag {
	return []cli.Flag{
		threadsFlag(),
		nvccFlag(),
		&cli.StringFlag{Name: "arch", Value: "sm_86", Usage: "the simulated GPU's `ARCH`"},
		choiceFlag("gpu", "the GPU whose time is estimated", estimate.GPUs()...),
		numberFlag("sms", "simulate `N` multiprocessors", 4, 1, 256),
		numberFlag("gpu-threads", "run psimple, pstaticlb and pfulllb on `N` threads", 1536, 32, 1<<20),
	}
}

func threadsFlag() cli.Flag {
	return optionalNumberFlag("threads", "use `N` CPU threads", "all cores", 0, 4096)
}

func nvccFlag() cli.Flag {
	return textFlag("nvcc", "the CUDA compiler's `PATH`", "BPIDA_NVCC, CUDA_HOME, PATH, the usual places")
}

func memoryFlag() cli.Flag {
	const meaning = "keep tables, and all else that grows, within this `SIZE`, such as 4GiB"
	return textFlag("memory", meaning, "half the machine's, up to 8GiB")
}

func clusterFlags() []cli.Flag {
	return []cli.Flag{
		textFlag("cluster", "the `URL` of a NATS server with JetStream, such as nats://127.0.0.1:4222", ""),
		fileFlag("cluster-creds", "a NATS credentials `FILE`"),
		fileFlag("cluster-ca", "trust the TLS authority in this `FILE`"),
		fileFlag("cluster-cert", "present the TLS certificate in this `FILE`"),
		fileFlag("cluster-key", "the `FILE` with that certificate's key"),
	}
}

// solverOptions are what the flags of solve, check or worker ask of the engine.
func solverOptions(c *cli.Context, console *output.Console) (o jit.Options, err error) {
	o = jit.Options{
		Heuristic:       unlessAuto(c, "heuristic"),
		ParentPruning:   c.String("prune") == "parent",
		Transpositions:  c.Bool("transpositions"),
		All:             c.Bool("all"),
		MaxSolutions:    c.Uint64("max-solutions"),
		Within:          c.Float64("within"),
		Anytime:         c.Bool("anytime"),
		Timeout:         c.Duration("timeout"),
		Checkpoint:      c.String("checkpoint"),
		CheckpointEvery: c.Duration("checkpoint-every"),
		IdleExit:        c.Duration("idle-exit"),
		Linked:          linked(),
		Note:            console.Note,
		Progress:        console.Progress(),
		Building:        console.Building,
	}
	o.Count = c.Bool("count") || c.IsSet("max-solutions") && o.MaxSolutions == 0
	var faults [4]error
	o.Memory, faults[0] = memoryLimit(c)
	o.Hardware, faults[1] = chosenHardware(c, c.String("backend"))
	o.Cluster, faults[2] = clusterOptions(c, console)
	faults[3] = checkCheckpoint(c)
	return o, blame.User(errors.Join(faults[:]...))
}

func checkCheckpoint(c *cli.Context) error {
	const shortest = 100 * time.Millisecond
	switch {
	case c.IsSet("checkpoint") && c.String("checkpoint") == "":
		return errors.New("--checkpoint needs a file's name")
	case c.IsSet("checkpoint-every") && (!c.IsSet("checkpoint") || c.Duration("checkpoint-every") < shortest):
		return fmt.Errorf("--checkpoint-every needs --checkpoint, and %v or more", shortest)
	}
	return nil
}

// chosenHardware is one back end, with what the other flags say of it.
func chosenHardware(c *cli.Context, backend string) (h jit.Hardware, err error) {
	h = jit.Hardware{
		Backend:         backend,
		Algorithm:       search.Algorithm(c.String("algorithm")),
		ISA:             kernel.ISA(unlessAuto(c, "isa")),
		Threads:         c.Int("threads"),
		NVCC:            c.String("nvcc"),
		GPUThreads:      c.Int("gpu-threads"),
		Multiprocessors: c.Int("sms"),
	}
	forAnother := backend != backends.Estimate && slices.Contains(c.StringSlice("backend"), backends.Estimate)
	if c.IsSet("gpu") && !forAnother {
		h.GPU = c.String("gpu")
	}
	if backend == backends.Sim {
		h.Arch, err = parseArch("arch", c.String("arch"))
	}
	return h, err
}

func parseArch(flag, word string) (int, error) {
	arch, err := strconv.Atoi(strings.TrimPrefix(word, "sm_"))
	if err != nil || arch <= 0 {
		return 0, blame.User(fmt.Errorf("--%s %.20s: give an architecture such as sm_86", flag, word))
	}
	return arch, nil
}

func memoryLimit(c *cli.Context) (uint64, error) {
	if !c.IsSet("memory") {
		return tables.DefaultMemory(), nil
	}
	bytes, err := humanize.ParseBytes(c.String("memory"))
	if err != nil || bytes == 0 {
		return 0, blame.User(fmt.Errorf("--memory %.40s: give a size such as 500MiB or 4GiB", c.String("memory")))
	}
	return bytes, nil
}

func tableOptions(c *cli.Context, console *output.Console) (tables.Options, error) {
	memory, err := memoryLimit(c)
	options := tables.Options{Memory: memory, Threads: c.Int("threads"), Note: console.Note, Progress: console.Building}
	return options, err
}

// clusterOptions gives nil without --cluster.
func clusterOptions(c *cli.Context, console *output.Console) (*cluster.Options, error) {
	if !c.IsSet("cluster") {
		flag := firstSet(c, "cluster-creds", "cluster-ca", "cluster-cert", "cluster-key", "cluster-unit")
		if flag != "" {
			return nil, fmt.Errorf("--%s needs --cluster", flag)
		}
		return nil, nil
	}
	switch {
	case c.String("cluster") == "":
		return nil, errors.New("give the server with --cluster nats://HOST:PORT")
	case c.IsSet("cluster-cert") != c.IsSet("cluster-key"):
		return nil, errors.New("--cluster-cert and --cluster-key go together")
	case c.Duration("cluster-unit") < 0:
		return nil, errors.New("--cluster-unit is negative")
	}
	return &cluster.Options{
		URL:         c.String("cluster"),
		UnitTime:    c.Duration("cluster-unit"),
		User:        os.Getenv("BPIDA_CLUSTER_USER"),
		Password:    os.Getenv("BPIDA_CLUSTER_PASSWORD"),
		Token:       os.Getenv("BPIDA_CLUSTER_TOKEN"),
		Credentials: c.String("cluster-creds"),
		CA:          c.String("cluster-ca"),
		Certificate: c.String("cluster-cert"),
		Key:         c.String("cluster-key"),
		Progress:    console.Workers,
	}, nil
}

// openHardware is for the commands that run kernels themselves.
func openHardware(
	c *cli.Context, backend string, algorithm search.Algorithm, subject backends.Subject, console *output.Console,
) (*backends.Hardware, error) {
	chosen, err := chosenHardware(c, backend)
	if err != nil {
		return nil, err
	}
	chosen.Algorithm = algorithm
	return backends.OpenFor(c.Context, backends.Choice(chosen), subject, console.Note)
}
