// Package editor serves the page on which a user corrects masks.
//
// The page draws and the server decides. Every action is answered with the whole mask at full size, as runs, so that
// what is shown is exactly what will be saved, and the page holds a copy of the work should the server be lost.
package editor

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
)

// Config holds the pictures and the starting values.
type Config struct {
	Inputs   []Input
	Method   string
	Settings method.Settings
	// Objects starts with the transformer. LoadModel is nil if the method cannot use it.
	Objects   bool
	LoadModel func(context.Context, func(download.Progress)) (*pixelgraph.Model, error)
	// NeedsDownload reports whether LoadModel would download it.
	NeedsDownload func() bool
	// Classes starts with those. FindExamples returns what is painted already, and ClassifyAll the paths that it wrote.
	Classes      bool
	FindExamples func(context.Context) (*examples.Set, error)
	ClassifyAll  func(context.Context, Classifying) ([]string, error)
	// Tell writes a line for the terminal.
	Tell func(string)
	// Start, if not nil, is loaded over what is saved.
	Start *edits.File
	// Overlay is for pictures with no saved edits, or with KeepOverlay for all.
	Overlay     edits.Overlay
	KeepOverlay bool
	// Only, if not empty, hides the other labels of an automatic result.
	Only   []int
	Extras []Extra
}

// Classifying says how to write the classes of all inputs.
type Classifying struct {
	Examples *examples.Set
	Teaching examples.Teaching
	Overlay  edits.Overlay
	Extras   []string
	Progress func(done int)
}

// An Extra is an output that Save can write beside the usual ones.
type Extra struct {
	Name   string `json:"name"`
	Chosen bool   `json:"chosen"`
}

// An Input is a picture that the page may ask for, by its place in the list and never by a path.
type Input struct {
	Name      string
	EditsPath string // to save to
	// FindEdits returns the path of the saved edits, or "".
	FindEdits func() string
	Source    examples.Picture
	Open      func(context.Context) (*Picture, error)
}

// A Picture is an open Input.
type Picture struct {
	Image       image.Image
	Unstretched image.Image
	Mode        pixelgraph.Mode // of the flags, or that its file's pages share
	Tags        imagetags.Tags
	Identity    edits.Picture
	Notes       []string
	// WriteOutputs writes all that Save does but the edits. The evidence has no mask.
	WriteOutputs func(ctx context.Context, to *safefile.Group, saved *edits.File, evidence segment.Result, extras []string) (paths, notes []string, err error)
	// WriteCutout writes the soft cut-out of what is not black in the outline.
	WriteCutout func(ctx context.Context, outline image.Image) (path string, err error)
	// WrittenExtras names the further outputs that are there.
	WrittenExtras func() []string
}

// hasModes reports whether the method can make both regions and instances.
func (c *Config) hasModes() bool {
	s := c.Settings
	s.Mode = pixelgraph.Instances
	return s.Check(c.Method) == nil
}
