// Package generated holds ready solvers for the common boards, one package each.
package generated

//go:generate go run -tags bootstrap ../cmd/bpida gen tiles-3x3 --out tiles3x3
//go:generate go run -tags bootstrap ../cmd/bpida gen tiles-4x4 --out tiles4x4
//go:generate go run -tags bootstrap ../cmd/bpida gen tiles-5x5 --out tiles5x5
//go:generate go run -tags bootstrap ../cmd/bpida gen tiles-4x4 --heuristic pdb --out tiles4x4pdb
//go:generate go run -tags bootstrap ../cmd/bpida gen tiles-4x4 --heuristic pdb-large --out tiles4x4pdblarge
//go:generate go run -tags bootstrap ../cmd/bpida gen tiles-4x4 --heuristic fit-256MiB --out tiles4x4fit
//go:generate go run -tags bootstrap ../cmd/bpida gen tiles-5x5 --heuristic pdb-small --out tiles5x5pdbsmall
//go:generate go run -tags bootstrap ../cmd/bpida gen tiles-5x5 --heuristic pdb --out tiles5x5pdb

//go:generate make --silent -C .. ptx
