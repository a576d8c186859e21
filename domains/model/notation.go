package model

// Notation is how people write a puzzle's positions, beyond numbers and operators. No search depends on it.
type Notation struct {
	// Extras are moves that only scrambles may use. They have no cost, and may change nothing.
	// In a puzzle with guards they have guards too.
	Extras []Operator
	// Aliases are other names for some moves in a row.
	Aliases []Alias
	// PieceNames has, by piece, a word that a board may have in place of its number, or the empty string.
	PieceNames []string
}

// Alias is a name for some moves.
type Alias struct {
	Name string
	// Moves are the names of operators, of extras and of earlier aliases.
	Moves []string
}
