package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/kernels"
)

func describeCommand() *cli.Command {
	return &cli.Command{
		Name: "describe", ArgsUsage: "DOMAIN",
		Usage:       "print a description as TOML, ready to edit",
		Description: "bpida describe tiles-4x4 > mine.toml, edit it, then use mine.toml as a DOMAIN.",
		Flags: append(goalFlags(),
			switchFlag("tables", "write out the tables of distance and gap heuristics"),
			textFlag("heuristic", "also write out what is chosen for a `NAME` such as fit-4GiB", ""),
		),
		Action: func(c *cli.Context) error {
			description, err := domainArgument(c)
			if err != nil {
				return err
			}
			description, err = withAskedGoals(c, description)
			if err != nil {
				return err
			}
			description, _, err = kernels.Resolve(description, unlessAuto(c, "heuristic"))
			if err != nil {
				return blame.User(err)
			}
			if c.Bool("tables") {
				description = description.WithTables()
			}
			for _, note := range description.Notes() {
				fmt.Fprintln(c.App.Writer, "#", note)
			}
			_, err = c.App.Writer.Write(description.TOML())
			return err
		},
	}
}

func withAskedGoals(c *cli.Context, d *domains.Description) (*domains.Description, error) {
	if firstSet(c, "goal", "goals") == "" {
		return d, nil
	}
	asked, err := askedPuzzle(c, d)
	if err != nil {
		return nil, err
	}
	d, goal, err := aimedAt(d, asked)
	if goal != nil {
		d, err = d.WithGoal(goal)
	}
	return d, blame.User(err)
}
