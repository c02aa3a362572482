package pixelgraph

import "fmt"

// A Field is the instance segmentation of a picture of small instances or thin lines, such as cells, coins or a floor plan. Its graph
// falls into pieces, between which the weights are all but zero.
type Field struct {
	// Piece gives each vertex's piece. Pieces are numbered in the order of their first vertices.
	Piece []int32
	// Roles says what each piece is.
	Roles []Role
	// Diameter is Options.Diameter, or else the median width in pixels of the instances that were found, or 0 for none.
	Diameter float64
	// Cramped says that the instances are too few nodes across to be found reliably, and that a finer grid is possible.
	Cramped bool
}

// A Role is what a piece of a [Field] is.
type Role int

const (
	// Ground is what instances and lines lie on. They may cut it into several pieces.
	Ground Role = iota
	// Thing is one instance: a cell, coin or grain.
	Thing
	// Line is a crack, or walls that hang together.
	Line
)

// String returns the role's name in lower case.
func (r Role) String() string {
	if r < Ground || r > Line {
		return fmt.Sprintf("Role(%d)", int(r))
	}
	return [...]string{"ground", "thing", "line"}[r]
}
