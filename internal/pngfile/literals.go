package pngfile

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// This file writes deflate blocks (RFC 1951) of literals alone. Package flate can too, but takes 70% longer,
// since it counts every byte and allows codes too long to store four at a time.

const (
	endOfBlock   = 256
	symbols      = endOfBlock + 1
	longestCode  = 14 // Four of them fit in a word, after the seven bits that may be waiting.
	literalBlock = 64 << 10
)

// A literalCode gives each symbol its bits, lowest first. A product with scale, 1<<length, is quicker than a shift.
type literalCode struct{ bits, length, scale [symbols]uint64 }

// appendLiterals appends data to a deflate stream that ends on a whole byte, and leaves it so.
func appendLiterals(dst, data []byte, last bool) []byte {
	const header = 160                                                                // bytes, at most
	w := bitWriter{out: slices.Grow(dst, len(data)*5/8+min(len(data), literalBlock))} // as a rule enough
	for block := range slices.Chunk(data, literalBlock) {
		w.out = slices.Grow(w.out, header+len(block)*longestCode/8+8)
		var code literalCode
		code.fit(block)
		w.describe(&code)
		w.encode(&code, block)
	}
	// An empty stored block reaches the next byte.
	if last {
		w.put(1, 3)
	} else {
		w.put(0, 3)
	}
	w.put(0, -w.waiting&7)
	return append(w.out, 0, 0, 0xff, 0xff)
}

// fit suits the code to a sample of the bytes. Every symbol gets one, since the sample may miss some.
func (code *literalCode) fit(data []byte) {
	const step = 5 // It divides no pixel's size, so all channels are seen.
	var counts [symbols]int
	for i := 0; i < len(data); i += step {
		counts[data[i]]++
	}
	lengths := codeLengths(&counts, 1)
	for least := 2; slices.Max(lengths) > longestCode; least *= 2 {
		lengths = codeLengths(&counts, least)
	}
	var next [longestCode + 2]uint16 // the next code of each length
	for _, length := range lengths {
		next[length+1]++
	}
	for length := 2; length <= longestCode; length++ {
		next[length] = (next[length-1] + next[length]) << 1
	}
	for symbol, length := range lengths {
		code.bits[symbol] = uint64(bits.Reverse16(next[length]) >> (16 - length))
		code.length[symbol], code.scale[symbol] = uint64(length), 1<<length
		next[length]++
	}
}

// codeLengths is Huffman's algorithm, with every count raised to at least the given one.
func codeLengths(counts *[symbols]int, least int) []uint8 {
	const n, symbolBits = symbols, 9
	var leaves [n]int
	for symbol, count := range counts {
		leaves[symbol] = max(count, least)<<symbolBits | symbol
	}
	slices.Sort(leaves[:])
	// The leaves come first, and then the joined nodes, which are also made by rising weight.
	var weight, parent, depth [2*n - 1]int
	for i, leaf := range leaves {
		weight[i] = leaf >> symbolBits
	}
	for node, leaf, joined := n, 0, n; node < len(weight); node++ {
		for range 2 {
			lightest := &joined
			if leaf < n && (joined == node || weight[leaf] <= weight[joined]) {
				lightest = &leaf
			}
			weight[node], parent[*lightest] = weight[node]+weight[*lightest], node
			*lightest++
		}
	}
	lengths := make([]uint8, n)
	for node := len(weight) - 2; node >= 0; node-- {
		if depth[node] = depth[parent[node]] + 1; node < n {
			lengths[leaves[node]&(1<<symbolBits-1)] = uint8(depth[node])
		}
	}
	return lengths
}

// A bitWriter keeps fewer than eight bits waiting between calls.
type bitWriter struct {
	out           []byte
	word, waiting uint64
}

func (w *bitWriter) put(value, count uint64) {
	w.word |= value << w.waiting
	for w.waiting += count; w.waiting >= 8; w.waiting -= 8 {
		w.out, w.word = append(w.out, byte(w.word)), w.word>>8
	}
}

// describe starts a block with a dynamic code. The lengths are spelled out in four bits each.
func (w *bitWriter) describe(code *literalCode) {
	const dynamic, lengthSymbols, repeatSymbols = 2, 19, 3
	w.put(dynamic<<1, 3)
	w.put(0, 5+5) // the fewest literals and distances: 257 and 1
	w.put(lengthSymbols-4, 4)
	w.put(0, 3*repeatSymbols)
	for range lengthSymbols - repeatSymbols {
		w.put(4, 3)
	}
	for _, length := range &code.length {
		w.put(uint64(bits.Reverse8(uint8(length))>>4), 4)
	}
	w.put(0, 4) // The one distance is never used.
}

// encode writes data and ends the block. There must be room for it, and for a word more.
func (w *bitWriter) encode(code *literalCode, data []byte) {
	out, at, word, waiting := w.out[:cap(w.out)], len(w.out), w.word, w.waiting
	for i := 3; i < len(data); i += 4 {
		last := data[i]
		four, length := code.bits[last], code.length[last]
		prepend := func(b byte) { four, length = four*code.scale[b]+code.bits[b], length+code.length[b] }
		prepend(data[i-1])
		prepend(data[i-2])
		prepend(data[i-3])
		word, waiting = word|four<<(waiting&63), waiting+length
		binary.LittleEndian.PutUint64(out[at:at+8:at+8], word)
		at, word, waiting = at+int(waiting/8), word>>(waiting&56), waiting&7
	}
	w.out, w.word, w.waiting = out[:at], word, waiting
	for _, b := range data[len(data)&^3:] {
		w.put(code.bits[b], code.length[b])
	}
	w.put(code.bits[endOfBlock], code.length[endOfBlock])
}
