package pngfile

// paeth fills dst with the errors of Paeth's predictor. row and above start with the pixel, of the given
// number of bytes, that lies left of the first.
func paeth(dst, row, above []byte, pixel int) {
	done := paethVector(dst, row, above, pixel)
	paethGo(dst[done:], row[done:], above[done:], pixel)
}

func paethGo(dst, row, above []byte, pixel int) {
	for i := range dst {
		left, up, corner := int(row[i]), int(above[i+pixel]), int(above[i])
		offLeft, offUp, offCorner := abs(up-corner), abs(left-corner), abs(left+up-2*corner)
		guess := corner
		if offUp <= offCorner {
			guess = up
		}
		if offLeft <= min(offUp, offCorner) {
			guess = left
		}
		dst[i] = row[i+pixel] - byte(guess)
	}
}

func abs(v int) int { return max(v, -v) }

// dropAlpha moves the red, green and blue of four-byte pixels together, to the start of the slice.
func dropAlpha(pixels []byte) { dropAlphaGo(pixels, dropAlphaVector(pixels)) }

// dropAlphaGo goes on after the number of pixels that are done.
func dropAlphaGo(pixels []byte, done int) {
	for i := done; i < len(pixels)/4; i++ {
		*(*[3]byte)(pixels[3*i:]) = [3]byte(pixels[4*i:])
	}
}

const (
	adlerModulus = 65521
	// adlerRun is the most bytes whose weighted sum fits in 32 bits, rounded down to whole vectors.
	adlerRun = 5536
)

// A checksum is zlib's Adler-32 in a form in which those of neighbouring strips can be joined.
// The zero value is that of no bytes.
type checksum struct {
	length   uint64
	sum      uint64 // of the bytes
	weighted uint64 // of each byte times its distance from the end, which is 1 for the last
}

func newChecksum(data []byte) (c checksum) {
	for len(data) > 0 {
		run := data[:min(len(data), adlerRun)]
		start := checksumVector(run)
		c, data = c.join(start).join(checksumGo(run[start.length:])), data[len(run):]
	}
	return c
}

func checksumGo(run []byte) checksum {
	c := checksum{length: uint64(len(run))}
	for _, b := range run {
		c.sum += uint64(b)
		c.weighted += c.sum
	}
	return c
}

func (c checksum) join(next checksum) checksum {
	return checksum{
		length:   (c.length + next.length) % adlerModulus,
		sum:      (c.sum + next.sum) % adlerModulus,
		weighted: (c.weighted + c.sum*next.length + next.weighted) % adlerModulus,
	}
}

// value adds the 1 with which Adler-32 starts its sum.
func (c checksum) value() uint32 {
	c = checksum{sum: 1}.join(c)
	return uint32(c.weighted<<16 | c.sum)
}
