package jit

import (
	"context"
	"errors"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/cluster"
	"github.com/bpida/bpida/runtime/kernel"
)

// Work lends this machine to the searches of the options' Cluster, until ctx ends. It generates a kernel
// for each puzzle that it is told of. Only the options about hardware, memory, kernels, notes
// and idleness apply.
func Work(ctx context.Context, options Options) (err error) {
	if options.Cluster == nil {
		return blame.User(errors.New("give the server with --cluster nats://HOST:PORT"))
	}
	local := options
	local.Cluster = nil
	s, err := Open(nil, local)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()

	options.fillIn()
	connection, err := dial(ctx, &options, "")
	if err != nil {
		return err
	}
	defer connection.Close()
	return connection.Work(ctx, cluster.Worker{
		Backend:   s.hardware.Search,
		Algorithm: s.hardware.Algorithm,
		Tables:    options.tables(),
		IdleExit:  options.IdleExit,
		Kernel: func(ctx context.Context, description []byte, heuristic string) (*kernel.Kernel, error) {
			d, err := domains.Parse("the coordinator's description", description)
			if err != nil {
				return nil, err
			}
			d, heuristic, err = kernels.Resolve(d, heuristic)
			if err != nil {
				return nil, err
			}
			return s.kernel(ctx, d, heuristic)
		},
	})
}
