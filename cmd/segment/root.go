package main

import (
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
)

const rootHelp = `Segment splits each picture into the regions a person would draw. It writes NAME.mask.png, whose
stored values are the labels, and NAME.overlay.png, the picture with its segments tinted and outlined.

It reads PNG, JPEG, GIF, BMP, TIFF, WebP and PNM files, and through a converter HEIC, AVIF and JPEG XL.
Exit codes: 0 done, 1 at least one input failed, 2 wrong usage, 130 interrupted.`

const rootExamples = `  segment photo.jpg                          let the method choose the number of segments
  segment photo.jpg -k 4 -o out              four segments, written to the folder out
  segment photo.jpg -k 2,4,8 --save sheet    three masks from one analysis, and a figure of them
  segment photo.jpg --objects -k 2           the subject, whole, and its background
  segment photo.jpg --markers strokes.png    one segment for each colour of your strokes
  segment edit photo.jpg                     correct the mask by hand, in the browser
  segment cells.tif --save regions,cutouts   also a table of the segments and a picture of each
  segment stack.tif --page all --channels 2  the second channel of every slice
  segment map.tif --save tiff                also the labels as a GeoTIFF that lands in place
  segment photos -r -o out --skip-existing   a whole tree, resuming an earlier run
  segment bench                              compare the methods on the built-in samples`

// rootFlags are the flags of the plain command.
type rootFlags struct {
	methods *methodFlags
	model   *modelFlags
	overlay *overlayFlags
	reading *readingFlags

	method, output, markers, roi, edits string
	save                                []string
	jobs                                int
	recursive, skipExisting, json       bool
}

func newRootCommand() *cobra.Command {
	var flags rootFlags
	root := &cobra.Command{
		Use:           "segment IMAGE|FOLDER...",
		Short:         "Split pictures into regions",
		Long:          rootHelp,
		Example:       rootExamples,
		Version:       version(),
		Args:          cobra.ArbitraryArgs,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return usagef("name at least one picture or folder")
			}
			job, err := flags.newJob()
			if err != nil {
				return err
			}
			return runBatch(cmd, job, paths, flags)
		},
	}
	root.SetFlagErrorFunc(explainFlagError)
	flags.add(root)
	root.AddCommand(newEditCommand())
	root.AddCommand(newBenchCommand())
	root.AddCommand(newGraphCommand())
	return root
}

func (f *rootFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&f.output, "output", "o", ".", "write to the folder `DIR`, made if missing")
	flags.StringVar(&f.method, "method", method.Names[0], "the method `M`: "+orList(method.Names))
	f.methods = addMethodFlags(cmd, "make `N` segments, the background included, or a mask for each N of a list such as 2,4,8")
	f.model = addModelFlags(cmd, "make segments that are whole things, with the DINOv2 transformer")
	flags.StringVar(&f.markers, "markers", "", "grow one segment from each colour painted in `STROKES.png`")
	flags.StringVar(&f.roi, "roi", "", "leave out the pixels that are black in `MASK.png`")
	flags.StringVar(&f.edits, "edits", "", "take the mask from a `FILE` that segment edit saved")
	flags.StringSliceVar(&f.save, "save", nil, "a `LIST` of further outputs: "+strings.Join(extraNames(), ","))
	f.overlay = addOverlayFlags(cmd)
	flags.BoolVar(&f.json, "json", false, "print one JSON object a line, and nothing else, on standard output")
	flags.BoolVarP(&f.recursive, "recursive", "r", false, "look in subfolders too, and mirror them in the output folder")
	flags.IntVarP(&f.jobs, "jobs", "j", runtime.GOMAXPROCS(0), "work on `N` pictures at once")
	flags.BoolVar(&f.skipExisting, "skip-existing", false, "pass over pictures whose outputs are all there")
	f.reading = addReadingFlags(cmd, "segment slice, time point or frame `N`, counted from 1, or all of them")

	_ = cmd.MarkFlagDirname("output")
	_ = cmd.MarkFlagFilename("edits", "json")
	completeWith(cmd, "method", method.Names)
	completeWith(cmd, "page", []string{"all"})
	completeWith(cmd, "save", extraNames())
}

// version returns the module's version, which the go command takes from the tag or commit it builds.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
