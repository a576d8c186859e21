// Package parallel shares the work of building a table among threads.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Chunks gives each thread a worker, and calls those on chunks of the numbers below count, until ctx ends.
func Chunks(ctx context.Context, threads, count, chunk int, newWorker func() func(first, end int)) error {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(max(threads, 1), (count+chunk-1)/chunk) {
		group.Go(func() {
			work := newWorker()
			for ctx.Err() == nil {
				first := int(next.Add(int64(chunk))) - chunk
				if first >= count {
					return
				}
				work(first, min(first+chunk, count))
			}
		})
	}
	group.Wait()
	return ctx.Err()
}
