// Package background is the command that cuts a picture's foreground out.
package background

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/flags"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

const help = `Remove-background writes NAME.cutout.png: the picture's foreground at full size, with soft edges and with none of the old
background's colour in them.

It finds the foreground with the DINOv2 transformer. Where it should be something else, give your own outline with --edits
or --trimap; those need no model.`

const examples = `  segment remove-background photo.jpg
  segment remove-background products -o shop --background white --crop=5%
  segment remove-background portrait.jpg --background beach.jpg
  segment remove-background photo.jpg --edits photo.edits.json`

type command struct {
	batch.Flags
	model                           *flags.Model
	backdrop, trimapPath, editsPath string
	crop                            margin

	protected inputs.Places
	behind    image.Image // nil leaves the background transparent
	trimap    image.Image
	saved     *edits.File
}

// NewCommand returns the command.
func NewCommand() *cobra.Command {
	var c command
	cmd := &cobra.Command{Use: "remove-background PICTURE|FOLDER...", Short: "Cut the foreground out, with soft edges", Long: help, Example: examples, RunE: c.run}
	c.Add(cmd, func() {
		set := cmd.Flags()
		set.StringVar(&c.backdrop, "background", "", "put the foreground on this `COLOR|PICTURE`, such as white, #f0f4ff or beach.jpg")
		set.VarPF(&c.crop, "crop", "", "trim to the foreground; --crop=20 or --crop=5% leaves a `MARGIN`").NoOptDefVal = "0"
		set.StringVar(&c.trimapPath, "trimap", "", "take the outline from a `FILE` that is white on the foreground, black on the background and grey between")
		set.StringVar(&c.editsPath, "edits", "", "take the outline from a `FILE` that segment edit saved")
		c.model = flags.AddModel(cmd, "find the foreground with the DINOv2 transformer; --objects=false needs no download")
		c.model.WantByDefault()
	})
	return cmd
}

func (c *command) run(cmd *cobra.Command, paths []string) error {
	switch {
	case len(paths) == 0:
		return cli.Usagef("name at least one picture or folder")
	case c.trimapPath != "" && c.editsPath != "":
		return cli.Usagef("--trimap and --edits both give the outline; choose one")
	}
	if err := cmp.Or(c.Check(), c.model.Check(method.Names[0], method.Defaults())); err != nil {
		return err
	}
	if err := c.readFiles(cmd.Context()); err != nil {
		return err
	}
	model := c.model.IfWanted()
	if c.trimap != nil || c.saved != nil {
		model = nil
	}
	ctx, b, err := batch.Start(cmd, c.Flags, model, paths, &c.protected)
	defer b.Close()
	if err != nil {
		return err
	}
	batch.Run(ctx, b, func(page *batch.Page, l *line) error { return c.process(ctx, b, page, l) }, func(page *batch.Page, l *line) {
		if page.Skipped {
			b.Tell("", batch.SkippedLine{Input: page.Input, Page: page.Number, Skipped: true, Outputs: l.Outputs})
		} else if l.Outputs != nil {
			b.Note(page, page.Notes)
			b.Tell(fmt.Sprintf("%s: wrote %s in %s", page.Title, l.Outputs[0], batch.Roughly(l.took)), l)
		}
	})
	return b.Finish(ctx, "cut out")
}

// readFiles reads what the flags name.
func (c *command) readFiles(ctx context.Context) (err error) {
	picture := func(flag, path string) (image.Image, error) {
		file, err := imagefile.Read(ctx, path, imagefile.Options{MaxPixels: c.Reading.Options().MaxPixels})
		if err != nil {
			return nil, fmt.Errorf("%s %s: %w", flag, path, err)
		}
		c.protected.Add(path)
		return raster.Stretch(file.Image, nil), nil
	}
	if c.trimapPath != "" {
		if c.trimap, err = picture("--trimap", c.trimapPath); err != nil {
			return err
		}
	}
	if c.editsPath != "" {
		if c.saved, err = edits.Read(c.editsPath); err != nil {
			return fmt.Errorf("--edits %s: %w", c.editsPath, err)
		}
	}
	if paint, ok := parseColor(c.backdrop); ok {
		c.behind = image.NewUniform(paint)
	} else if c.backdrop != "" {
		if c.behind, err = picture("--background", c.backdrop); errors.Is(err, fs.ErrNotExist) {
			return cli.Usagef("--background %q is no file, and no colour such as white or #f0f4ff", c.backdrop)
		}
	}
	return err
}
