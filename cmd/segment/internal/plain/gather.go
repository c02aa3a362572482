package plain

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/plain/dataset"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// gatherFlags are those that join the results of several pages.
type gatherFlags struct {
	table, dataset string
	link           bool
}

func (f *gatherFlags) add(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringVar(&f.table, "table", "", "measure every segment of the run, in one table `FILE.csv`")
	set.BoolVar(&f.link, "link", false, "with --page all, let each instance keep its label from page to page")
	set.StringVar(&f.dataset, "dataset", "", "write the run as one data set in the `FORMAT` "+cli.OrList(dataset.Formats))
	_ = cmd.MarkFlagFilename("table", "csv")
	cli.CompleteWith(cmd, "dataset", dataset.Formats)
}

// use checks the flags against the job, and lets --link imply --mode instances.
func (f *gatherFlags) use(j *job.Job, objects bool) error {
	info, err := os.Stat(f.table)
	switch isDevice := err == nil && !info.Mode().IsRegular() && !info.IsDir(); {
	case f.table != "" && !strings.EqualFold(filepath.Ext(f.table), ".csv") && !isDevice:
		return cli.Usagef("--table takes the name of a file that ends in .csv, not %q", f.table)
	case f.dataset != "" && !slices.Contains(dataset.Formats, f.dataset):
		return cli.Usagef("--dataset must be %s, not %q", cli.OrList(dataset.Formats), f.dataset)
	case (f.dataset != "" || f.link) && j.Counts.IsList:
		return cli.Usagef("--dataset and --link take one mask for each picture, and do not go with a list of k")
	case f.link && !j.AllPages:
		return cli.Usagef("--link joins the pages of a file, and needs --page all")
	case f.link && (j.Settings.Classes || j.Settings.Markers != nil || j.Edits != nil):
		return cli.Usagef("--link is for instances; classes, --markers and --edits have labels of their own")
	case f.link:
		j.UseLink()
		counting := j.Settings
		if counting.Mode = cmp.Or(counting.Mode, pixelgraph.Instances); counting.Check(j.Method) == nil && !objects {
			j.Settings = counting
		}
	}
	return nil
}

// A gathering is the table and the data set of a run, each nil unless it is wanted.
type gathering struct {
	table     *export.Table
	tableFile *safefile.File
	dataset   *dataset.Set

	masks, rows int
	err         error // the first
}

// A share is what one mask adds to them.
type share struct {
	measured  *export.Measurements
	picture   string
	annotated *export.Annotations
}

func (g *gathering) isWanted() bool { return g.table != nil || g.dataset != nil }

// startGathering opens the files, so that a bad path is refused before the work.
func (j *run) startGathering(f gatherFlags) (err error) {
	g := &j.gathering
	if f.table != "" {
		if err := cmp.Or(j.Protected.MayWrite(f.table), cli.MakeFolder(filepath.Dir(f.table))); err != nil {
			return fmt.Errorf("--table: %w", err)
		}
		if g.tableFile, err = safefile.Create(f.table); err != nil {
			return err
		}
		if g.table, err = export.NewTable(); err != nil {
			return err
		}
	}
	if f.dataset != "" {
		names, classes := j.classNames(0), []string(nil)
		for _, label := range slices.Sorted(maps.Keys(names)) {
			classes = append(classes, names[label])
		}
		g.dataset, err = dataset.Create(f.dataset, j.Dir, classes)
	}
	return err
}

func (g *gathering) close() {
	if g.tableFile != nil {
		g.tableFile.Discard()
	}
	if g.table != nil {
		g.table.Close()
	}
	if g.dataset != nil {
		g.dataset.Close()
	}
}

// shareOf measures and outlines the segments other than the background.
func (j *run) shareOf(page *batch.Page, cut *job.Cut, k int, isSlice bool) (s share, err error) {
	if j.gathering.table != nil {
		all, err := cut.Measurements()
		if err != nil {
			return s, err
		}
		s.measured = new(*all)
		s.measured.File, s.measured.K, s.measured.Stack = page.Input, k, isSlice
		s.measured.Segments = slices.DeleteFunc(slices.Clone(all.Segments), func(m export.Measurement) bool { return slices.Contains(cut.Result.Background, m.Label) })
	}
	if j.gathering.dataset != nil {
		regions, err := cut.Regions()
		if err != nil {
			return s, err
		}
		regions = slices.DeleteFunc(slices.Clone(regions), func(r mask.Region) bool { return slices.Contains(cut.Result.Background, r.Label) })
		s.annotated = export.Annotate(cut.Result.Mask, regions, cut.Result.Names)
		s.picture, err = j.gathering.dataset.AddPicture(page.Name, page.Input, cut.File.Picture, cut.File.AsRead)
		return s, err
	}
	return s, nil
}

// add is called in the order of the inputs.
func (g *gathering) add(s share) {
	if g.masks++; s.measured != nil {
		g.rows, g.err = g.rows+len(s.measured.Segments), cmp.Or(g.err, g.table.Add(s.measured))
	}
	if s.annotated != nil {
		g.err = cmp.Or(g.err, g.dataset.Annotate(s.picture, s.annotated))
	}
}

// finish leaves an earlier run's files as they are if this one has nothing.
func (g *gathering) finish(tell func(string)) error {
	if g.err != nil || g.masks == 0 {
		return g.err
	}
	if g.table != nil {
		if err := g.table.WriteCSV(g.tableFile); err != nil {
			return err
		}
		if err := g.tableFile.Commit(); err != nil {
			return err
		}
		tell(fmt.Sprintf("wrote %s, with %s", g.tableFile.Path, phrase.Count(g.rows, "row")))
	}
	if g.dataset != nil {
		path, note, err := g.dataset.Finish()
		if err != nil {
			return err
		}
		if tell(fmt.Sprintf("wrote %s, for %s", path, phrase.Count(g.masks, "picture"))); note != "" {
			tell("note: " + note)
		}
	}
	return nil
}
