package boundary

import (
	"math/rand/v2"
	"testing"

	"github.com/spectralseg/spectralseg/segment/mask"
)

func all(int) bool { return true }

// holds is the even-odd rule, for a point just off the centre of a pixel, through which a slit may run.
func holds(p Polygon, column, row int) (inside bool) {
	x, y := float64(2*column)+1.001, float64(2*row)+1.0003
	for i, a := range p {
		b := p[(i+1)%len(p)]
		if (float64(a.Y) > y) != (float64(b.Y) > y) && x < float64(a.X)+(y-float64(a.Y))*float64(b.X-a.X)/float64(b.Y-a.Y) {
			inside = !inside
		}
	}
	return inside
}

func TestPolygonsFillToTheMask(t *testing.T) {
	for seed := range uint64(60) {
		random, m := rand.New(rand.NewPCG(seed, 0)), mask.New(37, 29)
		for range 40 {
			cx, cy, r, label := random.IntN(37), random.IntN(29), random.Float64()*float64(1+seed%12), uint16(random.IntN(3))
			for i := range m.Labels {
				if dx, dy := i%37-cx, i/37-cy; float64(dx*dx+dy*dy) <= r*r || seed%5 == 0 && random.IntN(60) == 0 {
					m.Labels[i] = label
				}
			}
		}
		polygons := Grid{m}.Polygons(all)
		for label := 1; label <= 2; label++ {
			joined := Join(polygons[label])
			for i, want := range m.Labels {
				covers := 0
				for _, p := range polygons[label] {
					if holds(p, i%37, i/37) {
						covers++
					}
				}
				if inside := int(want) == label; covers > 1 || covers == 1 != inside || holds(joined, i%37, i/37) != inside {
					t.Fatalf("seed %d: pixel %d of label %d lies in %d polygons of label %d", seed, i, want, covers, label)
				}
			}
		}
	}
}

func TestADiscTakesFewVertices(t *testing.T) {
	m := mask.New(220, 220)
	for i := range m.Labels {
		if dx, dy := i%220-110, i/220-110; dx*dx+dy*dy <= 100*100 {
			m.Labels[i] = 1
		}
	}
	if p := (Grid{m}).Polygons(all)[1]; len(p) != 1 || len(p[0]) > 804/2 {
		t.Errorf("%d polygons, the first with %d vertices, for an outline of 804 sides", len(p), len(p[0]))
	}
}
