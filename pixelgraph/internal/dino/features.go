package dino

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// groupPanels is the most panels in a group. More would reuse each weight better, but outgrow the second cache.
const groupPanels = 4

var errOverflow = errors.New("the features are not finite: the weights are damaged, or a colour is not a number")

// Features runs the network on a picture of columns x rows patches. rgb holds its pixels by rows, as sRGB from 0 to 255.
//
// A tap is a block, counted from 1. For each tap the result holds that block's output through the final layer norm:
// Width values for the class token, then for each patch by rows. The bits do not depend on the number of threads.
func (m *Model) Features(ctx context.Context, rgb [][3]float32, columns, rows int, taps []int) ([][]float32, error) {
	if min(columns, rows) < 1 || float64(columns)*float64(rows)*PatchSide*PatchSide != float64(len(rgb)) {
		return nil, fmt.Errorf("dino: %d pixels do not make %d x %d patches", len(rgb), columns, rows)
	}
	if len(taps) == 0 || slices.Min(taps) < 1 || slices.Max(taps) > m.Blocks() {
		return nil, fmt.Errorf("dino: the taps %v must be blocks from 1 to %d", taps, m.Blocks())
	}
	p := newPass(m, rgb, columns, rows, taps)
	for stage := range p.lastStage + 1 {
		if stage > 0 {
			parallel.For(len(p.heads), p.quantizeValues)
		}
		err := forEach(len(p.groupStart)-1, func(i int) error { return p.advance(ctx, i, stage) })
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.path, err)
		}
	}
	return p.results, nil
}

// A pass is a call of Features under way.
//
// Tokens meet only in attention. So the work is cut into stages that end where a block's keys and values are ready:
// stage s finishes block s, counted from 1, and begins the next. Within a stage, groups of tokens are independent.
type pass struct {
	model         *Model
	rgb           [][3]float32
	columns, rows int
	taps          []int
	results       [][]float32

	tokens, lastStage int
	groupStart        []int // each group's first panel, and lastly the number of panels

	state, queries matrix
	values         matrix // by whole rows
	heads          []head

	idle chan *scratch
}

// A head holds what all groups attend to.
type head struct {
	keys   [2]*kernel.Rows // a row for each token; a stage reads one and writes the other
	values *kernel.Rows    // a row for each feature
}

// A scratch has room for the matrices of a group.
type scratch struct {
	narrow []float32 // as many rows as the state, and a tile to spare
	wide   []float32 // a patch's pixels, keys, attention's weights or the perceptron's hidden layer
	factor *kernel.Columns
}

func newPass(m *Model, rgb [][3]float32, columns, rows int, taps []int) *pass {
	p := &pass{model: m, rgb: rgb, columns: columns, rows: rows, taps: taps, tokens: 1 + columns*rows, lastStage: slices.Max(taps)}
	for range taps {
		p.results = append(p.results, make([]float32, p.tokens*m.width))
	}
	panels := ceilDiv(p.tokens, lanes)
	p.groupStart = divide(panels, runtime.GOMAXPROCS(0))
	p.idle = make(chan *scratch, len(p.groupStart))

	for _, all := range []*matrix{&p.state, &p.queries} {
		*all = packed(make([]float32, panels*m.width*lanes), m.width, panels)
	}
	// An odd step spreads the rows of a tile over the cache's sets.
	rowStep := (panels | 1) * lanes
	p.values = matrix{values: make([]float32, m.width*rowStep), panels: panels, rowStep: rowStep, panelStep: lanes}
	for range m.width / m.headWidth {
		keys := [2]*kernel.Rows{kernel.NewRows(p.tokens, m.headWidth), kernel.NewRows(p.tokens, m.headWidth)}
		p.heads = append(p.heads, head{keys, kernel.NewRows(m.headWidth, p.tokens)})
	}
	return p
}

// divide ends with smaller groups, so that threads of unequal speed finish a stage together.
// No sum runs across a group's panels, so the grouping may follow the threads without changing a bit.
func divide(panels, threads int) (start []int) {
	for next, size := 0, groupPanels; next < panels; next += size {
		if panels-next <= groupPanels*threads {
			size = groupPanels / 2
		}
		start = append(start, next)
	}
	return append(start, panels)
}

// advance takes group i through a stage.
func (p *pass) advance(ctx context.Context, i, stage int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	lo, hi := p.groupStart[i], p.groupStart[i+1]
	g := group{pass: p, scratch: p.takeScratch(), first: lo * lanes, end: min(hi*lanes, p.tokens), state: p.state.span(lo, hi)}
	defer func() { p.idle <- g.scratch }()

	if stage == 0 {
		g.embed()
	} else if err := g.finishBlock(ctx, stage-1); err != nil {
		return err
	}
	for t, tap := range p.taps {
		if tap == stage && !g.export(p.results[t]) {
			return errOverflow
		}
	}
	if stage < p.lastStage {
		g.beginBlock(stage)
	}
	return nil
}

func (p *pass) takeScratch() *scratch {
	select {
	case s := <-p.idle:
		return s
	default:
	}
	// The first group is the largest.
	panels, rows := p.groupStart[1], max(patchValues, p.model.width, wholeTiles(p.tokens), p.model.hiddenWidth)
	return &scratch{
		narrow: make([]float32, (p.model.width+kernel.TileRows)*panels*lanes),
		wide:   make([]float32, rows*panels*lanes),
		factor: kernel.NewColumns(panels, rows),
	}
}
