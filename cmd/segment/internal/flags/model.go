package flags

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/progress"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// Model are the flags that ask for the transformer.
type Model struct {
	flags   *pflag.FlagSet
	objects bool
	Path    string
}

func AddModel(cmd *cobra.Command, objectsUsage string) *Model {
	f := &Model{flags: cmd.Flags()}
	f.flags.BoolVar(&f.objects, "objects", false, fmt.Sprintf("%s; the first use downloads %.0f MB", objectsUsage, float64(download.DINOv2.Size)/1e6))
	f.flags.StringVar(&f.Path, "model", "", "--objects with DINOv2's model.safetensors at `PATH`, in place of the download")
	return f
}

// WantByDefault makes it take --objects=false to do without.
func (f *Model) WantByDefault() { f.objects, f.flags.Lookup("objects").DefValue = true, "true" }

func (f *Model) Wanted() bool { return f.objects || f.flags.Changed("model") }

// IfWanted returns f, or nil unless the model is wanted.
func (f *Model) IfWanted() *Model {
	if f.Wanted() {
		return f
	}
	return nil
}

// Check reports why the named method cannot use the model. The library can tell only once it has been downloaded.
func (f *Model) Check(name string, s method.Settings) error {
	flag := "--objects"
	if f.flags.Changed("model") {
		flag = "--model"
	}
	switch {
	case f.flags.Changed("model") && f.Path == "":
		return cli.Usagef("--model needs the name of a file or folder")
	case !method.HasGraph(name):
		return cli.Usagef("%s needs the spectral, kmeans or recursive method; %s makes no graph", flag, name)
	case s.Mode == pixelgraph.Instances:
		return cli.Usagef("%s makes regions, and does not go with --mode instances", flag)
	case s.Affinity != "contour":
		return cli.Usagef("%s does not go with --affinity %s; both set the graph's weights", flag, s.Affinity)
	}
	return nil
}

// Files lists what --model may name, which no output may replace.
func (f *Model) Files() []string {
	if f.Path == "" {
		return nil
	}
	return []string{f.Path, filepath.Join(f.Path, download.DINOv2.Name)}
}

// Load reads the model that --model names, or else the usual one, which it may first download with word on stderr.
func (f *Model) Load(ctx context.Context, stderr io.Writer, bar *progress.Bar) (*pixelgraph.Model, error) {
	defer bar.CloseTransfer()
	return f.LoadReporting(ctx, func(p download.Progress) {
		if p.Message != "" {
			bar.Printf(stderr, "segment: %s\n", cli.OneLine(p.Message))
		}
		bar.Transfer(p.Done, p.Total)
	})
}

func (f *Model) LoadReporting(ctx context.Context, report func(download.Progress)) (*pixelgraph.Model, error) {
	if need, have := download.DINOv2.Size, memory.Available(); need > have {
		return nil, fmt.Errorf("the model %w", &memory.Shortage{Need: need, Have: have})
	}
	if f.Path != "" {
		model, err := pixelgraph.LoadModel(f.Path)
		if err != nil {
			return nil, fmt.Errorf("--model %w", err)
		}
		if !slices.ContainsFunc(f.Files(), download.DINOv2.IsAt) {
			report(download.Progress{Message: "note: --model " + f.Path + " is not the published DINOv2-small, by its checksum; if it is damaged, the masks will be poor"})
		}
		return model, nil
	}
	path, err := download.DINOv2.Get(ctx, report)
	if err != nil {
		return nil, err
	}
	return pixelgraph.LoadModel(path)
}

// NeedsDownload reports whether loading the model would download it.
func (f *Model) NeedsDownload() bool {
	if f.Path != "" {
		return false
	}
	_, found := download.DINOv2.Find()
	return !found
}
