// Package spelling has the rules for a move's word that descriptions and scrambles share.
package spelling

import (
	"strconv"
	"strings"
)

// mostTimes limits the count that is part of a word, as in R2.
const mostTimes = 256

// Power is a named move, made or undone so many times.
type Power struct {
	Name   string
	Times  int
	Undone bool
}

// Read reads a word as a known name, or else as [Split] does.
func Read(word string, known func(name string) bool) (Power, bool) {
	if known(word) {
		return Power{Name: word, Times: 1}, true
	}
	return Split(word, known)
}

// Split reads a word as a known name with something after it: a count, a prime, both, or else a plus or a minus.
func Split(word string, known func(name string) bool) (Power, bool) {
	if name, signed := strings.CutSuffix(word, "+"); signed {
		return Power{Name: name, Times: 1}, takesSign(name) && known(name)
	}
	if name, signed := strings.CutSuffix(word, "-"); signed {
		return Power{Name: name, Times: 1, Undone: true}, takesSign(name) && known(name)
	}
	counted, undone := strings.CutSuffix(word, "'")
	if strings.HasSuffix(counted, "'") {
		return Power{}, false // Some write R'' for a half turn.
	}
	if undone && known(counted) {
		return Power{Name: counted, Times: 1, Undone: true}, true
	}
	name := strings.TrimRight(counted, "0123456789")
	times, err := strconv.Atoi(counted[len(name):])
	return Power{Name: name, Times: times, Undone: undone}, err == nil && times <= mostTimes && known(name)
}

// takesSign keeps out R'- and R2-, and the R-- of a Megaminx, which is a double turn.
func takesSign(name string) bool {
	return name == strings.TrimRight(name, "0123456789'+-")
}
