package measure

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Config describes a benchmark.
type Config struct {
	Inputs     []Input
	Truth      *Truth // nil for no scores
	Ignore     []int  // labels of the references that are not scored
	Reading    imagefile.Options
	Methods    []string
	Settings   method.Settings
	ModelFiles []string // which no output may replace
	Repeat     int      // timed runs of each method on each picture; at least 1

	Dir                  string // receives the pictures
	Overlay              mask.OverlayOptions
	Sheets, Eigenvectors bool

	// Done, if not nil, is called after each input with whatever went wrong with it.
	Done func(in Input, problems []string)
}

// Objects names the row of the spectral method with the model. No other row uses Config.Settings.Model.
const Objects = "objects"

// ShiMalik names the row of the kmeans method on the color affinity.
const ShiMalik = "shi-malik"

// Names lists what Config.Methods may hold.
var Names = append(slices.Clone(method.Names), Objects, ShiMalik)

// MethodOf returns the method that makes the named row.
func MethodOf(name string) string {
	return cmp.Or(map[string]string{Objects: "spectral", ShiMalik: "kmeans"}[name], name)
}

// IsSpectral reports whether the named row's method solves an eigenproblem.
func IsSpectral(name string) bool { return method.HasGraph(MethodOf(name)) }

// SettingsFor gives the mode to the rows that have one, and asks watershed for as many segments as spectral chose, if it did, to compare like with like.
func (c *Config) SettingsFor(name string, chosen int) method.Settings {
	s := c.Settings
	if name != Objects {
		s.Model = nil
	}
	if name != "spectral" && name != Objects {
		s.Mode, s.Diameter = pixelgraph.Auto, 0
	}
	if name == ShiMalik {
		s.Affinity = "color"
	} else if s.Affinity != "color" && slices.Contains(c.Methods, ShiMalik) {
		s.Radius, s.Sigma = 0, 0
	}
	if name == "watershed" && s.K == 0 && chosen > 0 {
		s.K, s.Detail = chosen, nil
	}
	return s
}

// All runs the benchmark, writes its pictures and passes the results to publish. A bad input is recorded and
// the rest go on. If ctx ends, the finished inputs are published at once, while the work on the current one winds
// down: decoders and encoders cannot be stopped, and the process may not outlast them.
func All(ctx context.Context, c Config, publish func(*Results) error) error {
	return (&runner{Config: c, segment: method.Run}).measure(ctx, publish)
}

type runner struct {
	Config
	segment   func(context.Context, string, image.Image, method.Settings) (*segment.Result, error)
	memory    int64
	protected inputs.Places
	warm      map[string]bool // the methods that have run at least once
}

func (r *runner) measure(ctx context.Context, publish func(*Results) error) error {
	for _, folder := range r.folders() {
		if err := os.MkdirAll(filepath.Join(r.Dir, folder), 0o777); err != nil {
			return fmt.Errorf("cannot make the output folder: %w", err)
		}
	}
	r.memory, r.warm = memory.Available(), map[string]bool{}
	for _, path := range r.filesRead() {
		r.protected.Add(path)
	}
	results := &Results{
		Started: time.Now().Truncate(time.Second), Machine: thisMachine(), Methods: r.Methods, Repeat: r.Repeat,
		HasTruth: r.Truth != nil, Images: []Image{}, Failures: []Failure{},
	}
	var working sync.WaitGroup
	defer working.Wait()
	for i, in := range r.Inputs {
		var img Image
		outcome := make(chan error, 1)
		working.Go(func() {
			outcome <- crash.Catch(func() (err error) {
				img, err = r.process(ctx, in)
				return err
			})
		})
		var err error
		select {
		case err = <-outcome:
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			results.Unfinished = len(r.Inputs) - i
			break
		}
		r.record(results, in, img, err)
	}
	results.Summarize()
	return publish(results)
}

func (r *runner) record(results *Results, in Input, img Image, err error) {
	problems := img.Problems()
	if err != nil {
		results.Failures = append(results.Failures, Failure{File: in.File, Error: advice.Message(err)})
		problems = []string{advice.Message(err)}
	} else {
		results.Images = append(results.Images, img)
	}
	if r.Done != nil {
		r.Done(in, problems)
	}
}

