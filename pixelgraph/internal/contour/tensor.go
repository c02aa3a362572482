package contour

import (
	"sync"
)

// A Tensor holds Channels values for each node of a grid, inside a border of zeros. One node of that lies between
// each row and the next, so a convolution runs through them all with no special case at any edge.
type Tensor struct {
	Width, Height, Channels int
	Stride                  int // values from one row to the next
	Values                  []float32
}

// From returns the values from node (x, y) onward. Either coordinate may be -1.
func (t *Tensor) From(x, y int) []float32 { return t.Values[t.index(x, y):] }

func (t *Tensor) index(x, y int) int { return (y+1)*t.Stride + (x+1)*t.Channels }

// Row returns the values of row y, without its border.
func (t *Tensor) Row(y int) []float32 { return t.From(0, y)[:t.Width*t.Channels] }

// An Arena recycles the memory of tensors: fresh pages cost more than the arithmetic done on them.
// The zero value is empty.
type Arena struct{ all, free [][]float32 }

var closedArenas = sync.Pool{New: func() any { return new(Arena) }}

// NewArena returns an arena that may have the memory of an earlier picture's.
func NewArena() *Arena { return closedArenas.Get().(*Arena) }

// Close ends the use of the arena and of all its tensors.
func (a *Arena) Close() {
	const worthKeeping = 4 << 20 // values; a fine grid's memory is better left to the solver
	total := 0
	for _, values := range a.all {
		total += len(values)
	}
	if total <= worthKeeping {
		a.free = append(a.free[:0], a.all...)
		closedArenas.Put(a)
	} else {
		*a = Arena{}
	}
}

// Tensor returns a tensor whose border is zero and whose nodes are undefined.
func (a *Arena) Tensor(width, height, channels int) *Tensor {
	stride := (width + 1) * channels
	t := &Tensor{Width: width, Height: height, Channels: channels, Stride: stride, Values: a.take(stride*(height+2) + channels)}
	clear(t.Values[:stride+channels])
	for y := range height {
		clear(t.From(width, y)[:channels])
	}
	clear(t.Values[stride*(height+1):])
	return t
}

// Release hands the tensors' memory back.
func (a *Arena) Release(tensors ...*Tensor) {
	for _, t := range tensors {
		a.free = append(a.free, t.Values)
	}
}

func (a *Arena) take(size int) []float32 {
	best := -1
	for i, values := range a.free {
		if cap(values) >= size && (best < 0 || cap(values) < cap(a.free[best])) {
			best = i
		}
	}
	if best < 0 {
		a.all = append(a.all, make([]float32, size))
		return a.all[len(a.all)-1]
	}
	values := a.free[best]
	a.free[best] = a.free[len(a.free)-1]
	a.free = a.free[:len(a.free)-1]
	return values[:size]
}
