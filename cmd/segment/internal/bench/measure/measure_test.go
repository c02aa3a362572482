package measure

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// stripes is a mask of n equal upright stripes.
func stripes(width, height, n int) *mask.Mask {
	m := mask.New(width, height)
	for i := range m.Labels {
		m.Labels[i] = uint16(1 + i%width*n/width)
	}
	return m
}

// folderOf writes pictures to a new folder; a nil picture becomes a damaged file.
func folderOf(t *testing.T, pictures map[string]image.Image) string {
	dir := t.TempDir()
	for name, img := range pictures {
		file, err := os.Create(filepath.Join(dir, name))
		if err == nil && img != nil {
			err = png.Encode(file, img)
		}
		if err = errors.Join(err, file.Close()); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// stripeRunner's methods all answer with K stripes, or four when left to choose, and log their calls.
func stripeRunner(t *testing.T, dir string, methods ...string) (*runner, *[]string) {
	found, err := Folder(dir)
	if err != nil {
		t.Fatal(err)
	}
	var calls []string
	r := &runner{Config: Config{Inputs: found, Methods: methods, Settings: method.Defaults(), Repeat: 1, Dir: t.TempDir()}}
	r.segment = func(_ context.Context, name string, img image.Image, s method.Settings) (*segment.Result, error) {
		calls = append(calls, fmt.Sprint(name, " ", s.K))
		if s.K == 0 {
			s.K = 4
		}
		times := segment.Times{Eigen: time.Duration(len(calls)) * time.Second}
		return &segment.Result{Mask: stripes(img.Bounds().Dx(), img.Bounds().Dy(), s.K), Times: times}, nil
	}
	return r, &calls
}

func mustMeasure(t *testing.T, r *runner) (results *Results) {
	if err := r.measure(t.Context(), func(published *Results) error { results = published; return nil }); err != nil {
		t.Fatal(err)
	}
	return results
}

var picture = stripes(8, 4, 2).Image()

func TestWatershedGetsTheNumberThatSpectralChose(t *testing.T) {
	dir := folderOf(t, map[string]image.Image{"a.png": picture})
	for _, c := range []struct {
		k             int
		methods, want string
	}{
		{0, "watershed otsu recursive spectral", "spectral 0,watershed 4,otsu 0,recursive 0"},
		{3, "watershed otsu spectral", "spectral 3,watershed 3,otsu 3"},
		{0, "watershed", "watershed 0"},
	} {
		r, calls := stripeRunner(t, dir, strings.Fields(c.methods)...)
		r.Settings.K = c.k
		results := mustMeasure(t, r)
		if got := strings.Join(slices.Compact(*calls), ","); got != c.want {
			t.Errorf("k %d: the calls were %q, want %q", c.k, got, c.want)
		}
		if first := results.Images[0].Runs[0].Method; first != "watershed" {
			t.Errorf("the first run listed is %s's, not in the order asked for", first)
		}
	}
}

func TestOnlyTheObjectsRowGetsTheModel(t *testing.T) {
	r, _ := stripeRunner(t, folderOf(t, map[string]image.Image{"a.png": picture}), "spectral", Objects, "recursive")
	r.Settings.Model = new(pixelgraph.Model)
	r.segment = func(_ context.Context, name string, _ image.Image, s method.Settings) (*segment.Result, error) {
		result := &segment.Result{Mask: stripes(8, 4, 2), Notes: []string{name}}
		if s.Model != nil {
			result.Times.Features = time.Second
		}
		return result, nil
	}
	results := mustMeasure(t, r)
	var got []string
	for _, run := range results.Images[0].Runs {
		got = append(got, fmt.Sprint(run.Notes, results.Summary[run.Method].Stages.Features))
	}
	if want := []string{"[spectral] 0", "[spectral] 1", "[recursive] 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRepeatsGiveTheMedianAfterOneWarmUp(t *testing.T) {
	r, _ := stripeRunner(t, folderOf(t, map[string]image.Image{"a.png": picture, "b.png": picture}), "spectral")
	r.Repeat = 3
	results := mustMeasure(t, r)
	// Call n reports n seconds: 1 warms up, 2 to 4 time a, 5 to 7 time b.
	got := []float64{results.Images[0].Runs[0].Stages.Eigen, results.Images[1].Runs[0].Stages.Eigen, results.Summary["spectral"].Stages.Eigen}
	if want := []float64{3, 6, 4.5}; !slices.Equal(got, want) {
		t.Errorf("medians %v, want %v", got, want)
	}
}

func TestScoresFollowTheBenchmarkRules(t *testing.T) {
	coded := image.NewNRGBA(image.Rect(0, 0, 8, 4))
	for i := range 32 {
		coded.SetNRGBA(i%8, i/8, color.NRGBA{200, uint8(i % 8 / 4), 0, 255})
	}
	r, _ := stripeRunner(t, folderOf(t, map[string]image.Image{"a.png": picture, "b.png": picture, "c.png": picture, "d.png": picture}), "otsu")
	var err error
	r.Truth, err = FindTruth(folderOf(t, map[string]image.Image{
		"a.png":   stripes(8, 4, 4).Image(),
		"b_1.png": coded, "b_2.png": stripes(8, 4, 1).Image(), "b_3.png": nil,
		"c.png": stripes(4, 8, 4).Image(),
	}), r.Inputs)
	if err != nil {
		t.Fatal(err)
	}
	results := mustMeasure(t, r)
	// Four stripes against four, two and one have coverings 1, 1/2 and 1/4, and VI 0, 1 and 2 bits.
	// Of the 496 pairs of pixels they disagree on 0, 128 and 384.
	s := results.Summary["otsu"]
	want := Scores{Covering: (1 + 0.5 + 0.25) / 3, PRI: 1 - (0+(128+384)/2.0)/2/496, VI: (0 + 1.5) / 2}
	if s.Images != 4 || s.Scored != 2 || math.Abs(s.Covering-want.Covering)+math.Abs(s.PRI-want.PRI)+math.Abs(s.VI-want.VI) > 1e-12 {
		t.Errorf("%d images, %d scored, %+v; want 4, 2, %+v", s.Images, s.Scored, *s.Scores, want)
	}
	for i, want := range []string{"", "b_3.png not used", "size is 4 x 8", "no reference d.png"} {
		img := results.Images[i]
		if got := strings.Join(img.Problems(), ";"); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s has problems %q, want %q", img.File, got, want)
		}
		if scored := img.Runs[0].Scores != nil; scored != (i < 2) {
			t.Errorf("%s: scored is %v", img.File, scored)
		}
	}
}

func TestReferencesGoToTheRightPictures(t *testing.T) {
	for _, c := range []struct {
		pictures, files string
		want            map[string]string
	}{
		{"a ab", "a.png a_1.PNG a_10.tif a_x.png a.jpg ._a.png ab.mask.png ab.overlay.png",
			map[string]string{"a": "a.png a_1.PNG a_10.tif", "ab": "ab.mask.png"}},
		{"a a_1", "a.png a_1.png", map[string]string{"a": "a.png", "a_1": "a_1.png"}},
		{"a a_1", "a_1.png a_2.png a_1_1.png", map[string]string{"a": "a_1.png a_2.png", "a_1": "a_1_1.png"}},
		{"[x]* img_7", "[x]*_1.png img_7.png img_8.png", map[string]string{"[x]*": "[x]*_1.png", "img_7": "img_7.png"}},
	} {
		var pictures []Input
		for _, name := range strings.Fields(c.pictures) {
			pictures = append(pictures, Input{Name: name, File: name + ".jpg"})
		}
		got := map[string]string{}
		for name, files := range assign(strings.Fields(c.files), pictures) {
			got[name] = strings.Join(files, " ")
		}
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s with %s: got %v, want %v", c.pictures, c.files, got, c.want)
		}
	}
	twins := assign([]string{"a.png", "a.jpg.png"}, []Input{{Name: "a.jpg", File: "a.jpg"}, {Name: "a.gif", File: "a.gif"}})
	if want := (map[string][]string{"a.jpg": {"a.jpg.png"}, "a.gif": {"a.png"}}); !reflect.DeepEqual(twins, want) {
		t.Errorf("pictures with one stem got %v, want %v", twins, want)
	}
}

func TestFailuresDoNotStopTheRest(t *testing.T) {
	r, _ := stripeRunner(t, folderOf(t, map[string]image.Image{"a.png": nil, "b.png": picture}), "spectral", "otsu")
	working := r.segment
	r.segment = func(ctx context.Context, name string, img image.Image, s method.Settings) (*segment.Result, error) {
		if name == "spectral" {
			return nil, errors.New("no convergence")
		}
		return working(ctx, name, img, s)
	}
	results := mustMeasure(t, r)
	if results.Failed() != 2 || results.Failures[0].File != "a.png" || results.Images[0].Runs[0].Error != "no convergence" {
		t.Errorf("the failures are not recorded: %+v", results)
	}
	if results.Summary["spectral"].Images != 0 || results.Summary["otsu"].Images != 1 {
		t.Errorf("summary %+v", results.Summary)
	}
}

func TestAPanicFailsOneRunAlone(t *testing.T) {
	r, _ := stripeRunner(t, folderOf(t, map[string]image.Image{"a.png": picture, "b.png": picture}), "spectral", "otsu")
	working, first := r.segment, true
	r.segment = func(ctx context.Context, name string, img image.Image, s method.Settings) (*segment.Result, error) {
		if first {
			first = false
			parallel.For(8, func(int) { panic("a bug") })
		}
		return working(ctx, name, img, s)
	}
	results := mustMeasure(t, r)
	if !strings.HasSuffix(results.Images[0].Runs[0].Error, ": a bug") || results.Summary["spectral"].Images != 1 || results.Summary["otsu"].Images != 2 {
		t.Errorf("got %+v", results)
	}
}

func TestInterruptionPublishesFinishedPicturesAtOnce(t *testing.T) {
	r, _ := stripeRunner(t, folderOf(t, map[string]image.Image{"a.png": picture, "b.png": picture, "c.png": picture}), "otsu")
	ctx, cancel := context.WithCancel(t.Context())
	published := make(chan struct{})
	r.Done = func(Input, []string) {
		// The second picture's work does not stop until the results are out.
		r.segment = func(context.Context, string, image.Image, method.Settings) (*segment.Result, error) {
			cancel()
			<-published
			return nil, ctx.Err()
		}
	}
	err := r.measure(ctx, func(results *Results) error {
		defer close(published)
		if len(results.Images) != 1 || results.Unfinished != 2 || results.Failed() != 0 {
			return fmt.Errorf("got %+v", results)
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestEveryViewIsAPictureOfTheRightSize(t *testing.T) {
	sizes := map[string]image.Point{"large.png": {1280, 200}, "small.png": {300, 200}}
	pictures := map[string]image.Image{}
	for name, size := range sizes {
		pictures[name] = stripes(size.X, size.Y, 2).Image()
	}
	for _, k := range []int{2, 300} {
		r, _ := stripeRunner(t, folderOf(t, pictures), "otsu")
		r.Settings.K = k
		for _, img := range mustMeasure(t, r).Images {
			views, full := img.Runs[0].Views, sizes[img.File]
			for _, view := range []View{img.Original, views.Overlay, views.Mask, views.Outline} {
				if got := sizeOf(t, r.Dir, view.Full); got != full {
					t.Errorf("%s is %v, want %v", view.Full, got, full)
				}
				if got := sizeOf(t, r.Dir, view.Thumbnail); got.X != min(full.X, thumbnailSide) {
					t.Errorf("%s is %v", view.Thumbnail, got)
				}
			}
		}
	}
}

func sizeOf(t *testing.T, dir, path string) image.Point {
	file, err := os.Open(filepath.Join(dir, path))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	config, _, err := image.DecodeConfig(file)
	if err != nil {
		t.Fatal(err)
	}
	return image.Pt(config.Width, config.Height)
}

func TestFormatSeconds(t *testing.T) {
	for seconds, want := range map[float64]string{
		4.2e-5: "42.0 µs", 0.0009996: "1.00 ms", 0.012345: "12.3 ms", 0.09996: "100 ms", 0.9996: "1.00 s", 1234: "1234 s",
	} {
		if got := FormatSeconds(seconds); got != want {
			t.Errorf("%v is written %q, want %q", seconds, got, want)
		}
	}
}
