package main

import (
	"strings"
	"testing"
)

func TestACubeIsToldHowToHoldItAndWhatIsWrong(t *testing.T) {
	const (
		turned  = "L U"
		twisted = "FRU URB UBL ULF DRF DFL DLB DBR"
		afterR  = "UFUF RRRR FDFD DBDB LLLL UBUB"
	)
	for _, c := range []struct {
		input string
		args  []string
		want  string
	}{
		{turned, []string{"solve"}, "first turn it back with x z\n  F' R'\n"},
		{turned, []string{"solve", "--json"}, `"turn_back":"x z","cost":2,"length":2,"moves":["F'","R'"]`},
		{turned, []string{"check", "--solution", "F' R'"}, "the moves are for it turned back with x z"},
		{turned, []string{"check", "--solution", "U' L'", "--json"}, `"turn_back":"x z","as_held":true`},
		{turned, []string{"check", "--solution", "R' U'"}, "not valid"},
		{"ScrambleAlg wide\nRw U\nEnd", []string{"solve"}, "first turn it back with x'"},
		{"", []string{"solve", "UUURRRRRFFFFDDDDLLLLBBBB"}, "argument:1: the colour R appears 5 times"},
		{twisted, []string{"solve"}, "unsolvable for this goal: a corner is twisted\n"},
		{twisted, []string{"solve", "--json"}, `"status":"unsolvable","reason":"a corner is twisted"`},
		{"UUUURRRRFFFFDDDDLLLLBBBB", []string{"solve", "--json", "--goal", afterR}, `"moves":["R"]`},
	} {
		o := bpida(t, c.input, append(c.args, "--domain=cube2", "--scrambles", "--isa=go")...)
		if !strings.Contains(o.stdout, c.want) {
			t.Errorf("%s, %q: %+v; want %s", c.input, c.args, o, c.want)
		}
	}
}
