package refine

import (
	"math/rand/v2"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

func randomPatch(labels ...uint16) *patch {
	p, random := new(patch), rand.New(rand.NewPCG(1, 0))
	for i := range p.labels {
		p.labels[i] = labels[random.IntN(len(labels))]
	}
	for i := range p.pixels {
		p.pixels[i] = uint8(random.Uint32())
	}
	return p
}

func TestTheSurveyEqualsItsTwin(t *testing.T) {
	p := randomPatch(0, 1, 257, 65535)
	for first := range (patchSide - surveySide) * patchSide {
		own, other, squares := p.survey(first, 1, 65535)
		if wantOwn, wantOther, wantSquares := p.surveyGo(first, 1, 65535); own != wantOwn || other != wantOther || squares != wantSquares {
			t.Fatalf("at %d: got %x, %x and %d, want %x, %x and %d", first, own, other, squares, wantOwn, wantOther, wantSquares)
		}
	}
}

func TestAWhiteSurveyFitsItsFields(t *testing.T) {
	p := randomPatch(5)
	for i := range p.pixels {
		p.pixels[i] = 255
	}
	for level := range cpu.Levels() {
		own, other, squares := p.survey(0, 5, 6)
		if own.count() != 49 || own.votes() != 27*27 || uint16(own>>greenShift) != 49*255 || other != 0 || squares != 49*3*255*255 {
			t.Errorf("%s: got %x, %x and %d", level, own, other, squares)
		}
	}
}

func BenchmarkGain(b *testing.B) {
	p := randomPatch(1, 2)
	for level := range cpu.Levels() {
		b.Run(level, func(b *testing.B) {
			for b.Loop() {
				p.gain(margin*patchSide+margin, 1, 2)
			}
		})
	}
}
