package model

// Classes is a pattern in which the pieces of a class cannot be told apart. In each orbit, the pieces that are
// not listed make one more class, without twists. An entry counts moves, each as the cheapest.
type Classes struct {
	// Oriented classes keep the twists of their pieces, and Unoriented ones drop them.
	Oriented, Unoriented [][]uint8
	// Offsets, by piece, are added to twists, so that the pieces of a class measure theirs alike. It may be short.
	Offsets []int
	// Bits is the width of an entry: 2 or 4.
	Bits int
	// Views, unless it is 0, has the table keep one entry for all the states that symmetries make equal, and be
	// read through up to so many of the other symmetries, the identity among them.
	Views int
	// Inverse has the table read for the inverse of a state too.
	Inverse bool
}

// Packing is a table whose entries are narrower than a byte, and are found in a way of its own.
type Packing interface {
	// String says all that the table's content depends on, besides the puzzle.
	String() string
	// Bytes is the size of the table.
	Bytes() uint64
	// Entry is the most that the table proves of a state, in units of its pattern's Scale.
	Entry(table []byte, s State) int
}
