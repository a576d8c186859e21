package domains

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/bpida/bpida/domains/model"
)

const (
	minSide, maxSide = 2, 10
	manhattan        = "manhattan"
)

var tilesName = regexp.MustCompile(`^tiles-(\d{1,9})x(\d{1,9})$`)

func tilesShape(name string) (width, height int, ok bool) {
	match := tilesName.FindStringSubmatch(name)
	if match == nil {
		return 0, 0, false
	}
	width, _ = strconv.Atoi(match[1])
	height, _ = strconv.Atoi(match[2])
	return width, height, true
}

// Tiles is the built-in sliding puzzle tiles-WxH, with the blank first in its goal.
func Tiles(width, height int) (*Description, error) {
	name := fmt.Sprintf("tiles-%dx%d", width, height)
	if min(width, height) < minSide || max(width, height) > maxSide {
		return nil, fmt.Errorf("%s is not built in: sides go from %d to %d", name, minSide, maxSide)
	}
	p := model.Puzzle{Name: name, Width: width, Goal: model.InOrder(width*height, 0)}
	for _, way := range []struct {
		name        string
		right, down int
	}{{"U", 0, -1}, {"L", -1, 0}, {"R", 1, 0}, {"D", 0, 1}} {
		for cell := range p.Cells() {
			if x, y := cell%width+way.right, cell/width+way.down; x >= 0 && x < width && y >= 0 && y < height {
				p.Operators = append(p.Operators, model.Slide(way.name, 1, cell, y*width+x))
			}
		}
	}
	return &Description{Puzzle: p, Heuristics: []Heuristic{derived(manhattan, &p)}}, nil
}
