package plain

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// A run is a job under way on the inputs.
type run struct {
	*job.Job
	batch     *batch.Batch
	teachings []examples.Teaching // for each k, with --mode classes
	gathering gathering
	modes     map[pixelgraph.Mode]int // counts the pictures that are done
}

// segmentAll does the job for every picture that paths name.
func segmentAll(cmd *cobra.Command, j *job.Job, paths []string, f job.Flags, gather gatherFlags) error {
	if j.Examples != nil && len(paths) > 1 { // A pattern such as *.png catches them.
		paths = slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, inputs.StrokesSuffix) })
	}
	ctx, b, err := batch.Start(cmd, f.Flags, f.Model.IfWanted(), paths, j.Protected)
	defer b.Close()
	if err != nil {
		return err
	}
	j.Budget, j.Model = b.Budget, b.Model
	return (&run{Job: j, batch: b, modes: map[pixelgraph.Mode]int{}}).all(ctx, gather)
}

func (j *run) all(ctx context.Context, gather gatherFlags) error {
	if j.Settings.Classes {
		if err := j.findClasses(ctx); err != nil {
			return err
		}
	}
	defer j.gathering.close()
	if err := j.startGathering(gather); err != nil {
		return err
	}
	batch.Run(ctx, j.batch, func(page *batch.Page, o *outcome) error { return j.process(ctx, page, o) }, j.print)
	err := j.batch.Finish(ctx, "segmented")
	if counted, split := j.modes[pixelgraph.Instances], j.modes[pixelgraph.Regions]; counted > 0 && split > 0 {
		j.batch.Warn(fmt.Sprintf("note: it counted instances in %s and split %d into regions; --mode instances or --mode regions treats all alike",
			phrase.Count(counted, j.batch.Noun), split))
	}
	if ctx.Err() != nil {
		return err
	}
	return cmp.Or(j.gathering.finish(j.batch.Warn), err)
}
