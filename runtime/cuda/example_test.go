package cuda_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/runtime/cuda"
)

// This solves a board on the CPU, and on any GPUs too if that takes long.
func Example() {
	hardware := cuda.NewAuto(nil, cuda.Options{}, func(note string) { log.Println(note) })
	defer hardware.Close()

	start := tiles3x3.State{8, 0, 6, 5, 4, 7, 2, 3, 1}
	result, err := tiles3x3.Solve(context.Background(), start, tiles3x3.Options{Backend: hardware})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("cost", result.Cost)
	// Output: cost 31
}
