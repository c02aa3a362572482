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
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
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
	// Start, if not nil, is resumed in place of the file at an input's EditsPath.
	Start *edits.File
	// Overlay is for pictures with no saved edits, or with KeepOverlay for all.
	Overlay     edits.Overlay
	KeepOverlay bool
	// Only, if not empty, hides the other labels of an automatic result.
	Only   []int
	Extras []Extra
}

// An Extra is an output that Save can write beside the usual ones.
type Extra struct {
	Name   string `json:"name"`
	Chosen bool   `json:"chosen"`
}

// An Input is a picture that the page may ask for, by its place in the list and never by a path.
type Input struct {
	Name      string
	EditsPath string
	Open      func(context.Context) (*Picture, error)
}

// A Picture is an open Input.
type Picture struct {
	Image       image.Image
	Unstretched image.Image     // for method.Settings
	Mode        pixelgraph.Mode // of the flags, or that its file's pages share
	Tags        imagetags.Tags
	Identity    edits.Picture
	Notes       []string
	// WriteOutputs writes all that Save does but the edits, and returns the paths. The evidence has no mask.
	WriteOutputs func(ctx context.Context, saved *edits.File, evidence segment.Result, extras []string) ([]string, error)
}

// hasModes reports whether the method can make both regions and instances.
func (c *Config) hasModes() bool {
	s := c.Settings
	s.Mode = pixelgraph.Instances
	return s.Check(c.Method) == nil
}
