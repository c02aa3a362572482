package job

import (
	"cmp"
	"context"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/flags"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
)

// Flags are the flags of the plain command.
type Flags struct {
	Tuning  *flags.Method
	Model   *flags.Model
	Overlay *flags.Overlay
	Reading *flags.Reading

	Method, output, Markers, like, roi, Edits string
	save                                      []string
	Jobs                                      int
	Recursive, SkipExisting, JSON             bool
}

func (f *Flags) Add(cmd *cobra.Command) {
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVarP(&f.output, "output", "o", ".", "write to the folder `DIR`, made if missing")
	set.StringVar(&f.Method, "method", method.Names[0], "the method `M`: spectral; kmeans, which is the textbook's; "+cli.OrList(method.Names[2:]))
	f.Tuning = flags.AddMethod(cmd, "make `N` segments, the background included, or a mask for each N of a list such as 2,4,8")
	f.Model = flags.AddModel(cmd, "make segments that are whole things, with the DINOv2 transformer")
	set.StringVar(&f.Markers, "markers", "", "grow one segment from each colour painted in `STROKES.png`")
	set.StringVar(&f.like, "like", "", "learn classes from `EXAMPLES`: a picture or folder, with NAME.strokes.png or NAME.edits.json beside each")
	set.StringVar(&f.roi, "roi", "", "leave out the pixels that are black in `MASK.png`")
	set.StringVar(&f.Edits, "edits", "", "take the mask from a `FILE` that segment edit saved")
	set.StringSliceVar(&f.save, "save", nil, "a `LIST` of further outputs: "+strings.Join(ExtraNames(), ","))
	f.Overlay = flags.AddOverlay(cmd)
	set.BoolVar(&f.JSON, "json", false, "print one JSON object a line, and nothing else, on standard output")
	set.BoolVarP(&f.Recursive, "recursive", "r", false, "look in subfolders too, and mirror them in the output folder")
	set.IntVarP(&f.Jobs, "jobs", "j", runtime.GOMAXPROCS(0), "work on `N` pictures at once")
	set.BoolVar(&f.SkipExisting, "skip-existing", false, "pass over pictures whose outputs are all there")
	f.Reading = flags.AddReading(cmd, "segment slice, time point or frame `N`, counted from 1, or all of them")

	_ = cmd.MarkFlagDirname("output")
	_ = cmd.MarkFlagFilename("edits", "json")
	cli.CompleteWith(cmd, "method", method.Names)
	cli.CompleteWith(cmd, "page", []string{"all"})
	cli.CompleteWith(cmd, "save", ExtraNames())
}

// NewJob checks the command line, and only then reads the files that its flags name.
func (f *Flags) NewJob(ctx context.Context) (*Job, error) {
	switch {
	case f.Jobs < 1:
		return nil, cli.Usagef("--jobs must be at least 1, not %d", f.Jobs)
	case f.output == "":
		return nil, cli.Usagef("-o needs the name of a folder")
	case f.Edits != "" && f.Tuning.Counts.IsList:
		return nil, cli.Usagef("--edits holds one mask, and does not go with a list of k")
	}
	j := &Job{Method: f.Method, Counts: f.Tuning.Counts, Dir: f.output, SkipExisting: f.SkipExisting, Protected: new(inputs.Places)}
	j.Reading, j.AllPages = f.Reading.Options(), f.Reading.AllPages()
	var err error
	if j.Settings, err = f.Tuning.Settings(); err != nil {
		return nil, err
	}
	if j.Overlay, err = f.Overlay.Options(); err != nil {
		return nil, err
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
