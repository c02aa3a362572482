package segment

import (
	"image"
	"image/color"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse"
)

var (
	agar, cream = color.NRGBA{R: 70, G: 95, B: 50, A: 255}, color.NRGBA{R: 225, G: 220, B: 170, A: 255}
	paper, ink  = color.NRGBA{R: 240, G: 236, B: 225, A: 255}, color.NRGBA{R: 30, G: 30, B: 60, A: 255}
)

func dish() (*image.NRGBA, *mask.Mask) {
	return scene.DrawDiscs(480, 400, agar, 5, scene.Scattered(12, 10, 40, 9, cream))
}

// checkFound wants each true region overlapped by a segment, and no other segments.
func checkFound(t *testing.T, m, truth *mask.Mask, overlap float64) {
	t.Helper()
	if found, want := scene.Matched(m, truth, overlap), truth.Segments(); found != want || m.Segments() != want {
		t.Errorf("found %d of %d regions, with %d segments", found, want, m.Segments())
	}
}

// relabelled returns a copy of m with each label changed.
func relabelled(m *mask.Mask, change func(label uint16) uint16) *mask.Mask {
	changed := mask.New(m.Width, m.Height)
	for i, label := range m.Labels {
		changed.Labels[i] = change(label)
	}
	return changed
}

func TestSmallInstancesAreCounted(t *testing.T) {
	img, truth := dish()
	analysis, err := Analyze(t.Context(), img, pixelgraph.Options{})
	if err != nil {
		t.Fatal(err)
	}
	cutWith := func(opts CutOptions) *mask.Mask {
		result, err := analysis.Cut(t.Context(), opts)
		if err != nil {
			t.Fatal(err)
		}
		return result.Mask
	}
	for _, opts := range []CutOptions{{}, {K: 121}} {
		checkFound(t, cutWith(opts), truth, 0.8)
	}
	for _, opts := range []CutOptions{{K: 2}, {Detail: new(0.0)}} {
		checkFound(t, cutWith(opts), relabelled(truth, func(label uint16) uint16 { return min(label, 2) }), 0.85)
	}
	for _, k := range []int{1, 3, 50, 118} {
		if got := cutWith(CutOptions{K: k}).Segments(); got != k {
			t.Errorf("%d segments for k = %d", got, k)
		}
	}
	tooMany, err := analysis.Cut(t.Context(), CutOptions{K: 300})
	if checkFound(t, tooMany.Mask, truth, 0.8); err != nil || len(tooMany.Notes) == 0 {
		t.Errorf("more than there are gives no note: %v", err)
	}
}

func TestFewSegmentsSortInstancesIntoKinds(t *testing.T) {
	discs := scene.Scattered(8, 6, 50, 10, cream)
	for i := 0; i < len(discs); i += 3 {
		discs[i].Color = color.NRGBA{R: 230, G: 60, B: 80, A: 255}
	}
	img, truth := scene.DrawDiscs(400, 300, agar, 4, discs)
	kinds := relabelled(truth, func(label uint16) uint16 { return min(label, 2+min((label-2)%3, 1)) })
	checkFound(t, mustSegment(t, img, Options{K: 3}).Mask, kinds, 0.85)
}

func TestOneSpeckInALargePicture(t *testing.T) {
	img, truth := scene.DrawDiscs(1100, 900, ink, 3, []scene.Disc{{X: 870, Y: 190, Radius: 9, Color: cream}})
	checkFound(t, mustSegment(t, img, Options{}).Mask, truth, 0.8)
}

func TestTouchingInstancesArePartedAtTheirNecks(t *testing.T) {
	var discs []scene.Disc
	for i := range 15 {
		discs = append(discs, scene.Disc{X: 60 + 54*float64(i%5), Y: 55 + 85*float64(i/5) + 9*float64(i%2), Radius: 29, Color: ink})
	}
	img, truth := scene.DrawDiscs(340, 290, paper, 4, discs)
	checkFound(t, mustSegment(t, img, Options{K: 16}).Mask, truth, 0.85)
}

func TestAPlainShapeIsPartedAtItsNeck(t *testing.T) {
	for _, noise := range []float64{0, 2} {
		img, truth := scene.DrawDiscs(70, 50, color.NRGBA{}, noise, []scene.Disc{{X: 20, Y: 22, Radius: 16, Color: agar}, {X: 46, Y: 29, Radius: 12, Color: agar}})
		checkFound(t, mustSegment(t, img, Options{K: 2}).Mask, relabelled(truth, func(label uint16) uint16 { return label - 1 }), 0.9)
	}
}

