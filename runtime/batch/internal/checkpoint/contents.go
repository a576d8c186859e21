package checkpoint

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/search"
)

// Settings are what a run must share with the one that it resumes.
type Settings struct {
	// Boards is a hash of every board with its puzzle and goal.
	Boards    string `json:"boards"`
	Heuristic string `json:"heuristic"`
	Prune     string `json:"prune"`
	All       bool   `json:"all"`
	// Listing is the flag that limits the list of solutions, if there is one.
	Listing string `json:"listing,omitzero"`
}

func (s Settings) differ(saved Settings) error {
	switch {
	case s.Boards != saved.Boards:
		return errors.New("it is of other boards, or of another puzzle or goal")
	case fit.Standard(s.Heuristic) != fit.Standard(saved.Heuristic):
		return fmt.Errorf("it was made with --heuristic %.64s", saved.Heuristic)
	case s.Prune != saved.Prune:
		return fmt.Errorf("it was made with --prune %.64s", saved.Prune)
	case s.All != saved.All:
		return fmt.Errorf("it was made with --all=%t", saved.All)
	case s.Listing != saved.Listing:
		return fmt.Errorf("it was made with %.64s", cmp.Or(saved.Listing, "no limit on the solutions listed"))
	}
	return nil
}

// Finished is the answer to a board that needs no more search. Moves have the operators' names.
type Finished struct {
	Index      int                `json:"index"`
	Solved     bool               `json:"solved"`
	Invalid    bool               `json:"invalid,omitzero"`
	Cost       int                `json:"cost"`
	Moves      []string           `json:"moves"`
	Solutions  uint64             `json:"solutions,omitzero"`
	All        [][]string         `json:"all,omitzero"`
	Iterations []search.Iteration `json:"iterations"`
	Heuristic  string             `json:"heuristic"`
	Backend    string             `json:"backend"`
	Hardware   string             `json:"hardware"`
	Simulated  *search.Simulated  `json:"device,omitzero"`
	Elapsed    time.Duration      `json:"nanoseconds"`
}

// Key names the search of a board for one of its goals, with one heuristic.
type Key struct {
	Index     int    `json:"index"`
	Goal      int    `json:"goal,omitzero"`
	Heuristic string `json:"heuristic"`
}

func (a Key) compare(b Key) int {
	return cmp.Or(a.Index-b.Index, a.Goal-b.Goal, strings.Compare(a.Heuristic, b.Heuristic))
}

// Unfinished is what a file says of a search that is under way, beside its snapshot.
type Unfinished struct {
	Key
	// Several is set if the board has other goals too.
	Several bool `json:"several_goals,omitzero"`
	// Generated and Remaining are from the search's last progress. A snapshot shows them only to its kernel.
	Generated uint64        `json:"generated,omitzero"`
	Remaining time.Duration `json:"nanoseconds_left,omitzero"`
}

// Snapshot is a search that is under way.
type Snapshot struct {
	Unfinished
	Data []byte
}

// Head is zero for a snapshot that cannot be read.
func (s *Snapshot) Head() wire.Head {
	in := wire.Unseal(s.Data)
	if head := in.Head(); in.Err == nil {
		return head
	}
	return wire.Head{}
}

// header says which run a file is of.
type header struct {
	Settings Settings `json:"settings"`
	Run      string   `json:"run"`
	// Boards counts them. Files of version 1 do not say.
	Boards int `json:"boards,omitzero"`
}

// contents is what a file holds.
type contents struct {
	header
	// finished is gzip members, so that a save compresses only what is new.
	finished  []byte
	snapshots map[Key]Snapshot
}

// bytes is about the size of a file that holds nothing else.
func (c *contents) bytes() int64 {
	const recordLine = 128
	size := recordLine*(2+len(c.snapshots)) + len(c.finished)
	for _, snapshot := range c.snapshots {
		size += len(snapshot.Data)
	}
	return int64(size)
}

// pack gives a gzip member that has a line for each board.
func pack(boards []Finished) (packed []byte, err error) {
	if len(boards) == 0 {
		return nil, nil
	}
	out := new(bytes.Buffer)
	packer, _ := gzip.NewWriterLevel(out, gzip.BestSpeed) // The level is valid.
	for _, f := range boards {
		err = errors.Join(err, json.NewEncoder(packer).Encode(f))
	}
	err = errors.Join(err, packer.Close())
	return out.Bytes(), err
}

// unpack gives the line of each board, by its index.
func unpack(packed []byte) (map[int]json.RawMessage, error) {
	lines := map[int]json.RawMessage{}
	if len(packed) == 0 {
		return lines, nil
	}
	text, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, errDamaged
	}
	for in := json.NewDecoder(text); in.More(); {
		var line json.RawMessage
		var f Finished
		if in.Decode(&line) != nil || json.Unmarshal(line, &f) != nil {
			return nil, errDamaged
		}
		lines[f.Index] = line
	}
	return lines, nil
}
