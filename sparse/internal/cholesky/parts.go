package cholesky

// part is a run of supernodes with its share of the factor.
//
// A branch is a part made of whole subtrees, so branches can be factored and solved side by side. The parts left over
// are the trunk. The division depends on the factor's shape alone, never on the number of threads.
type part struct {
	columns
	runs     []columns // the same, in the steps that a solve takes
	children []int32
	branch   bool

	// A branch's rows that belong to the trunk are renumbered to private slots past the end of the vectors, so that no
	// two branches write to one place. Slot firstSlot+i stands for row shared[i].
	shared    []int32
	firstSlot int
}

// branchLimit returns the most entries that a branch may hold. Smaller branches can keep more cores busy, but leave
// more to the trunk, which has one.
func branchLimit(entries int) int {
	const worthAThread, large = 1 << 15, 1 << 22
	if entries > large {
		return entries / 7
	}
	return max(worthAThread, entries*2/7)
}

// divide cuts the factor into parts, in order.
func (p *Plan) divide(values []float64) []part {
	type mark struct{ node, row, value int }
	limit := branchLimit(p.entries)
	var parts []part
	cut := func(from, to mark, branch bool) {
		if from.node < to.node {
			parts = append(parts, part{
				columns:  columns{p.nodes[from.node:to.node], p.rows[from.row:to.row], values[from.value:to.value]},
				children: p.children[from.node:to.node], branch: branch,
			})
		}
	}
	var open []mark // where each subtree starts that has no parent yet
	var done, at mark
	// flush makes branches of the subtrees before at that are in no part yet, as many to a branch as fit.
	flush := func() {
		first := len(open)
		for first > 0 && open[first-1].node > done.node {
			first--
		}
		previous := done
		for _, end := range append(open[first:], at) {
			if end.value-done.value > limit {
				cut(done, previous, true)
				done = previous
			}
			previous = end
		}
		cut(done, at, true)
	}
	for s, node := range p.nodes {
		next := mark{s + 1, at.row + int(node.Height), at.value + node.Entries()}
		siblings, start := len(open)-int(p.children[s]), at
		if siblings < len(open) {
			start = open[siblings]
		}
		if start.node < done.node || next.value-start.value > limit {
			flush()
			cut(at, next, false)
			done = next
		}
		open, at = append(open[:siblings], start), next
	}
	flush()
	return parts
}

// privatize gives a branch its slots, from firstSlot on. slot is scratch space with an entry for each row.
func (b *part) privatize(firstSlot int, slot []int32) {
	root := b.nodes[len(b.nodes)-1]
	lastColumn := b.rows[len(b.rows)-int(root.Height-root.Width)-1]
	b.firstSlot = firstSlot
	for i, row := range b.rows {
		if row <= lastColumn {
			continue
		}
		if int(slot[row]) < firstSlot {
			slot[row] = int32(firstSlot + len(b.shared))
			b.shared = append(b.shared, row)
		}
		b.rows[i] = slot[row]
	}
}
