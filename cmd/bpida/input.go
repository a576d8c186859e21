package main

import (
	"errors"
	"iter"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
)

var errNoBoard = blame.User(errors.New("the input has no board"))

func inputFlags() []cli.Flag {
	const layouts = "how boards lie in a file: a line each, that after an index or before a length, " +
		"grids, or as Burns's"
	return append(goalFlags(),
		choiceFlag("format", layouts, backends.Words(notation.Formats())...),
		switchFlag("scrambles", "read each line as moves applied to the goal"),
	)
}

// openInput gives the boards of some files. The puzzle is nil if they are tiles of any shape.
func openInput(
	c *cli.Context, files []string, p *model.Puzzle, console *output.Console,
) (iter.Seq2[notation.Board, error], error) {
	if c.Bool("scrambles") && p == nil {
		return nil, blame.User(errors.New("--scrambles needs --domain"))
	}
	input, err := notation.Open(files, c.App.Reader, notation.Options{
		Format:    notation.Format(c.String("format")),
		Puzzle:    p,
		Scrambles: c.Bool("scrambles"),
		Style:     notation.Style(c.String("moves")),
		Note:      console.Note,

		Arguments:   true,
		GoalAssumed: goalAssumed(c, p),
	})
	return input, blame.User(err)
}

// goalAssumed reports whether boards are built-in tiles for which no goal was named. A file states its own.
func goalAssumed(c *cli.Context, p *model.Puzzle) bool {
	if c.String("goal") != "" || c.IsSet("goals") {
		return false
	}
	return p == nil || p.Sliding() && (c.String("domain") == p.Name || c.Args().First() == p.Name)
}

// orTiles is a description, or where that is nil, the sliding puzzle in the shape of a board.
func orTiles(c *cli.Context, d *domains.Description, board notation.Board) (*domains.Description, error) {
	if d != nil {
		return d, nil
	}
	width, height, err := board.Shape()
	if err != nil {
		return nil, err
	}
	d, err = domains.Tiles(width, height)
	if err != nil {
		return nil, err
	}
	return withMoves(c, d)
}
