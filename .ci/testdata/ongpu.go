// A user's program, which .ci/install builds in a module of its own.
package main

import (
	"context"
	"fmt"
	"log"

	"example.com/user/eight"
	"github.com/bpida/bpida/runtime/cuda"
)

func main() {
	hardware := cuda.NewAuto(nil, cuda.Options{}, func(note string) { log.Print(note) })
	defer hardware.Close()
	start := eight.State{8, 0, 6, 5, 4, 7, 2, 3, 1}
	result, err := eight.Solve(context.Background(), start, eight.Options{Backend: hardware})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, "moves on", result.Backend)
}
