package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edit/editor"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

const editHelp = `Edit opens each picture's segments in the browser, to be merged, repainted and named. With no picture it
shows the built-in samples. The flags are those of the plain command, and give the starting values.

Save writes the usual outputs and NAME.edits.json. Opening the picture again resumes from that file, and
segment IMAGE --edits NAME.edits.json gives the same mask without a browser.

The page is served to this machine alone, at the address that is printed. Ctrl-C stops it.`

const editExamples = `  segment edit                                 try it on the samples
  segment edit photo.jpg --save cutouts        also save a picture of each segment
  segment edit photos -o masks -k 6            a folder, starting from six segments each
  segment edit photo.jpg --no-open --port 8123 for a browser at the other end of an SSH tunnel`

type editFlags struct {
	rootFlags
	noOpen bool
	port   int
}

func newEditCommand() *cobra.Command {
	var flags editFlags
	cmd := &cobra.Command{
		Use:     "edit [IMAGE|FOLDER...]",
		Short:   "Correct masks by hand, in the browser",
		Long:    editHelp,
		Example: editExamples,
		RunE:    flags.run,
	}
	cmd.Flags().BoolVar(&flags.noOpen, "no-open", false, "only print the address, and open no browser")
	cmd.Flags().IntVar(&flags.port, "port", 0, "listen on port `N` (default: any that is free)")
	flags.add(cmd)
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
		return usagef("--%s is for the plain command, not the editor", batchFlags[i])
	case f.port < 0 || f.port > math.MaxUint16:
		return usagef("--port must be from 0 to %d, not %d", math.MaxUint16, f.port)
	case f.methods.counts.isList:
		return usagef("the editor starts from one k, not a list; its slider gives the others")
	}
	return nil
}

func (f *editFlags) run(cmd *cobra.Command, paths []string) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	j, err := f.newJob()
	if err != nil {
		return err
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
				fmt.Fprintf(stderr, "segment: cannot open a browser (%s); open the address yourself\n", oneLine(err.Error()))
			}
		}()
	}
	return server.Serve(listener)
}

func (f *editFlags) config(ctx context.Context, j *job, paths []string, stderr io.Writer) (editor.Config, error) {
	c := editor.Config{
		Method: j.method, Settings: j.settings, Objects: f.model.wanted(),
		Overlay: edits.Overlay{Style: j.overlay.Style.String(), Alpha: j.overlay.Alpha}, KeepOverlay: f.overlay.given(), Only: j.overlay.Only,
	}
	for _, name := range extraNames() {
		if _, err := chooseOutputs([]string{name}, j.method, false); err == nil {
			c.Extras = append(c.Extras, editor.Extra{Name: name, Chosen: j.saves(name)})
		}
	}
	if j.edits != nil {
		c.Start = j.edits.File
	}
	if method.HasGraph(j.method) && f.model.check(j.method, j.settings) == nil {
		c.LoadModel = f.model.loadReporting
	}
	for _, path := range f.model.files() {
		j.protected.Add(path)
	}
	j.budget = memory.NewBudget(memory.Available())
	var err error
	if c.Inputs, err = j.editorInputs(ctx, paths, f.recursive, stderr); err != nil {
		return c, err
	}
	if f.model.path != "" { // Better refused now than on the page.
		model, err := f.model.loadReporting(ctx, nil)
		if err != nil {
			return c, err
		}
		c.LoadModel = func(context.Context, func(download.Progress)) (*pixelgraph.Model, error) { return model, nil }
	}
	return c, nil
}
