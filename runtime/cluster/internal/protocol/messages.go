// Package protocol has the messages between a coordinator and its workers, and the rules that both go by.
package protocol

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/bpida/bpida/runtime/tables"
)

// Version changes with the meaning of any message. Refusals are plain text in every version.
const Version = 2

// Puzzle is all that a worker is told of a search: data, and never code.
type Puzzle struct {
	Description string         `json:"description"`
	Heuristic   string         `json:"heuristic"`
	Pruning     tables.Pruning `json:"pruning"`
	// Digest lets a worker check that it would search the same tree.
	Digest []byte `json:"digest"`
	// Slice is how long a worker keeps at a unit, and Patience how long it may be silent.
	Slice    time.Duration `json:"slice"`
	Patience time.Duration `json:"patience"`
}

// Encode gives gzipped JSON.
func (p Puzzle) Encode() ([]byte, error) {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	if err := json.NewEncoder(packer).Encode(p); err != nil {
		return nil, err
	}
	err := packer.Close()
	return packed.Bytes(), err
}

// DecodePuzzle undoes [Puzzle.Encode].
func DecodePuzzle(data []byte) (p Puzzle, err error) {
	const mostBytes = 16 << 20
	text, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return p, err
	}
	if err := json.NewDecoder(io.LimitReader(text, mostBytes)).Decode(&p); err != nil {
		return p, err
	}
	if p.Pruning < 0 || p.Pruning > tables.KeepAll || p.Slice <= 0 || p.Patience < time.Millisecond {
		return p, errors.New("its settings are out of range")
	}
	return p, nil
}

// Order asks workers to end some units: to drop them, or to hand back the rest.
type Order struct {
	Drop   []uint64 `json:"drop,omitzero"`
	Recall []uint64 `json:"recall,omitzero"`
}

// State is how far a worker is with a stream's searches.
type State int

// The states.
const (
	Preparing State = iota
	Ready
	Refused
	Gone
)

// Status is what a worker says of itself, every second. It serves the user and the sizing of units.
// No count depends on it.
type Status struct {
	Worker  string  `json:"worker"`
	Host    string  `json:"host"`
	State   State   `json:"state"`
	Threads int     `json:"threads"`
	Memory  uint64  `json:"memory"`
	Rate    float64 `json:"rate"`
	// Reason is why it has refused. Trouble is why the server does not store its report.
	Reason  string `json:"reason,omitzero"`
	Trouble string `json:"trouble,omitzero"`
}
