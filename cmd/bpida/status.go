package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/status"
	"github.com/bpida/bpida/runtime/batch"
)

func statusCommand() *cli.Command {
	return &cli.Command{
		Name: "status", ArgsUsage: "CHECKPOINT",
		Usage:       "say which boards of a checkpoint are finished, and how far the rest are",
		Description: "It only reads the file, so the run may go on meanwhile.",
		Flags:       []cli.Flag{switchFlag("json", "print a line of JSON for each board")},
		Action:      showStatus,
	}
}

func showStatus(c *cli.Context) error {
	if c.NArg() != 1 {
		return blame.User(errors.New("give one checkpoint's file: bpida status FILE"))
	}
	standing, err := batch.Inspect(c.Context, c.Args().First())
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return status.WriteJSON(c.App.Writer, standing)
	}
	return status.WriteText(c.App.Writer, standing)
}
