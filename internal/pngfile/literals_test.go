package pngfile

import (
	"bytes"
	"compress/flate"
	"io"
	"math"
	"math/rand/v2"
	"testing"
)

// residues are what a filter leaves of a photograph: small numbers of either sign.
func residues(n int, spread float64) []byte {
	data, random := make([]byte, n), rand.New(rand.NewPCG(1, 0))
	for i := range data {
		data[i] = byte(int(math.Round(spread * (random.ExpFloat64() - random.ExpFloat64()))))
	}
	return data
}

func FuzzLiteralsInflateToThemselves(f *testing.F) {
	// Bytes that the sample never sees get the longest codes, and fill all the room that is set aside.
	unseen := residues(literalBlock, 1)
	for i := range unseen {
		if i%5 != 0 {
			unseen[i] = byte(100 + i%50)
		}
	}
	for _, data := range [][]byte{nil, {7}, noise(1003), make([]byte, 70001), residues(2*literalBlock+2, 0.7), residues(literalBlock, 9), unseen} {
		f.Add(data, uint(0))
		f.Add(data, uint(len(data)/3))
	}
	f.Fuzz(func(t *testing.T, data []byte, cut uint) {
		cut %= uint(len(data) + 1)
		stream := bytes.NewReader(appendLiterals(appendLiterals(nil, data[:cut], false), data[cut:], true))
		if got, err := io.ReadAll(flate.NewReader(stream)); err != nil || !bytes.Equal(got, data) || stream.Len() > 0 {
			t.Errorf("%d bytes came back as %d, with %d left over (error %v)", len(data), len(got), stream.Len(), err)
		}
	})
}

func TestLiteralsComeNearTheEntropy(t *testing.T) {
	for _, spread := range []float64{2, 10, 60} {
		data := residues(3*literalBlock, spread)
		var counts [256]float64
		for _, b := range data {
			counts[b]++
		}
		least := 0.0
		for _, count := range counts {
			least -= count * math.Log2(max(count, 1)/float64(len(data))) / 8
		}
		if got := len(appendLiterals(nil, data, true)); float64(got) > 1.03*least {
			t.Errorf("spread %v: %d bytes, where the entropy is %.0f", spread, got, least)
		}
	}
}

func BenchmarkLiterals(b *testing.B) {
	data := residues(minStripBytes, 5)
	b.SetBytes(int64(len(data)))
	var out []byte
	for b.Loop() {
		out = appendLiterals(out[:0], data, true)
	}
}
