// Command label has the pipeline with DINOv2 label a folder of pictures, for the embedded network to learn from.
//
//	go run ./tools/label MODEL PICTURES OUT
//
// For each picture it writes NAME_N.png, its masks at several details; NAME.foreground.png, its foreground map; and last
// NAME.features. It passes over the pictures that are done.
package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"log"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// details stand in for several people, who would not all draw as many regions.
var details = [...]float64{0.35, 0.5, 0.6, 0.75}

// featureSide is the columns and rows of the grid at which features are stored, as little-endian floats.
const featureSide = 22

func main() {
	log.SetFlags(0)
	if len(os.Args) != 4 {
		log.Fatal("usage: label MODEL PICTURES OUT")
	}
	if err := run(context.Background(), os.Args[1], os.Args[2], os.Args[3]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, modelPath, pictures, out string) error {
	model, err1 := pixelgraph.LoadModel(modelPath)
	entries, err2 := os.ReadDir(pictures)
	if err := errors.Join(err1, err2, os.MkdirAll(out, 0o777)); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, entry := range entries {
		base := filepath.Join(out, strings.TrimSuffix(entry.Name(), filepath.Ext(entry.Name())))
		if _, missing := os.Stat(base + ".features"); missing != nil {
			group.Go(func() error { return label(ctx, model, filepath.Join(pictures, entry.Name()), base) })
		}
	}
	return group.Wait()
}

func label(ctx context.Context, model *pixelgraph.Model, path, base string) error {
	file, err := imagefile.Read(ctx, path, imagefile.Options{})
	if err != nil {
		return err
	}
	analysis, err := segment.Analyze(ctx, file.Image, pixelgraph.Options{Mode: pixelgraph.Regions, Model: model})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	var g *pixelgraph.Graph
	for i, detail := range details {
		result, err := analysis.Cut(ctx, segment.CutOptions{Detail: &detail})
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		if err := writePNG(fmt.Sprintf("%s_%d.png", base, i+1), result.Mask.Image()); err != nil {
			return err
		}
		g = result.Graph
	}
	foreground := image.NewGray(image.Rect(0, 0, g.Width, g.Height))
	for node, probability := range g.Subject {
		foreground.Pix[node] = uint8(255*probability + 0.5)
	}
	if err := writePNG(base+".foreground.png", foreground); err != nil {
		return err
	}
	if err := os.WriteFile(base+".part", encodeFeatures(g), 0o666); err != nil {
		return err
	}
	return os.Rename(base+".part", base+".features")
}

// encodeFeatures averages the nodes' features over a square grid.
func encodeFeatures(g *pixelgraph.Graph) (data []byte) {
	for i := range featureSide * featureSide {
		x, y := i%featureSide, i/featureSide
		left, top := x*g.Width/featureSide, y*g.Height/featureSide
		right, bottom := max((x+1)*g.Width/featureSide, left+1), max((y+1)*g.Height/featureSide, top+1)
		sums := make([]float32, len(g.Features[0]))
		for row := top; row < bottom; row++ {
			for _, features := range g.Features[row*g.Width:][left:right] {
				for d, v := range features {
					sums[d] += v
				}
			}
		}
		for _, sum := range sums {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(sum/float32((right-left)*(bottom-top))))
		}
	}
	return data
}

func writePNG(path string, img image.Image) error {
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, img); err != nil {
		return err
	}
	return os.WriteFile(path, file.Bytes(), 0o666)
}