// plan draws four rooms within walls three pixels thick. The walls have the last label.
func plan() (*image.NRGBA, *mask.Mask) {
	s, thickness := scene.Scene{Background: paper}, 3.0/500
	rooms := [][4]float64{{0.35, 0.3, 0.25, 0.2}, {0.35, 0.7, 0.25, 0.2}, {0.95, 0.25, 0.35, 0.15}, {0.95, 0.65, 0.35, 0.25}}
	for _, r := range rooms {
		s.Shapes = append(s.Shapes, scene.Shape{Contains: scene.Box(r[0], r[1], r[2], r[3], 0), Color: paper})
	}
	s.Shapes = append(s.Shapes, scene.Shape{Color: ink, Contains: func(x, y float64) bool {
		return slices.ContainsFunc(rooms, func(r [4]float64) bool {
			return math.Abs(max(math.Abs(x-r[0])-r[2], math.Abs(y-r[1])-r[3])-1e-4) < thickness/2
		})
	}})
	return s.Draw(700, 500, 1)
}

func TestWallsPartRooms(t *testing.T) {
	img, truth := plan()
	const walls = 6
	rooms := relabelled(truth, func(label uint16) uint16 { return label % walls })
	checkFound(t, mustSegment(t, img, Options{}).Mask, rooms, 0.9)
	checkFound(t, mustSegment(t, img, Options{K: walls}).Mask, truth, 0.7)
}

func TestACrackIsASegment(t *testing.T) {
	below := scene.Shore(0.6, 0.5, 0.3, 0.04, 0.35)
	crack := scene.Shape{Contains: func(x, y float64) bool { return below(x, y+0.006) && !below(x, y-0.006) }, Color: ink}
	concrete := color.NRGBA{R: 160, G: 158, B: 150, A: 255}
	img, truth := scene.Scene{Background: concrete, Noise: 9, Shapes: []scene.Shape{{Contains: below, Color: concrete}, crack}}.Draw(560, 400, 1)
	checkFound(t, mustSegment(t, img, Options{}).Mask, truth, 0.7)
	onOneBackground := relabelled(truth, func(label uint16) uint16 { return max(label, 2) - 1 })
	checkFound(t, mustSegment(t, img, Options{K: 2}).Mask, onOneBackground, 0.7)

	markers := mask.New(560, 400) // on the crack, and on one side of it alone
	markers.Labels[20*560+300], markers.Labels[200*560+240] = 1, 2
	checkFound(t, mustSegment(t, img, Options{Markers: markers}).Mask, onOneBackground, 0.7)
}

func TestAShadowGoesWithTheBackground(t *testing.T) {
	shadow := scene.Shape{Contains: scene.Ellipse(0.6, 0.56, 0.36, 0.24, -0.4), Color: color.NRGBA{R: 150, G: 147, B: 140, A: 255}}
	fruit := scene.Shape{Contains: scene.Ellipse(0.67, 0.5, 0.36, 0.24, -0.4), Color: color.NRGBA{R: 215, G: 110, B: 30, A: 255}}
	img, truth := scene.Scene{Background: paper, Noise: 2, Shapes: []scene.Shape{shadow, fruit}}.Draw(400, 300, 1)
	checkFound(t, mustSegment(t, img, Options{K: 2}).Mask, relabelled(truth, func(label uint16) uint16 { return max(label, 2) - 1 }), 0.93)
}

func TestALongStripIsServed(t *testing.T) {
	img, truth := scene.DrawDiscs(4000, 100, paper, 3, scene.Scattered(40, 1, 100, 36, ink))
	checkFound(t, mustSegment(t, img, Options{}).Mask, truth, 0.85)
}

func TestEachSeedGetsItsInstance(t *testing.T) {
	discs := scene.Scattered(10, 8, 30, 8, cream)
	img, truth := scene.DrawDiscs(300, 240, agar, 5, discs)
	markers := mask.New(300, 240)
	markers.Labels[0] = 1
	for i, d := range discs {
		markers.Labels[int(d.Y)*300+int(d.X)] = uint16(i + 2)
	}
	checkFound(t, mustSegment(t, img, Options{Markers: markers}).Mask, truth, 0.8)
}

func TestAFieldWithinARegionOfInterest(t *testing.T) {
	img, truth := dish()
	roi := image.NewGray(img.Rect)
	for i := range roi.Pix {
		if x, y := i%480/40, i/480/40; x+y < 14 && x != 5 { // whole squares, in two parts
			roi.Pix[i] = 255
		} else {
			truth.Labels[i] = 0
		}
	}
	truth.SortByArea()
	checkFound(t, mustSegment(t, img, Options{Graph: pixelgraph.Options{ROI: roi}}).Mask, truth, 0.8)
}

func TestNoiseIsNoField(t *testing.T) {
	for _, noise := range []float64{3, 15, 60} {
		img, _ := scene.Scene{Background: color.NRGBA{R: 120, G: 120, B: 120, A: 255}, Noise: noise}.Draw(600, 500, 1)
		if got := mustSegment(t, img, Options{}).Mask.Segments(); got != 1 {
			t.Errorf("%d segments in noise of %g", got, noise)
		}
	}
}

