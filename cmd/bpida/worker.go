package main

import (
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/gen/jit"
	"github.com/bpida/bpida/internal/blame"
)

func workerCommand() *cli.Command {
	const idle = "end once there has been no run to serve for this `TIME`"
	idleExit := &cli.DurationFlag{Name: "idle-exit", Usage: idle, DefaultText: "never"}
	return &cli.Command{
		Name:  "worker",
		Usage: "lend this machine to the searches of a cluster",
		Description: `   nats-server -js -a 127.0.0.1
   bpida worker --cluster nats://127.0.0.1:4222
   bpida solve --cluster nats://127.0.0.1:4222 boards.txt

A worker runs until it is interrupted, or until --idle-exit. BPIDA_CLUSTER_TOKEN, or
BPIDA_CLUSTER_USER and BPIDA_CLUSTER_PASSWORD, keep a secret off the command line.`,
		Flags:  slices.Concat(clusterFlags(), []cli.Flag{idleExit, memoryFlag()}, hardwareFlags()),
		Action: work,
	}
}

func work(c *cli.Context) error {
	if c.Args().Present() {
		return blame.User(errors.New("worker takes no arguments; give the server with --cluster"))
	}
	console := newConsole(c)
	defer console.Close()
	options, err := solverOptions(c, console)
	if err != nil {
		return err
	}
	return jit.Work(c.Context, options)
}
