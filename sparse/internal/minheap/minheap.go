// Package minheap is a priority queue of vertices, without the allocation that container/heap makes for each.
package minheap

// Item is a vertex with its priority.
type Item struct {
	Key    float64
	Vertex int32
}

// before breaks ties by vertex.
func (a Item) before(b Item) bool { return a.Key < b.Key || a.Key == b.Key && a.Vertex < b.Vertex }

// Heap is a binary heap. The zero value is empty.
type Heap []Item

// Push adds an item.
func (h *Heap) Push(item Item) {
	*h = append(*h, item)
	items, at := *h, len(*h)-1
	for ; at > 0 && item.before(items[(at-1)/2]); at = (at - 1) / 2 {
		items[at] = items[(at-1)/2]
	}
	items[at] = item
}

// Pop removes and returns the item of least key. The heap must not be empty.
func (h *Heap) Pop() Item {
	items, size := *h, len(*h)-1
	least, last, at := items[0], items[size], 0
	for child := 1; child < size; at, child = child, 2*child+1 {
		if child+1 < size && items[child+1].before(items[child]) {
			child++
		}
		if !items[child].before(last) {
			break
		}
		items[at] = items[child]
	}
	items[at], *h = last, items[:size]
	return least
}
