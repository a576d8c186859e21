package player

import (
	"encoding/json"
	"fmt"

	"github.com/dustin/go-humanize/english"
)

// These keep a page quick to open, and bound what a run holds for it.
const (
	mostBoards = 10_000
	// boardBytes is for boards, their puzzles and one solution of each.
	boardBytes = 8 << 20
	// mostListed is for each board.
	mostListed = 1000
	// listBytes is apart from boardBytes, so that the lists of early boards do not crowd out later boards.
	listBytes = 4 << 20
)

// room is what a page has space for, and what it had none for.
type room struct {
	boards, lists                budget
	boardsLeftOut, listedLeftOut int
}

func newRoom() room { return room{boards: boardBytes, lists: listBytes} }

func (r *room) mayTakeBoard(taken int) bool { return taken < mostBoards && r.boards > 0 }

func (r *room) mayTakeListed(taken int) bool { return taken < mostListed && r.lists > 0 }

// omissions each complete a sentence about a page that has so many boards.
func (r *room) omissions(boards int) (said []string) {
	if r.boardsLeftOut > 0 {
		const format = "has room for the first %d of %d boards, and leaves out the rest"
		said = append(said, fmt.Sprintf(format, boards, boards+r.boardsLeftOut))
	}
	if r.listedLeftOut > 0 {
		solutions := english.Plural(r.listedLeftOut, "listed solution", "")
		said = append(said, "leaves out "+solutions+", for lack of room")
	}
	return said
}

// budget is a number of bytes. The first thing that does not fit uses it up, so what is kept has no gaps.
type budget int

func (b *budget) spend(bytes int) (fits bool) {
	*b -= budget(bytes)
	return *b >= 0
}

// sizeOf is what a part takes in the page, with the comma after it.
func sizeOf[Part *puzzle | *board | *solution](part Part) int {
	encoded, _ := json.Marshal(part) // Numbers and strings always can be.
	return len(encoded) + 1
}
