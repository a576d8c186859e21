package beam

import (
	"unsafe"

	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

// head is what a node has besides its pieces.
type head struct {
	key   uint64
	score int32
	// astray counts the pieces that are not where they may end.
	astray uint16
	// barred is the slot of the move that would undo the last.
	barred uint8
}

const headWords = int(unsafe.Sizeof(head{}) / 8)

// level is the nodes at one depth. A node is its head, the piece in each cell, and the cell of each piece.
// Each thread fills a stretch of its own, and the nodes are numbered through all of those in turn.
type level struct {
	words     []uint64
	stride    int
	stretches []stretch
	count     int
}

// stretch is the nodes [first, end) of a level's room, or of its numbering.
type stretch struct{ first, end int }

func (b *board) nodeWords() int { return headWords + (b.cells+b.pieces+7)/8 }

func (b *board) newLevel(arena *pages.Arena, width int) level {
	return level{words: pages.Make[uint64](arena, width*b.nodeWords()), stride: b.nodeWords()}
}

// node is the words of one.
type node []uint64

func (l *level) node(room int) node { return l.words[room*l.stride:][:l.stride] }

func (n node) head() *head { return (*head)(unsafe.Pointer(&n[0])) }

// piecesOf gives the piece in each cell, and the cell of each piece. Of identical pieces it has any one's.
func (b *board) piecesOf(n node) (cells, places []uint8) {
	bytes := unsafe.Slice((*uint8)(unsafe.Pointer(&n[headWords])), b.cells+b.pieces)
	return bytes[:b.cells], bytes[b.cells:]
}

// each yields the nodes that have some numbers.
func (l *level) each(numbers stretch) func(yield func(int, node) bool) {
	return func(yield func(int, node) bool) {
		passed := 0
		for _, s := range l.stretches {
			first := max(numbers.first, passed)
			end := min(numbers.end, passed+s.end-s.first)
			for number := first; number < end; number++ {
				if !yield(number, l.node(s.first+number-passed)) {
					return
				}
			}
			passed += s.end - s.first
		}
	}
}
