// Package plain is the command without a name, which segments each picture and writes its outputs.
package plain

import (
	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
)

const rootHelp = `Segment splits each picture into the regions a person would draw. It writes NAME.mask.png, whose
stored values are the labels, and NAME.overlay.png, the picture with its segments tinted and outlined.

It reads PNG, JPEG, GIF, BMP, TIFF, WebP and PNM files, and through a converter HEIC, AVIF and JPEG XL.
Exit codes: 0 done, 1 at least one input failed, 2 wrong usage, 130 interrupted.`

const rootExamples = `  segment photo.jpg                          let the method choose the number of segments
  segment photo.jpg -k 4 -o out              four segments, written to the folder out
  segment photo.jpg -k 2,4,8 --save sheet    three masks from one analysis, and a figure of them
  segment photo.jpg --method kmeans --save steps   the textbook method, and a figure of its steps
  segment photo.jpg --objects -k 2           the subject, whole, and its background
  segment photo.jpg --markers strokes.png    one segment for each colour of your strokes
  segment slides --like painted              the same classes in every picture, learned from strokes
  segment edit photo.jpg                     correct the mask by hand, in the browser
  segment wells --table all.csv --numbers    measure every cell, and number it on the overlay
  segment stack.tif --page all --link        count in 3-D, or follow cells through time
  segment photos -o set --dataset yolo       a data set to train on
  segment stack.tif --page all --channels 2  the second channel of every slice
  segment map.tif --save tiff                also the labels as a GeoTIFF that lands in place
  segment photos -r -o out --skip-existing   a whole tree, resuming an earlier run
  segment bench                              compare the methods on the built-in samples`

// NewCommand returns the command.
func NewCommand() *cobra.Command {
	var (
		f      job.Flags
		gather gatherFlags
	)
	root := &cobra.Command{
		Use:     "segment IMAGE|FOLDER...",
		Short:   "Split pictures into regions",
		Long:    rootHelp,
		Example: rootExamples,
		Args:    cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return cli.Usagef("name at least one picture or folder")
			}
			j, err := f.NewJob(cmd.Context())
			if err != nil {
				return err
			}
			if err := gather.use(j, f.Model.Wanted()); err != nil {
				return err
			}
			return segmentAll(cmd, j, paths, f, gather)
		},
	}
	f.Add(root, gather.add)
	return root
}
