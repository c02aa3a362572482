package watershed

import "math"

// Costs are sorted into buckets by the top bits of their floating-point form, which grow with the cost.
const (
	bucketsPerOctave = 1 << 6
	bucketShift      = 23 - 6
	lowestCost       = 1.0 / (1 << 12)
	buckets          = 24 * bucketsPerOctave
)

// A queue hands out items in order of cost, to within about 1%, in constant time. That is several times quicker than a
// heap. Items are small integers, and each may be in the queue once.
type queue struct {
	first [buckets]int32 // 1 + the first item of each bucket
	next  []int32        // 1 + the item after each
	front int            // no earlier bucket holds anything
}

func bucket(cost float32) int {
	steps := (math.Float32bits(max(cost, lowestCost)) - math.Float32bits(lowestCost)) >> bucketShift
	return min(int(steps), buckets-1)
}

func (q *queue) push(item int32, cost float32) {
	b := bucket(cost)
	q.next[item], q.first[b], q.front = q.first[b], item+1, min(q.front, b)
}

// pop removes a cheapest item. The queue must not be empty.
func (q *queue) pop() int32 {
	for q.first[q.front] == 0 {
		q.front++
	}
	item := q.first[q.front] - 1
	q.first[q.front] = q.next[item]
	return item
}

// isAhead reports whether items of a lower cost may be waiting.
func (q *queue) isAhead(cost float32) bool { return q.front < bucket(cost) }
