package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/blame"
)

// sample is a puzzle and some solvable boards, held in memory to be measured on.
type sample struct {
	description *domains.Description
	// puzzle is the description's, with the boards' goal.
	puzzle *model.Puzzle
	starts []model.State

	// stated is the goal that the first board states, if any.
	stated  string
	verdict func(model.State) model.Verdict
}

// readSample reads the boards of some files. Without a description it takes the shape of the first.
func readSample(c *cli.Context, d *domains.Description, files []string, console *output.Console) (sample, error) {
	s := sample{description: d}
	var given *model.Puzzle
	if d != nil {
		given = &d.Puzzle
	}
	input, err := openInput(c, files, given, console)
	if err != nil {
		return s, err
	}
	for board, err := range input {
		if err != nil {
			return s, blame.User(err)
		}
		if err := s.add(c, board); err != nil {
			return s, blame.User(fmt.Errorf("%s: %w", board.Place, err))
		}
	}
	if s.starts == nil {
		return s, errNoBoard
	}
	return s, nil
}

func (s *sample) add(c *cli.Context, board notation.Board) error {
	if board.Err != nil {
		return board.Err
	}
	if s.puzzle == nil {
		if err := s.fit(c, board); err != nil {
			return err
		}
	}
	start, err := board.Start(s.puzzle)
	switch {
	case err != nil:
		return err
	case board.Goal != s.stated:
		return errors.New("boards that are measured together must have one goal")
	case s.verdict(start) == model.Unsolvable:
		return errors.New("the board is unsolvable, so there is nothing to measure")
	}
	s.starts = append(s.starts, start)
	return nil
}

// fit takes the puzzle from the first board, as far as the description and the goal leave it open.
func (s *sample) fit(c *cli.Context, board notation.Board) (err error) {
	s.description, err = orTiles(c, s.description, board)
	if err != nil {
		return err
	}
	goals, err := askedGoals(c, nil)
	if err == nil {
		goals, err = goals.For(board, &s.description.Puzzle)
	}
	if err != nil {
		return err
	}
	s.puzzle, err = goals.Apply(&s.description.Puzzle)
	if err != nil {
		return err
	}
	s.stated = board.Goal
	s.verdict = s.puzzle.Solvability()
	return nil
}
