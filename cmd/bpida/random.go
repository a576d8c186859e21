package main

import (
	"bufio"
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/domains/model"
)

func randomCommand() *cli.Command {
	const walk = "make `N` random moves from the goal, for easier boards"
	return &cli.Command{
		Name: "random", ArgsUsage: "DOMAIN",
		Usage:       "print random solvable boards, one a line",
		Description: "Boards are uniform among the solvable ones. The same seed gives the same boards.",
		Flags: append(goalFlags(),
			numberFlag("count", "print `N` boards", 1, 0, math.MaxInt32),
			&cli.Uint64Flag{Name: "seed", Usage: "the `SEED`", DefaultText: "a new one each time"},
			optionalNumberFlag("walk", walk, "shuffle", 0, 1_000_000),
		),
		Action: printRandom,
	}
}

func printRandom(c *cli.Context) error {
	description, err := domainArgument(c)
	if err != nil {
		return err
	}
	puzzle, err := askedPuzzle(c, description)
	if err != nil {
		return err
	}
	seed := rand.Uint64()
	if c.IsSet("seed") {
		seed = c.Uint64("seed")
	}
	out := bufio.NewWriter(c.App.Writer)
	for board := range randomBoards(c, puzzle, seed, c.Int("count")) {
		if _, err := fmt.Fprintln(out, puzzle.Format(board)); err != nil || c.Err() != nil {
			break
		}
	}
	return cmp.Or(out.Flush(), c.Err())
}

// randomBoards yields so many: shuffled, or with --walk some moves away from the goal.
func randomBoards(c *cli.Context, p *model.Puzzle, seed uint64, count int) iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		random := rand.New(rand.NewPCG(seed, 0))
		shuffled, stop := iter.Pull(p.RandomStates(random))
		defer stop()
		for range count {
			var board model.State
			if c.IsSet("walk") {
				board = p.Walk(p.AnySolved(), c.Int("walk"), random)
			} else {
				board, _ = shuffled()
			}
			if !yield(board) {
				return
			}
		}
	}
}
