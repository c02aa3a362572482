// Package edit is the command that corrects masks in the browser.
package edit

import (
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edit/editor"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/progress"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

const editHelp = `Edit opens each picture's segments in the browser, to be merged, repainted and named, or to learn
classes from your strokes. With no picture it shows the built-in samples.
The flags are those of the plain command, and give the starting values.

Save writes the usual outputs and NAME.edits.json. Opening the picture again resumes from that file, and
segment IMAGE --edits NAME.edits.json gives the same mask without a browser.

The page is served to this machine alone, at the address that is printed. Ctrl-C stops it, and keeps
any unsaved work for the next time.`

const editExamples = `  segment edit                                 try it on the samples
  segment edit photo.jpg --save cutouts        also save a picture of each segment
  segment edit photos -o masks -k 6            a folder, starting from six segments each
  segment edit photo.jpg --no-open --port 8123 for a browser at the other end of an SSH tunnel`

type editFlags struct {
	job.Flags
	noOpen bool
	port   int
}

// NewCommand returns the command.
func NewCommand() *cobra.Command {
	var f editFlags
	cmd := &cobra.Command{
		Use:     "edit [IMAGE|FOLDER...]",
		Short:   "Correct masks by hand, in the browser",
		Long:    editHelp,
		Example: editExamples,
		RunE:    f.run,
	}
	f.Add(cmd, func(cmd *cobra.Command) {
		cmd.Flags().BoolVar(&f.noOpen, "no-open", false, "only print the address, and open no browser")
		cmd.Flags().IntVar(&f.port, "port", 0, "listen on port `N` (default: any that is free)")
	})
	cmd.Flags().Lookup("segments").Usage = "start from `N` segments, the background included (default: the method chooses)"
	cmd.Flags().Lookup("edits").Usage = "start from this `FILE` of edits (default: NAME.edits.json in the output folder)"
	for _, name := range batchFlags {
		_ = cmd.Flags().MarkHidden(name)
	}
	return cmd
}

// batchFlags are those of the plain command that mean nothing to the editor.
var batchFlags = []string{"json", "jobs", "skip-existing"}

func (f *editFlags) check(cmd *cobra.Command) error {
	switch i := slices.IndexFunc(batchFlags, cmd.Flags().Changed); {
	case i >= 0:
		return cli.Usagef("--%s is for the plain command, not the editor", batchFlags[i])
	case f.port < 0 || f.port > math.MaxUint16:
		return cli.Usagef("--port must be from 0 to %d, not %d", math.MaxUint16, f.port)
	case f.Tuning.Counts.IsList:
		return cli.Usagef("the editor starts from one k, not a list; its slider gives the others")
	}
	return nil
}

func (f *editFlags) run(cmd *cobra.Command, paths []string) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	j, err := f.NewJob(cmd.Context())
	if err != nil {
		return err
	}
	if j.Settings.Classes && j.Settings.K > 0 {
		return cli.Usagef("the editor learns classes from strokes, and takes no -k for them")
	}
	ctx, stderr := cmd.Context(), cmd.ErrOrStderr()
	config, err := f.config(ctx, j, paths, stderr)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(f.port)))
	if err != nil {
		return fmt.Errorf("%w; choose another --port, or leave it out", err)
	}
	server := editor.New(ctx, config, listener.Addr())
	fmt.Fprintln(cmd.OutOrStdout(), server.Address())
	fmt.Fprintln(stderr, "segment: the editor is at this address, which lets in whoever has it; Ctrl-C stops it")
	if !f.noOpen {
		go func() {
			if err := server.OpenBrowser(); err != nil {
				fmt.Fprintf(stderr, "segment: cannot open a browser (%s); open the address yourself\n", cli.OneLine(err.Error()))
			}
		}()
	}
	return server.Serve(listener)
}

func (f *editFlags) config(ctx context.Context, j *job.Job, paths []string, stderr io.Writer) (editor.Config, error) {
	c := editor.Config{
		Method: j.Method, Settings: j.Settings, Objects: f.Model.Wanted(), Classes: j.Settings.Classes,
		Tell:    func(message string) { fmt.Fprintf(stderr, "segment: %s\n", cli.OneLine(message)) },
		Overlay: edits.Overlay{Style: j.Overlay.Style.String(), Alpha: j.Overlay.Alpha}, KeepOverlay: f.Overlay.Given(), Only: j.Overlay.Only,
	}
	c.Settings.Classes = false
	for _, name := range job.ExtraNames() {
		if j.CanSave(name) && (name != "steps" || j.Saves(name)) { // which show the method, and no corrections
			c.Extras = append(c.Extras, editor.Extra{Name: name, Chosen: j.Saves(name)})
		}
	}
	if j.Edits != nil {
		c.Start = j.Edits.File
	}
	if method.HasGraph(j.Method) && f.Model.Check(j.Method, j.Settings) == nil {
		c.LoadModel, c.NeedsDownload = f.Model.LoadReporting, f.Model.NeedsDownload
	}
	for _, path := range f.Model.Files() {
		j.Protected.Add(path)
	}
	j.Budget = memory.NewBudget(memory.Available())
	all, err := findEditables(j, paths, f.Recursive, stderr)
	if err != nil {
		return c, err
	}
	c.FindExamples, c.ClassifyAll = all.findExamples, all.classifyAll
	if c.Inputs, err = all.editorInputs(ctx); err != nil {
		return c, err
	}
	if f.Model.Path != "" { // Better refused now than on the page.
		model, err := f.Model.Load(ctx, stderr, new(progress.Bar))
		if err != nil {
			return c, err
		}
		c.LoadModel = func(context.Context, func(download.Progress)) (*pixelgraph.Model, error) { return model, nil }
	}
	return c, nil
}
