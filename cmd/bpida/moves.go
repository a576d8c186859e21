package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/blame"
)

func moveFlags() []cli.Flag {
	const (
		only   = "solve with these `MOVES` only, such as U,R,F2; a base move brings its powers"
		metric = "what one move is: the `NAME` half or quarter for turns, single-tile or multi-tile for slides"
	)
	return []cli.Flag{textFlag("only", only, "all"), textFlag("metric", metric, "the description's")}
}

// loadDomain loads a description, with the moves that the flags ask for.
func loadDomain(c *cli.Context, name string) (*domains.Description, error) {
	d, err := domains.Load(name)
	if err != nil {
		return nil, blame.User(err)
	}
	for _, note := range d.Notes() {
		fmt.Fprintln(c.App.ErrWriter, "bpida:", note)
	}
	return withMoves(c, d)
}

// withMoves applies --metric, and then --only.
func withMoves(c *cli.Context, d *domains.Description) (_ *domains.Description, err error) {
	if c.IsSet("metric") {
		d, err = d.WithMetric(c.String("metric"))
		if err != nil {
			return nil, blame.User(fmt.Errorf("--metric: %w", err))
		}
	}
	if c.IsSet("only") {
		d, err = d.WithOnly(listedMoves(c.String("only"))...)
		if err != nil {
			return nil, blame.User(fmt.Errorf("--only: %w", err))
		}
	}
	return d, nil
}

// listedMoves reads U,R, or the same as the group that they generate: <U,R>.
func listedMoves(list string) []string {
	if strings.HasPrefix(list, "<") && strings.HasSuffix(list, ">") {
		list = list[1 : len(list)-1]
	}
	return strings.Fields(strings.ReplaceAll(list, ",", " "))
}
