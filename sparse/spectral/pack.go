package spectral

import (
	"cmp"
	"math"
	"slices"
)

// Packed returns coordinates, laid out as Axes, in which the pieces do not overlap along the first two axes.
// Each piece keeps its shape, scaled to span √n - 1 units if it has n vertices, so that all are about as crowded.
func (d *Drawing) Packed() [][]float64 {
	axes := make([][]float64, len(d.Axes))
	for a := range axes {
		axes[a] = slices.Clone(d.Axes[a])
	}
	var boxes []pieceBox
	for _, members := range membersOf(d.Piece) {
		boxes = append(boxes, fitPiece(axes, members))
	}
	slices.SortStableFunc(boxes, func(a, b pieceBox) int {
		return cmp.Or(len(b.members)-len(a.members), cmp.Compare(b.height, a.height))
	})
	shelveBoxes(boxes)
	for _, b := range boxes {
		for _, v := range b.members {
			axes[0][v] += b.left + b.width/2
			axes[1][v] -= b.top + b.height/2
		}
	}
	return axes
}

// A pieceBox is the room that a piece takes on the page, its margin included. Top grows downwards.
type pieceBox struct {
	members                  []int
	left, top, width, height float64
}

// fitPiece centres and scales the members' coordinates.
func fitPiece(axes [][]float64, members []int) pieceBox {
	centres, spans := make([]float64, len(axes)), make([]float64, len(axes))
	for a, axis := range axes {
		low, high := math.Inf(1), math.Inf(-1)
		for _, v := range members {
			low, high = min(low, axis[v]), max(high, axis[v])
		}
		centres[a], spans[a] = (low+high)/2, high-low
	}
	size, scale := math.Sqrt(float64(len(members)))-1, 0.0
	if widest := slices.Max(spans); widest > 0 {
		scale = size / widest
	}
	for a, axis := range axes {
		for _, v := range members {
			axis[v] = (axis[v] - centres[a]) * scale
		}
	}
	margin := 0.6 + size/5
	return pieceBox{members: members, width: spans[0]*scale + margin, height: spans[1]*scale + margin}
}

// shelveBoxes places the boxes in order on shelves that fill a page a little wider than high.
// Where a shelf is high enough, boxes stack up in columns.
func shelveBoxes(boxes []pieceBox) {
	area, pageWidth := 0.0, 0.0
	for _, b := range boxes {
		area += b.width * b.height
		pageWidth = max(pageWidth, b.width)
	}
	pageWidth = max(pageWidth, 1.25*math.Sqrt(area))
	var shelfTop, shelfHeight, columnLeft, columnWidth, columnHeight float64
	for i := range boxes {
		b := &boxes[i]
		if columnHeight+b.height > shelfHeight {
			columnLeft, columnWidth, columnHeight = columnLeft+columnWidth, 0, 0
		}
		if columnHeight == 0 && columnLeft+b.width/2 > pageWidth {
			shelfTop, shelfHeight, columnLeft = shelfTop+shelfHeight, 0, 0
		}
		b.left, b.top = columnLeft, shelfTop+columnHeight
		columnWidth, columnHeight = max(columnWidth, b.width), columnHeight+b.height
		shelfHeight = max(shelfHeight, columnHeight)
	}
}
