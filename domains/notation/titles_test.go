package notation

import "testing"

func TestTitlesArePassedOver(t *testing.T) {
	for _, title := range []string{
		"Korf's 100 instances (1985)", "Made on 2024-05-16 13:48:57", "Date: 12/19/26", "Puzzle 3 x 3", "n = 3", "B",
		"Size 3x3", "Board 2 of 10", "id,t0,t1,t2,t3,t4,t5,t6,t7,t8", "id 0 1 2 3 4 5 6 7 8", "a,b,c,d,e,f,g,h,i",
		"board,0,1,2,3,4,5,6,7,8", "x1 x2 x3 x4 x5 x6 x7 x8 x9",
		"Scramble 1", "~~~~~~~~", "easy_boards_0001", "r0c0 r0c1 r0c2 r1c0 r1c1 r1c2 r2c0 r2c1 r2c2",
	} {
		expect(t, title+"\n"+grid9+title+"\n"+grid9, Options{}, nine, nine)
	}
}

func TestWhatLooksLikeDataIsNoTitle(t *testing.T) {
	for fault, lines := range map[string][]string{
		"this looks like a board": {
			"8-6-7-2-5-4-3-0-1", "8.6.7.2.5.4.3.0.1", "0-1-2-3", "123456789ABCDEF0", "BACDEFGH_", "hard 867254300",
			"hard 867/254/3_1", "t8 t6 t7 t2 t5 t4 t3 t0 t1", "a b c d e f g h _", "1 2 3 ? ? ? ? ? ?", "Start: 6 7 8",
			"the first board in the book is 1 0 2 3",
		},
		"this looks like moves": {"R U R' U'", "[R, U]", "(R U)x3", "LLUR", "1. Rw U2", "right, down", "Moves: RDR"},
		`"867254300" is not`:    {"867254300"},
	} {
		for _, line := range lines {
			expect(t, line+"\n"+line9, Options{}, "1: "+fault, nine)
			expect(t, line9+"\n"+line+"\n"+line9, Options{}, nine, "3: "+fault, nine)
		}
	}
}

func TestANameDoesNotMakeABoardATitle(t *testing.T) {
	expect(t, "solved 0 1 2 3 4 5 6 7 8", Options{}, "3x3 0 1 2 3 4 5 6 7 8")
	expect(t, "easy 2 1 3", Options{Puzzle: puzzle(t, "pancake-3")}, "3x1 2 1 3")
	expect(t, "hard 8 6 7 2 5 4 3 0 1 (27)\n"+line9, Options{}, nine, nine)
	expect(t, ",1,2,3,4,5,6,7,8\n"+line9, Options{}, "3x3 0 1 2 3 4 5 6 7 8", nine)
}
