package beam

import (
	"cmp"
	"context"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	// A stage that fails is tried again with a beam that is stageGrowth times as wide.
	firstStageWidth, stageGrowth, lastStageWidth = 24, 8, 1 << 17
	// hopefulStageWidth is the last where there is another way to go.
	hopefulStageWidth = 1 << 11
	// A stage may take so many moves for each step across the board, and some more to turn round in.
	stageMovesPerStep, stageMovesMore = 8, 80
)

// inStages solves a board a tile at a time, from the far side to the blank's home. The solution is long, but a beam
// for all the tiles at once can leave one behind, and not find its way back there. It gives false if a stage fails.
func (a *attempt) inStages(ctx context.Context) (operators []int, found bool) {
	if a.Distinct() {
		return a.placeTiles(ctx, lastStageWidth)
	}
	// Tiles that are placed may shut another in among the open cells, and no width would get it out.
	if operators, found := a.placeTiles(ctx, hopefulStageWidth); found {
		return operators, true
	}
	return a.placeNumbered(ctx)
}

// placeTiles places those that the goal names. It gives false if some are identical.
func (a *attempt) placeTiles(ctx context.Context, widest int) (operators []int, found bool) {
	order, ok := a.stageOrder()
	if !ok {
		return nil, false
	}
	rooms := map[int]*room{}
	defer func() {
		for _, r := range rooms {
			r.free()
		}
	}()
	g := a.newGuide()
	g.tell(model.Blank, allCells(a.cells))
	state := a.job.Start
	for _, home := range order {
		g.lead(a.Goal[home], home)
		more, found := a.stage(ctx, g, state, rooms, widest)
		if !found {
			return nil, false
		}
		operators = append(operators, more...)
		state = a.after(state, more)
	}
	return operators, true
}

func allCells(count int) []int {
	cells := make([]int, count)
	for cell := range cells {
		cells[cell] = cell
	}
	return cells
}

// stageOrder lists the cells that want a certain piece. The blank's comes last.
func (m *method) stageOrder() (order []int, ok bool) {
	for cell, w := range m.wanted {
		if w.Pieces == nil {
			continue
		}
		if slices.Index(m.Goal, m.Goal[cell]) != cell || slices.Contains(m.Goal[cell+1:], m.Goal[cell]) {
			return nil, false
		}
		order = append(order, cell)
	}
	blank := m.Goal.BlankCell()
	// On a grid, what is left stays a rectangle, in which no cell is a dead end for long.
	ring := func(cell int) int {
		apart := pointOf(cell, m.Width).minus(pointOf(blank, m.Width))
		if m.grid == nil {
			return m.distance(cell, blank)
		}
		return max(apart.x, -apart.x, apart.y, -apart.y)
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(ring(b)-ring(a), m.distance(b, blank)-m.distance(a, blank))
	})
	return order, true
}

// lead adds a piece to those that must be home.
func (g *guide) lead(piece uint8, home int) {
	g.tell(piece, []int{home})
	g.leader = piece
	for cell := range g.cells {
		g.own[int(piece)*g.cells+cell] = unit * int32(g.distance(cell, home))
	}
}

// stage uses the rooms that earlier stages have made, by width.
func (a *attempt) stage(
	ctx context.Context, g *guide, start model.State, rooms map[int]*room, widest int,
) ([]int, bool) {
	depth := stageMovesPerStep*a.diameter + stageMovesMore
	// All the narrower rooms together are smaller than the widest.
	widest = min(widest, a.widest(a.job.Memory/2, depth))
	for width := firstStageWidth; width <= max(widest, firstStageWidth) && ctx.Err() == nil; width *= stageGrowth {
		if rooms[width] == nil {
			made := a.newRoom(width, depth, 1)
			if made == nil {
				break
			}
			rooms[width] = made
		}
		operators, found := rooms[width].search(ctx, g, start, func(int, int) int { return width })
		if found {
			return operators, true
		}
	}
	return nil, false
}
