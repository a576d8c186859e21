package protocol

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"
)

func someNodes(k *kernel.Kernel, count int) (nodes []backend.Node) {
	nodes = []backend.Node{backend.Start(k, k.Puzzle.Goal)}
	for len(nodes) < count {
		nodes = nodes[0].Expand(k, 99, new(backend.Tally), nodes[1:])
	}
	return nodes[:count]
}

func TestOnlyAWholeReportFromOneAttemptCounts(t *testing.T) {
	first := Paginate(7, []byte("abcde"), 2)
	second := Paginate(7, []byte("vwxyz"), 2)
	pages := Binder{}
	var got []string
	for _, message := range [][]byte{first[0], first[0], second[2], first[1], first[1], second[0], second[1]} {
		p, err := DecodePage(message)
		testkit.Check(t, err)
		got = append(got, string(pages.Add(p)))
	}
	if want := []string{"", "", "", "", "", "", "vwxyz"}; !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
}

func TestNodesThatNoSearchMakesAreRefused(t *testing.T) {
	k := tiles4x4.Kernel()
	for want, spoil := range map[string]func(*backend.Node){
		"":             func(*backend.Node) {},
		"not a state":  func(n *backend.Node) { n.Cells[15] = 200 },
		"not a state ": func(n *backend.Node) { n.Phase = len(k.Automaton.Phases) - 1 },
		"past the":     func(n *backend.Node) { n.G = 99 },
		"out of range": func(n *backend.Node) { n.G = 100 },
	} {
		nodes := someNodes(k, 2)
		spoil(&nodes[1])
		sent := &Unit{Task: Task{Bound: 99, Lists: [][]backend.Node{nodes}}}
		_, err := DecodeUnit(sent.Encode(k), wire.NewNodes(k))
		if (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzMessages(f *testing.F) {
	k := tiles4x4.Kernel()
	nodes := wire.NewNodes(k)
	known := &Unit{Task: Task{Bound: 99, Lists: [][]backend.Node{someNodes(k, 3)}}}
	known.Errands = []*backend.Errand{{Start: k.Puzzle.Goal}}
	answer := &Report{Entries: []Entry{{Left: known.Lists[0]}}}
	answer.Deliveries = []*backend.Delivery{{Listed: [][]string{{"U"}}}}
	for _, sealed := range [][]byte{known.Encode(k), answer.Encode(k), Paginate(1, []byte("text"), 9)[0]} {
		f.Add(sealed[:len(sealed)-crc32.Size])
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		sum := crc32.Checksum(content, crc32.MakeTable(crc32.Castagnoli))
		sealed := binary.LittleEndian.AppendUint32(slices.Clone(content), sum)
		var accepted []backend.Node
		if got, err := DecodeUnit(sealed, nodes); err == nil {
			accepted = slices.Concat(got.Lists...)
			for _, e := range got.Errands {
				accepted = append(accepted, backend.Node{Cells: e.Start})
			}
		}
		if got, err := DecodeReport(sealed, nodes, known); err == nil {
			accepted = append(accepted, got.Entries[0].Left...)
		}
		if p, err := DecodePage(sealed); err == nil && p.number >= p.count {
			t.Errorf("page %d of %d", p.number, p.count)
		}
		for _, n := range accepted {
			testkit.Check(t, k.Puzzle.Check(n.Cells))
		}
	})
}
