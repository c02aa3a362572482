//go:build (amd64 || arm64) && !noasm

package refine

import "github.com/spectralseg/spectralseg/internal/cpu"

func (p *patch) survey(first int, own, other uint16) (ownTally, otherTally tally, squares uint32) {
	if !cpu.AVX2 && !cpu.NEON {
		return p.surveyGo(first, own, other)
	}
	_ = p.labels[first+(surveySide-1)*patchSide+surveySide]
	return surveyAsm(&p.labels[first], &p.pixels[4*first], own, other)
}

// surveyAsm equals surveyGo. It reads one pixel more in each row.
//
//go:noescape
func surveyAsm(labels *uint16, pixels *uint8, own, other uint16) (ownTally, otherTally tally, squares uint32)
