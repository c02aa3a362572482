package job

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/flags"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// Flags are the flags of the plain command.
type Flags struct {
	batch.Flags
	Tuning  *flags.Method
	Model   *flags.Model
	Overlay *flags.Overlay

	Method, Markers, like, roi, Edits, pixelSize string
	numbers                                      bool
	save                                         []string
}

// Add gives a command the flags, with those that more adds among them.
func (f *Flags) Add(cmd *cobra.Command, more func(*cobra.Command)) {
	f.Flags.Add(cmd, func() {
		f.addOwn(cmd)
		more(cmd)
	})
}

func (f *Flags) addOwn(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringVar(&f.Method, "method", method.Names[0], "the method `M`: spectral; kmeans, which is the textbook's; "+cli.OrList(method.Names[2:]))
	f.Tuning = flags.AddMethod(cmd, "make `N` segments, the background included, or a mask for each N of a list such as 2,4,8")
	f.Model = flags.AddModel(cmd, "make segments that are whole things, with the DINOv2 transformer")
	set.StringVar(&f.Markers, "markers", "", "grow one segment from each colour painted in `STROKES.png`")
	set.StringVar(&f.like, "like", "", "learn classes from `EXAMPLES`: a picture or folder, with NAME.strokes.png or NAME.edits.json beside each")
	set.StringVar(&f.roi, "roi", "", "leave out the pixels that are black in `MASK.png`")
	set.StringVar(&f.Edits, "edits", "", "take the mask from a `FILE` that segment edit saved")
	set.StringSliceVar(&f.save, "save", nil, "a `LIST` of further outputs: "+strings.Join(ExtraNames(), ","))
	f.Overlay = flags.AddOverlay(cmd)
	set.BoolVar(&f.numbers, "numbers", false, "write each segment's label on the overlay")
	set.StringVar(&f.pixelSize, "pixel-size", "", "measure with pixels of this `SIZE`, such as 0.65um or 0.2x0.2x1um (default: the file's)")

	_ = cmd.MarkFlagFilename("edits", "json")
	cli.CompleteWith(cmd, "method", method.Names)
	cli.CompleteWith(cmd, "save", ExtraNames())
}

// NewJob checks the command line, and only then reads the files that its flags name.
func (f *Flags) NewJob(ctx context.Context) (*Job, error) {
	if err := f.Check(); err != nil {
		return nil, err
	}
	if f.Edits != "" && f.Tuning.Counts.IsList {
		return nil, cli.Usagef("--edits holds one mask, and does not go with a list of k")
	}
	j := &Job{Method: f.Method, Counts: f.Tuning.Counts, Dir: f.Dir, Protected: new(inputs.Places)}
	j.Reading, j.AllPages = f.Reading.Options(), f.Reading.AllPages()
	var err error
	if j.Settings, err = f.Tuning.Settings(); err != nil {
		return nil, err
	}
	if j.Overlay, err = f.Overlay.Options(); err != nil {
		return nil, err
	}
	if j.Overlay.Numbers, j.overlayGiven = f.numbers, f.Overlay.Given(); f.pixelSize != "" {
		size, err := imagefile.ParsePixelSize(f.pixelSize)
		if err != nil {
			return nil, cli.Usagef("--pixel-size %q: %v", f.pixelSize, err)
		}
		j.pixelSize = &size
	}
	if err := cmp.Or(j.useLike(f), j.checkSettings()); err != nil {
		return nil, err
	}
	if f.Model.Wanted() {
		if err := f.Model.Check(j.Method, j.Settings); err != nil {
			return nil, err
		}
	}
	if j.outputs, err = chooseOutputs(f.save, j.Method); err != nil {
		return nil, err
	}
	if err := j.readGuides(f.Markers, f.roi); err != nil {
		return nil, err
	}
	if err := j.checkSettings(); err != nil { // Again, now that the markers are known.
		return nil, err
	}
	if f.like != "" {
		return j, j.findExamples(ctx, f)
	}
	if f.Edits != "" {
		return j, j.readEdits(f)
	}
	return j, nil
}

func (j *Job) checkSettings() error {
	s := j.Settings
	for _, s.K = range j.Counts.Ks {
		if err := s.Check(j.Method); err != nil {
			return cli.Usage(err)
		}
	}
	return nil
}
