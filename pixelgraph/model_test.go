package pixelgraph

import (
	"context"
	"errors"
	"image"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/dino"
)

func TestPatchesFollowThePictureAndTheSize(t *testing.T) {
	for _, c := range []struct {
		picture image.Point
		nodes   int
		want    image.Point
	}{
		{image.Pt(1, 1), 1, image.Pt(30, 30)},
		{image.Pt(4000, 1000), 10_000, image.Pt(60, 15)},
		{image.Pt(500, 500), 176 * 176, image.Pt(33, 33)},
		{image.Pt(1000, 1000), 1_000_000, image.Pt(37, 37)},
		{image.Pt(1, 30_000), 10_000, image.Pt(6, 150)},
	} {
		if got := patchGrid(c.picture, modelPatchesAcross(c.nodes)); got != c.want {
			t.Errorf("%v with %d nodes: got %v, want %v", c.picture, c.nodes, got, c.want)
		}
	}
}

func TestAnotherSizeOfTransformerIsRefused(t *testing.T) {
	const tiny = "internal/dino/testdata/model.safetensors"
	if _, err := LoadModel(tiny); err == nil || !strings.Contains(err.Error(), tiny) || !strings.Contains(err.Error(), "384 wide") {
		t.Errorf("got %v", err)
	}
}

func TestAModelMustBeLoadedAndHaveContours(t *testing.T) {
	for _, opts := range []Options{{Model: new(Model)}, {Model: &Model{new(dino.Model)}, Affinity: Color}} {
		if opts.Check() == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

// pollCounter is a context that is cancelled once it has been asked some number of times.
type pollCounter struct {
	context.Context
	left atomic.Int64
}

func (c *pollCounter) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestWeighingByColourWatchesTheContext(t *testing.T) {
	// Shrinking asks about once for each of its 80 rows, so the cancellation comes among the 1,600 vertices.
	ctx := &pollCounter{Context: context.Background()}
	ctx.left.Store(400)
	if _, err := Build(ctx, image.NewGray(image.Rect(0, 0, 40, 40)), Options{Affinity: Color, Radius: 12}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