func TestASizeOverridesTheChoiceAndIsWarnedOf(t *testing.T) {
	img, truth := dish()
	coarse := mustSegment(t, img, Options{Graph: pixelgraph.Options{Size: 80}})
	if g := coarse.Graph; g.Width != 88 || g.Height != 73 || len(coarse.Remarks) == 0 || coarse.Remarks[0].Kind != CoarseGraph {
		t.Errorf("a grid of %d x %d, with the notes %q", g.Width, g.Height, coarse.Notes)
	}
	full := mustSegment(t, img, Options{Graph: pixelgraph.Options{Size: pixelgraph.FullSize}})
	if checkFound(t, full.Mask, truth, 0.8); full.Graph.Width != 480 || full.Notes != nil {
		t.Errorf("a grid %d wide, with the notes %q", full.Graph.Width, full.Notes)
	}
}

func TestAFieldsSpectrumIsThatOfItsWholeGraph(t *testing.T) {
	img, _ := scene.DrawDiscs(200, 160, agar, 3, scene.Scattered(5, 4, 40, 10, cream))
	result := mustSegment(t, img, Options{})
	if result.Graph.Field == nil || len(result.Eigenvalues) < 10 {
		t.Fatalf("a field: %v, with %d eigenvalues", result.Graph.Field != nil, len(result.Eigenvalues))
	}
	want, err := sparse.LowestEigenpairs(t.Context(), result.Graph.Weights, len(result.Eigenvalues), sparse.EigenOptions{Tolerance: 1e-3})
	if err != nil {
		t.Fatal(err)
	}
	laplacian, err := result.Graph.Weights.Laplacian(sparse.Normalized)
	if err != nil {
		t.Fatal(err)
	}
	product := make([]float64, laplacian.Size())
	for i, value := range result.Eigenvalues {
		laplacian.MulVec(product, result.Eigenvectors[i])
		var quotient float64
		for v, x := range result.Eigenvectors[i] {
			quotient += x * product[v]
		}
		if bound := 0.02*value + 1e-14; math.Abs(value-want.Values[i]) > bound || math.Abs(value-quotient) > bound {
			t.Errorf("eigenvalue %d is %g and its vector gives %g, want %g", i, value, quotient, want.Values[i])
		}
	}
}

func TestThreadsChangeNothingInAField(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	img := sample(t, "nuclei.jpg")
	opts := Options{Graph: pixelgraph.Options{Size: 120}, K: 5}
	want := mustSegment(t, img, opts)
	runtime.GOMAXPROCS(5)
	if got := mustSegment(t, img, opts); got.Graph.Field == nil || !slices.Equal(got.Mask.Labels, want.Mask.Labels) {
		t.Errorf("the masks differ, or the picture is no field: %v", got.Graph.Field == nil)
	}
}

func TestAForcedModeOrAnotherMethodOverrulesTheClassifier(t *testing.T) {
	img, _ := dish()
	if got := mustSegment(t, img, Options{}); got.Mode != pixelgraph.Instances || got.Instances != 120 || !slices.Equal(got.Background, []int{1}) {
		t.Errorf("%v: %d instances on the labels %v", got.Mode, got.Instances, got.Background)
	}
	for _, result := range []*Result{
		mustSegment(t, img, Options{Graph: pixelgraph.Options{Mode: pixelgraph.Regions}}),
		mustSegment(t, img, Options{Method: Recursive, K: 3}),
		mustCut(t, mustAnalyze(t, img, pixelgraph.Options{}), CutOptions{Method: Recursive, K: 3}),
	} {
		if result.Mode != pixelgraph.Regions || result.Graph.Field != nil {
			t.Errorf("got %v", result.Mode)
		}
	}
	if got := mustSegment(t, sample(t, "chelsea.jpg"), Options{Graph: pixelgraph.Options{Mode: pixelgraph.Instances}}); got.Mode != pixelgraph.Instances {
		t.Errorf("forced instances gave %v", got.Mode)
	}
}

func TestInstancesOfVeryDifferentWidths(t *testing.T) {
	discs := append(scene.Scattered(12, 3, 40, 5, cream), scene.Disc{X: 130, Y: 270, Radius: 100, Color: cream}, scene.Disc{X: 370, Y: 270, Radius: 35, Color: cream})
	img, truth := scene.DrawDiscs(480, 400, agar, 4, discs)
	checkFound(t, mustSegment(t, img, Options{Graph: pixelgraph.Options{Mode: pixelgraph.Instances}}).Mask, truth, 0.7)
}

func TestTheDiameterIsEstimatedOrGiven(t *testing.T) {
	img, _ := dish()
	if got := mustSegment(t, img, Options{}).Graph.Field.Diameter; math.Abs(got-18) > 4 {
		t.Errorf("discs 18 pixels wide are taken for %.1f", got)
	}
	if g := mustSegment(t, img, Options{Graph: pixelgraph.Options{Diameter: 40}}).Graph; g.Field.Diameter != 40 || g.Width != 120 {
		t.Errorf("a diameter of 40 gives %v, on %d columns", g.Field.Diameter, g.Width)
	}
}