func (r *runner) process(ctx context.Context, in Input) (Image, error) {
	start := time.Now()
	file, err := in.decode(ctx, r.Reading, r.memory)
	if err != nil {
		return Image{}, err
	}
	notes := advice.Notes(file, r.Reading, "--page N")
	var unstretched image.Image
	if slices.ContainsFunc(r.Methods, method.UsesUnstretched) {
		unstretched = file.Image
	}
	file.Image = raster.Stretch(file.Image, nil) // The other methods see the same 8 bits.
	size := file.Image.Bounds().Size()
	img := Image{
		Name: in.Name, File: in.File, Credit: in.Credit, Width: size.X, Height: size.Y,
		ReadSeconds: secondsSince(start), Notes: notes, Runs: make([]Run, len(r.Methods)),
	}
	writer := r.newPictureWriter(in, file)
	if img.Original, err = writer.addOriginal(); err != nil {
		return Image{}, err
	}
	var references []*reference
	if r.Truth != nil {
		references, img.TruthProblems = r.Truth.read(ctx, in, size, &r.Config)
	}
	if slices.ContainsFunc(references, func(r *reference) bool { return r.hasVoid }) {
		img.Notes = append(img.Notes, VoidNote)
	}
	if img.References = len(references); img.References > 0 {
		if img.Reference, err = writer.addReference(references[0]); err != nil {
			return Image{}, err
		}
	}
	chosen := 0
	for _, i := range r.order() {
		name := r.Methods[i]
		err := crash.Catch(func() (err error) {
			s := r.SettingsFor(name, chosen)
			s.Unstretched = unstretched
			img.Runs[i], err = r.run(ctx, name, s, writer, references)
			return err
		})
		if err != nil {
			img.Runs[i] = Run{Method: name, Error: advice.Message(err)}
		}
		if name == "spectral" {
			chosen = img.Runs[i].Segments
		}
	}
	img.Sheet, err = writer.addSheet(img.Runs)
	return img, err
}

// order returns the indices of the methods with spectral's first, since watershed needs its choice.
func (r *runner) order() []int {
	var order []int
	for i, name := range r.Methods {
		if name == "spectral" {
			order = slices.Insert(order, 0, i)
		} else {
			order = append(order, i)
		}
	}
	return order
}

func (r *runner) run(ctx context.Context, name string, s method.Settings, writer *pictureWriter, references []*reference) (Run, error) {
	size := writer.file.Image.Bounds().Size()
	need := s.Memory(MethodOf(name), size.X, size.Y)
	if cli.ExpectHeap(need); need > r.memory {
		return Run{}, fmt.Errorf("%w; use a smaller --size, -k or picture", &memory.Shortage{Need: need, Have: r.memory})
	}
	run := Run{Method: name, K: s.K}
	result, err := r.clock(ctx, &run, writer.file.Image, s)
	if err != nil {
		return run, err
	}
	if result.Graph != nil {
		run.Mode = result.Mode.String()
	}
	run.Segments, run.Notes = result.Mask.Segments(), slices.Concat(advice.LeftOut(result.Mask, writer.file, r.Reading), result.Notes)
	if run.Scores, err = score(result.Mask, references); err != nil {
		return run, err
	}
	start := time.Now()
	err = writer.addRun(&run, result)
	run.WriteSeconds = secondsSince(start)
	return run, err
}

// clock times a method while nothing else is going on, and returns its last result.
func (r *runner) clock(ctx context.Context, run *Run, picture image.Image, s method.Settings) (result *segment.Result, err error) {
	if !r.warm[run.Method] {
		// A first call also builds tables and grows the heap, which no later picture pays for.
		if _, err := r.segment(ctx, MethodOf(run.Method), picture, s); err != nil {
			return nil, err
		}
		r.warm[run.Method] = true
	}
	var seconds []float64
	var stages []Stages
	for range r.Repeat {
		runtime.GC() // No method pays for another's garbage.
		start := time.Now()
		if result, err = r.segment(ctx, MethodOf(run.Method), picture, s); err != nil {
			return nil, err
		}
		seconds = append(seconds, secondsSince(start))
		if t := result.Times; IsSpectral(run.Method) {
			stages = append(stages, Stages{t.Graph.Seconds(), t.Eigen.Seconds(), t.Cluster.Seconds(), t.Refine.Seconds(), t.Features.Seconds()})
		}
	}
	run.Timing, run.Stages = timingOf(seconds), medianStages(stages)
	return result, nil
}

// secondsSince is never zero, even by a coarse clock, so that every time has a place on a log scale.
func secondsSince(start time.Time) float64 { return max(time.Since(start), time.Microsecond).Seconds() }
