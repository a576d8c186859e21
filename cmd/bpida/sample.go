package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/boards"
	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
)

// sample is a puzzle and some solvable boards, held in memory to be measured on.
type sample struct {
	// description has kernels that serve the goal of puzzle.
	description *domains.Description
	puzzle      model.Puzzle
	starts      []model.State
}

// readSample reads the boards of some files. Without a description it takes the square that fits the first.
func readSample(c *cli.Context, d *domains.Description, files []string) (s sample, err error) {
	input, err := boards.Open(files, c.App.Reader)
	if err != nil {
		return s, usage(err)
	}
	read := boards.State
	if c.Bool("scrambles") {
		read = boards.Scrambled
	}
	var verdict func(model.State) model.Verdict
	for board, err := range input {
		if err == nil && d == nil {
			side := int(math.Sqrt(float64(len(board.Words))))
			d, err = domains.Tiles(side, side)
		}
		if err == nil && verdict == nil {
			if s.description, s.puzzle, err = forGoal(d, c.String("goal")); err == nil {
				verdict = s.puzzle.Solvability()
			}
		}
		if err = errors.Join(err, board.Err); err != nil {
			return s, usage(err)
		}
		start, err := read(board.Words, &s.puzzle)
		if err == nil && verdict(start) == model.Unsolvable {
			err = errors.New("the board is unsolvable, so there is nothing to measure")
		}
		if err != nil {
			return s, usage(fmt.Errorf("%s: %w", board.Place, err))
		}
		s.starts = append(s.starts, start)
	}
	if s.starts == nil {
		return s, usage(errors.New("the input has no board"))
	}
	return s, nil
}

// randomSample has so many seeded boards: shuffled, or a walk away from the goal.
func randomSample(c *cli.Context, d *domains.Description, count, walk int) (s sample, err error) {
	if s.description, s.puzzle, err = forGoal(d, c.String("goal")); err != nil {
		return s, usage(err)
	}
	random := rand.New(rand.NewPCG(c.Uint64("seed"), 0))
	for ; walk > 0 && len(s.starts) < count; s.starts = append(s.starts, s.puzzle.Walk(s.puzzle.Goal, walk, random)) {
	}
	for start := range s.puzzle.RandomStates(random) {
		if len(s.starts) == count {
			break
		}
		s.starts = append(s.starts, start)
	}
	return s, nil
}
