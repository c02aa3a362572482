package editor

import (
	"cmp"
	"context"
	"net/http"
	"sync"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// A model is the transformer, loaded when first wanted. After a failure the next call tries again.
type model struct {
	load          func(context.Context, func(download.Progress)) (*pixelgraph.Model, error)
	needsDownload func() bool
	turn          chan struct{} // held while loading; a channel, so that waiting can be cancelled

	mu       sync.Mutex
	loaded   *pixelgraph.Model
	progress download.Progress
}

type modelStatus struct {
	Ready   bool   `json:"ready"`
	Absent  bool   `json:"absent"` // It has yet to be downloaded.
	Message string `json:"message"`
	Done    int64  `json:"done"`
	Total   int64  `json:"total"` // 0 unless a download is under way
}

func newModel(load func(context.Context, func(download.Progress)) (*pixelgraph.Model, error), needsDownload func() bool) *model {
	if load == nil {
		needsDownload = func() bool { return false }
	}
	return &model{load: load, needsDownload: sync.OnceValue(needsDownload), turn: make(chan struct{}, 1)}
}

func (m *model) status() modelStatus {
	absent := m.needsDownload()
	m.mu.Lock()
	defer m.mu.Unlock()
	return modelStatus{m.loaded != nil, absent && m.loaded == nil, m.progress.Message, m.progress.Done, m.progress.Total}
}

func (m *model) get(ctx context.Context) (*pixelgraph.Model, error) {
	if m.load == nil {
		return nil, refuse(http.StatusBadRequest, "this method and affinity cannot use the model")
	}
	select {
	case m.turn <- struct{}{}:
		defer func() { <-m.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if m.loaded != nil {
		return m.loaded, nil
	}
	loaded, err := m.load(ctx, func(p download.Progress) {
		m.mu.Lock()
		defer m.mu.Unlock()
		p.Message = cmp.Or(p.Message, m.progress.Message)
		m.progress = p
	})
	m.mu.Lock()
	defer m.mu.Unlock()
	m.loaded, m.progress = loaded, download.Progress{}
	return loaded, err
}
