package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bpida/bpida/cmd/bpida/internal/output"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/gen/jit"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/runtime/batch"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name: "check", ArgsUsage: "[FILE or BOARD...]",
		Usage: "replay solutions of boards, and say whether they are valid and optimal",
		Description: `   echo 1 2 0 3 4 5 6 7 8 | bpida check --solution "L L"
   bpida check boards.txt --solutions answers.txt --goal blank-last --moves number

The exit status is 0 when every solution is valid and optimal, 1 when one is not or
could not be proven so, and 2 for bad input.`,
		Flags:  slices.Concat(checkFlags(), solverFlags(), hardwareFlags()),
		Action: check,
	}
}

func checkFlags() []cli.Flag {
	const solutions = "a `FILE` with a line for each board: moves, \"unsolvable\", or what solve --json prints"
	return []cli.Flag{
		textFlag("solution", "the `MOVES` for one board", ""),
		fileFlag("solutions", solutions),
		switchFlag("replay-only", "do not search for a cheaper solution"),
	}
}

func readClaims(c *cli.Context) ([]notation.Claim, error) {
	switch {
	case c.IsSet("solution") == c.IsSet("solutions"):
		return nil, errors.New("check needs either --solution MOVES or --solutions FILE")
	case c.IsSet("solution"):
		claim, err := notation.ParseClaim(c.String("solution"))
		return []notation.Claim{claim}, err
	case c.String("solutions") == "-" && (c.NArg() == 0 || slices.Contains(c.Args().Slice(), "-")):
		return nil, errors.New("boards and solutions cannot both come from standard input")
	}
	return notation.ReadClaims(c.String("solutions"), c.App.Reader)
}

// errJudged keeps a board from being searched.
var errJudged = errors.New("the claim is judged already")

type checker struct {
	pipeline
	claims []notation.Claim
	// judgements has what replaying showed of each claim.
	judgements []output.Judgement
	replayOnly bool
}

func check(c *cli.Context) error {
	claims, err := readClaims(c)
	if err != nil {
		return blame.User(err)
	}
	k := &checker{claims: claims, judgements: make([]output.Judgement, len(claims)), replayOnly: c.Bool("replay-only")}
	k.adjust = k.replayClaim
	k.print = k.printJudgement
	err = k.run(c)
	if finished(err) && k.boards < len(claims) {
		return blame.User(fmt.Errorf("there are %d solutions for %d boards", len(claims), k.boards))
	}
	return err
}

// replayClaim judges a claim as far as that needs no search, and sets the board up for the rest.
func (k *checker) replayClaim(read notation.Board, board *jit.Board) {
	if board.Err != nil {
		return
	}
	if read.Index > len(k.claims) {
		board.Err = fmt.Errorf("%s: no solution was given for this board", read.Place)
		return
	}
	claim := k.claims[read.Index-1]
	p := k.of(*board)
	j := &k.judgements[read.Index-1]
	j.Puzzle = &p.Shown
	j.Denied = claim.Unsolvable
	if claim.Unsolvable {
		if p.verdict(board.Start) == model.Solvable {
			j.Reason = "the board is solvable"
			board.Err = errJudged
		}
		return
	}
	var err error
	j.Length, j.Cost, err = replay(&p.Puzzle, k.style, board.Start, claim.Moves)
	j.TurnBack = read.TurnBack(&p.Puzzle)
	if err != nil && j.TurnBack != "" && replayAsHeld(j, read, board.Start, claim.Moves) {
		err = nil
	}
	j.Valid = err == nil
	if !j.Valid {
		j.Reason = err.Error() + k.otherReading(&p.Puzzle, board.Start, claim.Moves)
	}
	if !j.Valid || k.replayOnly {
		board.Err = errJudged
	}
	// The solution is optimal as soon as the bound reaches its cost, which saves the last iteration.
	board.Enough = j.Cost
}

func (k *checker) printJudgement(a jit.Answer) (status int, err error) {
	j, err := k.judge(a)
	if err != nil {
		return 0, err
	}
	j.Index = a.Index
	if j.Fault != "" {
		status = exitUsage
	} else if !j.Valid || !j.Optimal && !k.replayOnly {
		status = exitFailure
	}
	return status, k.console.PrintJudgement(j)
}

// judge completes a judgement with what the search found.
func (k *checker) judge(a jit.Answer) (output.Judgement, error) {
	if a.Status == batch.Invalid && !errors.Is(a.Err, errJudged) {
		return output.Judgement{Fault: a.Err.Error()}, nil
	}
	j := k.judgements[a.Index-1]
	j.LowerBound = a.LowerBound
	switch {
	case a.Status == batch.Invalid:
	case j.Denied && a.Status == batch.Unsolvable:
		j.Valid = true
		j.Optimal = true
	case j.Denied && a.Status == batch.Solved:
		j.Reason = "the board is solvable"
	case j.Denied:
		j.Reason = "whether the board is solvable could not be decided"
	case a.Status == batch.Unsolvable || a.LowerBound > j.Cost:
		return j, fmt.Errorf("internal error: board %d has a solution that the search ruled out", a.Index)
	case a.LowerBound == j.Cost:
		j.Optimal = true
	case a.Status == batch.Solved:
		j.Better = k.style.Write(&j.Puzzle.Puzzle, a.Board.Start, a.Moves)
	}
	return j, nil
}

func replay(p *model.Puzzle, style notation.Style, start model.State, text string) (length, cost int, err error) {
	moves, err := style.Read(p, start, text)
	if err != nil {
		return 0, 0, err
	}
	end, cost, err := p.Replay(start, moves)
	if err == nil && !p.Solved(end) {
		err = fmt.Errorf("the moves end at %s, not at the goal", p.Format(end))
	}
	return len(moves), cost, err
}

// replayAsHeld reports whether moves are a solution if they go on from a scramble that leaves the puzzle rotated.
func replayAsHeld(j *output.Judgement, read notation.Board, start model.State, text string) bool {
	p := &j.Puzzle.Puzzle
	moves, err := read.ReadAsHeld(p, text)
	if err != nil {
		return false
	}
	end, cost, err := p.Replay(start, moves)
	if err != nil || !p.Solved(end) {
		return false
	}
	j.Length = len(moves)
	j.Cost = cost
	j.AsHeld = true
	return true
}

// otherReading names the flags under which the moves are a solution, if there are any.
func (k *checker) otherReading(p *model.Puzzle, start model.State, text string) string {
	const hint = "; they are a solution with "
	if flags, solves := k.solvingStyle(p, start, text); solves {
		return hint + strings.Join(flags, " ")
	}
	for name, other := range notation.UsualGoals(p) {
		if flags, solves := k.solvingStyle(other, start, text); solves {
			return hint + strings.Join(append([]string{"--goal", name}, flags...), " ")
		}
	}
	return ""
}

// solvingStyle finds a way to name moves in which they reach a puzzle's goal, and the flags that it needs.
func (k *checker) solvingStyle(p *model.Puzzle, start model.State, text string) (flags []string, solves bool) {
	for _, style := range notation.Styles() {
		if style.Check(p) != nil {
			continue
		}
		if _, _, err := replay(p, style, start, text); err != nil {
			continue
		}
		if style != k.style {
			flags = []string{"--moves", string(style)}
		}
		return flags, true
	}
	return nil, false
}
