package model

// Notation is how people write a puzzle's positions, beyond numbers and operators. No search depends on it.
type Notation struct {
	// Extras are moves that only scrambles may use. They have no cost, and may change nothing.
	// In a puzzle with guards they have guards too.
	Extras []Operator
	// Aliases are other names for some moves in a row.
	Aliases []Alias
	// Rotations turn the whole puzzle in the hand.
	Rotations []Rotation
	// PieceNames has, by piece, a word that a board may have in place of its number, or the empty string.
	PieceNames []string

	// CellNames have a letter for each face that a cell lies on, one for each orientation, in the order that twists
	// go round. A number may follow, to tell apart cells on the same faces.
	CellNames []string
	// PieceFaces has, by piece, the faces whose colours it shows on those of its cell when it has no twist.
	PieceFaces []string
	// Facelets are the stickers in the order of a facelet string. Each is named as its cell is, but with its own
	// face first. A single letter that names no cell is the centre of that face, which never moves.
	Facelets []string
	// Reid has the cells, and then any centres, as Reid's notation lists and names them.
	Reid []string
}

// Alias is a name for some moves.
type Alias struct {
	Name string
	// Moves are the names of operators, extras, rotations and earlier aliases. Each may have a count and a prime.
	Moves []string
}

// Rotation moves no piece, but changes which move each later name means.
type Rotation struct {
	Name string
	// Cycles list names of operators, extras and aliases. After the rotation each means what the next one
	// in its cycle meant before. Names with a count or a prime, such as R2, follow the name without.
	Cycles [][]string
}
