package kernel

// Boards is a second way for a CPU kernel to hold the nodes of a large sliding puzzle: whole, with a byte for
// each cell. A run has to pack every word of a node for each move, and a board is copied only for a child that is kept.
//
// A variant with at least BoardLanes lanes searches boards when its Expand is called with a Budget. Its out is then
// a stack of Size records, with room for To[0]. It expands about Budget nodes, or fewer if the room falls below
// BoardRoom records, takes those off the Budget, and leaves the new Size.
//
// A record is Bytes bytes of cells, and then a word with the node's slack and the Key of its phase. The tile that
// slid last is in the blank's cell, where it came from, and the cell that it went to may hold anything.
type Boards struct {
	// Codes has the byte of each tile.
	Codes []uint8
	Bytes int
	// Keys has the bits that stand for each phase.
	Keys []uint32
}

const (
	// BoardLanes is the narrowest vector whose kernels search [Boards].
	BoardLanes = 8
	// BoardRoom is the most records that such a kernel adds in one round and on its return.
	BoardRoom = 1024
	// A record's word has its slack in BoardSlackBits bits from BoardSlackShift on, and its key above those.
	BoardSlackShift, BoardSlackBits = 16, 7
)
