package watershed

import "context"

// A flood spreads labels over a relief, lowest pixels first. Pixels of one height are taken in the order they were
// reached, which splits plateaus by distance.
type flood[L uint16 | int32] struct {
	*relief
	labels []L // indexed like the heights; 0 until reached
	queues [heights][]int32
}

func newFlood[L uint16 | int32](r *relief) *flood[L] {
	return &flood[L]{relief: r, labels: make([]L, len(r.height))}
}

func (f *flood[L]) dry(i int) bool { return f.labels[i] == 0 && f.height[i] != wall }

// seed lets the label of pixel i spread, if it has anywhere to go.
func (f *flood[L]) seed(i int) {
	if f.dry(i-1) || f.dry(i+1) || f.dry(i-f.stride) || f.dry(i+f.stride) {
		f.queues[0] = append(f.queues[0], int32(i))
	}
}

// run labels every pixel that a seed can reach.
func (f *flood[L]) run(ctx context.Context) error {
	const checkEvery = 1 << 16
	labels, height, stride := f.labels, f.height[:len(f.labels)], f.stride
	var wave []int32
	unchecked := 0
	for level := range uint16(heights) {
		for len(f.queues[level]) > 0 {
			wave, f.queues[level] = f.queues[level], wave[:0]
			for _, at := range wave {
				i, label := int(at), labels[at]
				reach := func(j int) {
					if labels[j] == 0 && height[j] != wall {
						labels[j] = label
						queue := &f.queues[max(level, height[j])]
						*queue = append(*queue, int32(j))
					}
				}
				reach(i - 1)
				reach(i + 1)
				reach(i - stride)
				reach(i + stride)
			}
			if unchecked += len(wave); unchecked > checkEvery {
				if unchecked = 0; ctx.Err() != nil {
					return ctx.Err()
				}
			}
		}
		f.queues[level] = nil
	}
	return ctx.Err()
}

// seedMinima gives a label of its own to each plateau with no lower neighbour, and returns a pixel of each. The
// pixel of label l is at index l-1.
func (f *flood[L]) seedMinima() (minima []int32) {
	steps := [...]int{-1, 1, -f.stride, f.stride}
	seen := make([]bool, len(f.height))
	drains := func(i int) bool {
		return min(f.height[i-1], f.height[i+1], f.height[i-f.stride], f.height[i+f.stride]) < f.height[i]
	}
	var plateau []int
	for start, h := range f.height {
		if h == wall || seen[start] || drains(start) {
			continue
		}
		plateau, seen[start] = append(plateau[:0], start), true
		lowest := true
		for next := 0; next < len(plateau); next++ {
			lowest = lowest && !drains(plateau[next])
			for _, step := range steps {
				if j := plateau[next] + step; f.height[j] == h && !seen[j] {
					plateau, seen[j] = append(plateau, j), true
				}
			}
		}
		if lowest {
			minima = append(minima, int32(start))
			for _, i := range plateau {
				f.labels[i] = L(len(minima))
				f.queues[h] = append(f.queues[h], int32(i))
			}
		}
	}
	return minima
}
