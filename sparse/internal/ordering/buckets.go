package ordering

import "slices"

// buckets is a priority queue of vertices by degree: one doubly linked list for each degree.
type buckets struct {
	heads  []int32
	items  []item
	lowest int32 // no list below this one has anything
	total  int64 // the sum of degree times weight
}

type item struct{ previous, next, degree, weight int32 }

func newBuckets(n int) *buckets {
	return &buckets{heads: slices.Repeat([]int32{-1}, n), items: make([]item, n)}
}

func (b *buckets) push(i, degree, weight int32) {
	next := b.heads[degree]
	if next >= 0 {
		b.items[next].previous = i
	}
	b.items[i], b.heads[degree] = item{-1, next, degree, weight}, i
	b.lowest = min(b.lowest, degree)
	b.total += int64(degree) * int64(weight)
}

func (b *buckets) remove(i int32) {
	it := b.items[i]
	if it.previous >= 0 {
		b.items[it.previous].next = it.next
	} else {
		b.heads[it.degree] = it.next
	}
	if it.next >= 0 {
		b.items[it.next].previous = it.previous
	}
	b.total -= int64(it.degree) * int64(it.weight)
}

// pop removes and returns a vertex of the lowest degree. The queue must not be empty.
func (b *buckets) pop() int32 {
	for b.heads[b.lowest] < 0 {
		b.lowest++
	}
	i := b.heads[b.lowest]
	b.remove(i)
	return i
}
