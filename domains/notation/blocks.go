package notation

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// blockKeywords start a position in the scramble files of twsearch and ksolve.
var blockKeywords = []string{"scramble", "scramblestate", "scramblealg", "startstate", "randomscramble"}

func opensBlock(line string) bool {
	words := strings.Fields(line)
	return len(words) > 0 && slices.Contains(blockKeywords, strings.ToLower(words[0]))
}

func endsBlock(line string) bool {
	words := strings.Fields(line)
	return len(words) > 0 && strings.EqualFold(words[len(words)-1], "End")
}

// startsBlock reports whether a line opens a block. "Scramble 1" may also be just a title.
func (l *lines) startsBlock(line string, moves *vocabulary) bool {
	if !opensBlock(line) {
		return false
	}
	if !strings.EqualFold(strings.Fields(line)[0], "Scramble") || endsBlock(line) || l.setFollows(moves) {
		return true
	}
	for i := range lookAhead {
		next, ok := l.arrivedLine(i)
		if !ok || opensBlock(next) {
			return false
		}
		if strings.EqualFold(strings.TrimSpace(next), "End") {
			return true
		}
	}
	return false
}

// setFollows looks for the name of a set of pieces, then numbers. It waits only after lines that need no answer.
func (l *lines) setFollows(moves *vocabulary) bool {
	name, _ := l.peekLine(0)
	name = strings.TrimSpace(name)
	isName := name != "" && strings.IndexFunc(name, unicode.IsLetter) == 0 && !strings.ContainsAny(name, " \t,'")
	if !isName || moves != nil && moves.has(name) || endsBlock(name) {
		return false
	}
	pieces, _ := l.peekLine(1)
	return strings.ContainsFunc(pieces, isDigit) && strings.Trim(pieces, digits+"? \t") == ""
}

// takeBlock takes the lines of a block up to its End.
func (l *lines) takeBlock(line string) error {
	fault := fmt.Sprintf("this looks like a twsearch %s block, which bpida does not read", strings.Fields(line)[0])
	for !endsBlock(line) {
		next, ok := l.peekLine(0)
		if !ok || opensBlock(next) {
			return errors.New(fault + "; it has no End")
		}
		line, _ = l.next()
	}
	return errors.New(fault)
}
