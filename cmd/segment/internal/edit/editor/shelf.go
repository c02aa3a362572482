package editor

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
)

// keptOpen is how many pictures stay in memory, besides those with unsaved work.
const keptOpen = 2

// A shelf opens the inputs as they are asked for, and holds what they share.
type shelf struct {
	Config
	ctx    context.Context
	model  *model
	lesson *lesson
	ledger ledger
	names  nameIndex
	// classifying is 0, or the number of the picture that classifyAll has reached.
	classifying atomic.Int64
	revisions   atomic.Int64 // No two views of any picture share a number, even if it was closed between them.

	mu    sync.Mutex
	slots []*slot // the last used last
}

type slot struct {
	index   int
	open    func() (*document, error)
	unsaved atomic.Pointer[edits.File] // nil if all is saved
}

func newShelf(ctx context.Context, c Config) *shelf {
	return &shelf{Config: c, ctx: ctx, model: newModel(c.LoadModel, c.NeedsDownload), lesson: newLesson(c)}
}

// open returns the document of an input. One that failed is tried anew the next time.
func (s *shelf) open(index int) (*document, error) {
	found := s.slot(index)
	d, err := found.open()
	if err != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.slots = slices.DeleteFunc(s.slots, func(other *slot) bool { return other == found })
	}
	return d, err
}

func (s *shelf) slot(index int) *slot {
	s.mu.Lock()
	defer s.mu.Unlock()
	found := &slot{index: index}
	if i := slices.IndexFunc(s.slots, func(s *slot) bool { return s.index == index }); i >= 0 {
		found = s.slots[i]
		s.slots = slices.Delete(s.slots, i, i+1)
	} else {
		found.open = sync.OnceValues(func() (d *document, err error) {
			err = crash.Catch(func() (err error) {
				d, err = openDocument(s, index, &found.unsaved)
				return err
			})
			return d, err
		})
	}
	s.slots = append(s.slots, found)
	for i := len(s.slots) - keptOpen - 1; i >= 0; i-- {
		if s.slots[i].unsaved.Load() == nil {
			s.slots = slices.Delete(s.slots, i, i+1)
		}
	}
	return found
}

func (s *shelf) unsavedInputs() (indices []int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, slot := range s.slots {
		if slot.unsaved.Load() != nil {
			indices = append(indices, slot.index)
		}
	}
	return indices
}

// closeOthers lets the pictures without unsaved work open anew.
func (s *shelf) closeOthers(index int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.slots = slices.DeleteFunc(s.slots, func(other *slot) bool { return other.index != index && other.unsaved.Load() == nil })
}
