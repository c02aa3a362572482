package mask

import (
	"math"
	"slices"
	"testing"
)

func TestThirtyBallsKeepTheirLabels(t *testing.T) {
	type ball struct{ x, y, z, r float64 }
	var balls []ball
	for i := range 15 { // Of each pair, one lies on the other.
		x, y, r := float64(15+i%5*30), float64(15+i/5*30), 6+float64(i%4)
		balls = append(balls, ball{x, y, 11.3, r}, ball{x + float64(i%2), y, 11.3 + r + 8, 8})
	}
	linker, volumes, labels := Linker{Slices: true}, map[uint16]float64{}, make([]uint16, len(balls))
	for z := range 40 {
		m := New(150, 90)
		for i := range m.Labels {
			m.Labels[i] = uint16(2 + slices.IndexFunc(balls, func(b ball) bool {
				return math.Pow(float64(i%150)-b.x, 2)+math.Pow(float64(i/150)-b.y, 2)+math.Pow(float64(z)-b.z, 2) <= b.r*b.r
			}))
		}
		m.SortByArea()
		if err := linker.Link(m, []int{1}, 0); err != nil {
			t.Fatal(err)
		}
		for _, label := range m.Labels {
			volumes[label]++
		}
		for i, b := range balls {
			if int(b.z) == z {
				labels[i] = m.Labels[int(b.y)*150+int(b.x)]
			}
		}
	}
	if linker.Instances() != 30 || len(volumes) != 31 {
		t.Fatalf("%d instances, and %d labels with the background", linker.Instances(), len(volumes))
	}
	for i, b := range balls {
		if want := 4 * math.Pi * b.r * b.r * b.r / 3; math.Abs(volumes[labels[i]]-want) > want/10 {
			t.Errorf("ball %d has %v voxels, want %.0f", i, volumes[labels[i]], want)
		}
	}
}

func TestLinkingThroughTime(t *testing.T) {
	var linker Linker
	for i, step := range []struct {
		sequence  int
		got, want []uint16
	}{
		{0, []uint16{2, 2, 2, 2, 1, 3, 0}, []uint16{2, 2, 2, 2, 1, 3, 0}},
		{1, []uint16{2, 2, 2, 2, 1, 1, 1}, []uint16{4, 4, 4, 4, 1, 1, 1}}, // another sequence
		{0, []uint16{2, 1, 4, 4, 1, 3, 3}, []uint16{5, 1, 2, 2, 1, 3, 3}}, // The larger part of one that divides keeps its label.
		{0, []uint16{2, 2}, []uint16{6, 6}},                               // another size
	} {
		m := &Mask{len(step.got), 1, step.got}
		if err := linker.Link(m, []int{1}, step.sequence); err != nil || !slices.Equal(m.Labels, step.want) {
			t.Errorf("page %d: got %v, %v; want %v", i+1, m.Labels, err, step.want)
		}
	}
}
