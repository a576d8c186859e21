package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/player"
)

// openPage gives nil without --html.
func openPage(c *cli.Context) (*player.Page, error) {
	if !c.IsSet("html") {
		return nil, nil
	}
	run := player.Run{Inputs: c.Args().Slice(), Stdin: c.App.Reader, Stdout: c.App.Writer, Note: newConsole(c).Note}
	run.Style = notation.Style(c.String("moves"))
	run.Files = []string{c.String("domain"), c.String("goals"), c.String("checkpoint")}
	return player.Create(c.String("html"), run)
}

// closePage writes the page, however the run ended, and gives the command's error.
func closePage(page *player.Page, ending error) error {
	if finished(ending) {
		return cmp.Or(page.Write(nil), ending)
	}
	return cmp.Or(page.Write(ending), ending)
}
