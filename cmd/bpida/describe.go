package main

import "github.com/urfave/cli/v2"

func describeCommand() *cli.Command {
	return &cli.Command{
		Name: "describe", ArgsUsage: "DOMAIN",
		Usage:       "print a description as TOML, ready to edit",
		Description: "bpida describe tiles-4x4 > mine.toml, edit it, then use mine.toml as a DOMAIN.",
		Flags: []cli.Flag{
			switchFlag("tables", "write out the tables of distance and gap heuristics"),
		},
		Action: func(c *cli.Context) error {
			description, err := domainArgument(c)
			if err != nil {
				return err
			}
			if c.Bool("tables") {
				description = description.WithTables()
			}
			_, err = c.App.Writer.Write(description.TOML())
			return err
		},
	}
}
