package refine

import "encoding/binary"

const surveySide = 2*reach + 1

// A tally sums pixels in the fields of one word, so that one addition serves them all.
type tally uint64

// Where the fields start. Each has room for a whole survey.
const redShift, blueShift, greenShift, countShift, voteShift = 0, 16, 32, 48, 54

func (t tally) count() float32 {
	return float32(int(t >> countShift & (1<<(voteShift-countShift) - 1)))
}
func (t tally) votes() float32 { return float32(int(t >> voteShift)) }

// ballots holds the upper half of a black pixel's tally at each place of a survey: a count of one, and a vote that
// falls with its distance along each axis. A row has a spare place, to fill a vector.
var ballots = func() (all [surveySide][surveySide + 1]uint32) {
	bell := [surveySide]tally{1, 3, 6, 7, 6, 3, 1}
	for y, down := range bell {
		for x, across := range bell {
			all[y][x] = uint32((down*across<<voteShift | 1<<countShift) >> 32)
		}
	}
	return all
}()

// surveyGo tallies the pixels of two labels in the square whose top left is at first, and sums R² + G² + B² over both.
func (p *patch) surveyGo(first int, own, other uint16) (ownTally, otherTally tally, squares uint32) {
	for y := range ballots {
		labels, pixels := (*[surveySide]uint16)(p.labels[first:]), (*[4 * surveySide]uint8)(p.pixels[4*first:])
		for x, label := range labels {
			if label != own && label != other {
				continue
			}
			c := binary.LittleEndian.Uint32(pixels[4*x:])
			r, g, b := c&0xff, c>>8&0xff, c>>16&0xff
			squares += r*r + g*g + b*b
			if pixel := tally(c&0xff00ff) | tally(g|ballots[y][x])<<32; label == own {
				ownTally += pixel
			} else {
				otherTally += pixel
			}
		}
		first += patchSide
	}
	return ownTally, otherTally, squares
}
