// Package player writes a run's answers as one self-contained web page, on which a person steps through or plays
// each solution.
//
// The page holds each puzzle's operators, and each board's start and moves. Its script, in the folder web, works out
// the states between.
package player

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/runtime/batch"
)

// Run is what a page must know of the command whose answers it shows.
type Run struct {
	// Inputs are the files or boards that were given, and Files any others that the command uses.
	Inputs, Files []string
	// Stdin and Stdout may be files too.
	Stdin  io.Reader
	Stdout io.Writer
	Style  notation.Style
	// Note is told what the page leaves out.
	Note func(string)
}

// Page collects answers, as far as it has room, and writes them at the end. A nil Page does nothing.
type Page struct {
	run  Run
	file destination
	room room

	content content
	puzzles map[*model.Puzzle]*puzzle
	// latest is the board that listed solutions belong to, or nil if that was left out.
	latest *board
	// fault is the first answer that could not be followed.
	fault error
}

// content is all that the script is given. web/types.js describes it from the other side.
type content struct {
	Puzzles []*puzzle `json:"puzzles"`
	Boards  []*board  `json:"boards"`
	// Counts has the boards of each status, with those that are left out.
	Counts map[batch.Status]int `json:"counts"`
}

// Create checks that a page can be written to a path, and that this would destroy nothing else. It writes nothing yet.
func Create(path string, run Run) (*Page, error) {
	if path == "" || path == "-" {
		return nil, blame.User(errors.New("--html needs a file's name"))
	}
	file, err := newDestination(path, run)
	if err != nil {
		return nil, blame.User(fmt.Errorf("--html %s: %w", path, err))
	}
	return &Page{
		run:     run,
		file:    file,
		room:    newRoom(),
		content: content{Puzzles: []*puzzle{}, Boards: []*board{}, Counts: map[batch.Status]int{}},
		puzzles: map[*model.Puzzle]*puzzle{},
	}, nil
}

// Add takes the next answer. Its puzzle is nil if the board is invalid. turnBack has any rotations that come between
// its scramble and its solution.
func (p *Page) Add(a batch.Answer, rules *model.Puzzle, turnBack string) {
	if p == nil {
		return
	}
	p.content.Counts[a.Status]++
	p.latest = nil
	if !p.room.mayTakeBoard(len(p.content.Boards)) {
		p.room.boardsLeftOut++
		return
	}
	drawn, known := p.puzzles[rules]
	var added *puzzle
	if rules != nil && !known {
		added = newPuzzle(rules, p.run.Style, len(p.content.Puzzles))
		drawn = added
	}
	b, err := newBoard(a, drawn, turnBack)
	if err != nil {
		p.fault = cmp.Or(p.fault, err)
		return
	}
	if !p.room.boards.spend(sizeOf(b) + sizeOf(added)) {
		p.room.boardsLeftOut++
		return
	}
	if added != nil {
		p.puzzles[rules] = added
		p.content.Puzzles = append(p.content.Puzzles, added)
	}
	p.content.Boards = append(p.content.Boards, b)
	p.latest = b
}

// AddListed takes one of the optimal solutions of the last answer, as the names of operators.
func (p *Page) AddListed(moves []string) {
	if p == nil || p.latest == nil {
		return
	}
	b := p.latest
	if p.room.mayTakeListed(len(b.Listed)) {
		s, err := b.puzzle.follow(b.start, moves)
		p.fault = cmp.Or(p.fault, err)
		if p.room.lists.spend(sizeOf(s)) {
			b.Listed = append(b.Listed, s)
			return
		}
	}
	b.ListedLeftOut++
	p.room.listedLeftOut++
}

// Write replaces the file with the page, unless no board was answered. ending, if it is not nil, is what ended the
// run early. If the page fails too, that is noted, and the error is the page's own.
func (p *Page) Write(ending error) error {
	if p == nil {
		return nil
	}
	interrupted := errors.Is(ending, context.Canceled)
	if len(p.content.Counts) == 0 {
		if interrupted {
			p.run.Note(p.file.name + " is not written, as no board was begun")
		}
		return nil
	}
	var remarks []string
	for _, omission := range p.room.omissions(len(p.content.Boards)) {
		p.run.Note(p.file.name + " " + omission)
		remarks = append(remarks, "This page "+omission+".")
	}
	if interrupted {
		ending = errors.New("interrupted")
	}
	if ending != nil {
		remarks = append(remarks, "The run ended early: "+ending.Error())
	}
	err := p.save(remarks)
	if err == nil {
		return nil
	}
	if ending != nil {
		p.run.Note(ending.Error())
	}
	return fmt.Errorf("%s is not written: %w", p.file.name, err)
}

func (p *Page) save(remarks []string) error {
	if p.fault != nil {
		return p.fault
	}
	return p.file.replace(func(out io.Writer) error { return render(out, p.run.Inputs, remarks, &p.content) })
}
