package goals_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/runtime/goals"
	"github.com/bpida/bpida/runtime/search"
)

// One kernel serves both goals, as a half turn of the board takes the blank's cell in one to that in the other.
func Example() {
	puzzle := tiles3x3.Kernel().Puzzle
	puzzle.Targets = []model.Target{
		puzzle.Exactly(model.State{0, 1, 2, 3, 4, 5, 6, 7, 8}),
		puzzle.Exactly(model.State{1, 2, 3, 4, 5, 6, 7, 8, 0}),
	}
	solver := goals.New(&puzzle, tiles3x3.Kernel())
	result, err := solver.Solve(context.Background(), model.State{1, 2, 3, 0, 4, 6, 7, 5, 8}, search.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Moves)
	// Output: [R D R]
}
