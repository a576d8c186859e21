package cluster_test

import (
	"context"
	"fmt"
	"os"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/runtime/cluster"
)

// This solves a board on a cluster if EXAMPLE_CLUSTER_URL names its server, and on this machine otherwise.
// The other machines run "bpida worker", or call [Cluster.Work].
func Example() {
	ctx := context.Background()
	var options tiles3x3.Options
	if url := os.Getenv("EXAMPLE_CLUSTER_URL"); url != "" {
		// Workers generate their own kernels from the puzzle's description.
		description, err := domains.Load("tiles-3x3")
		if err != nil {
			fmt.Println(err)
			return
		}
		machines, err := cluster.Dial(ctx, cluster.Options{URL: url})
		if err != nil {
			fmt.Println(err)
			return
		}
		defer machines.Close()
		options.Backend = machines.Backend(description.WithoutNotation().TOML())
	}

	start := tiles3x3.State{8, 0, 6, 5, 4, 7, 2, 3, 1}
	result, err := tiles3x3.Solve(ctx, start, options)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("cost", result.Cost)
	// Output: cost 31
}
