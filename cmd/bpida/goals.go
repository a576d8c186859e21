package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/blame"
)

// goalFlags are the flags for moves, and those for goals.
func goalFlags() []cli.Flag {
	const goal = "blank-first, blank-last, snail, moves, or a `BOARD` in quotes, where ? is any piece"
	return append(moveFlags(),
		textFlag("goal", goal, "the description's; blank-first for tiles-WxH"),
		fileFlag("goals", "a `FILE` with a goal on each line, or KPuzzle patterns; any of them will do"),
	)
}

// askedGoals reads --goal and --goals. note may be nil.
func askedGoals(c *cli.Context, note func(string)) (notation.Goals, error) {
	if note == nil {
		note = func(text string) { fmt.Fprintln(c.App.ErrWriter, "bpida:", text) }
	}
	style := notation.Style(c.String("moves"))
	goals := notation.Goals{Text: c.String("goal"), Scrambles: c.Bool("scrambles"), Style: style, Note: note}
	if info, err := os.Stat(goals.Text); err == nil && !info.IsDir() && strings.ContainsAny(goals.Text, "./") {
		return goals, blame.User(fmt.Errorf("--goal %s: that is a file, which --goals reads", goals.Text))
	}
	if !c.IsSet("goals") {
		return goals, nil
	}
	err := goals.ReadFile(c.String("goals"))
	return goals, blame.User(err)
}

// askedPuzzle is a description's puzzle with the goals of the flags.
func askedPuzzle(c *cli.Context, d *domains.Description) (*model.Puzzle, error) {
	goals, err := askedGoals(c, nil)
	if err != nil {
		return nil, err
	}
	asked, err := goals.Apply(&d.Puzzle)
	return asked, blame.User(err)
}

// aimedAt gives what a solver takes for an asked puzzle: the description with its targets, or else its one goal.
func aimedAt(d *domains.Description, asked *model.Puzzle) (*domains.Description, model.State, error) {
	if asked.Targets == nil {
		return d, asked.Goal, nil
	}
	d, err := d.WithTargets(asked.Targets)
	return d, nil, blame.User(err)
}

// servedBy lists the descriptions of the kernels that a description's goals need.
func servedBy(d *domains.Description) ([]*domains.Description, error) {
	aims, err := d.Aims()
	return domains.Served(aims), blame.User(err)
}
