package editor

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// With classes, a document's history holds only its strokes, as the mask. All else follows from the lesson.

func (d *document) hasClasses() bool { return d.history.now().Mode == edits.ClassesMode }

// strokesOf returns the state, with classes, that has what is marked in s.
func (d *document) strokesOf(s edits.State, objects bool) (edits.State, error) {
	strokes, err := d.shelf.lesson.adopt(d.shelf.ctx, s)
	if err != nil {
		return s, err
	}
	return withStrokes(edits.Recipe{Mode: edits.ClassesMode, Objects: objects}, strokes), nil
}

func withStrokes(r edits.Recipe, strokes edits.Map) edits.State {
	s := edits.New(strokes)
	s.Recipe, s.Painted = r, strokes.Relabel(func(label uint16) uint16 { return min(label, 1) })
	return s
}

// classesModel returns the transformer, if the lesson uses it.
func (s *shelf) classesModel() (*pixelgraph.Model, error) {
	if !s.lesson.present().Objects {
		return nil, nil
	}
	return s.model.get(s.ctx)
}

// classify returns the strokes' state with the mask that is predicted.
func (d *document) classify(s edits.State) (edits.State, error) {
	l := d.shelf.lesson
	l.paint(d.index, s.Mask)
	model, err := d.shelf.classesModel()
	if err != nil {
		return s, err
	}
	p, err := l.predict(d.shelf.ctx, d.index, model, d.predicted)
	if err != nil {
		return s, err
	}
	if d.predicted = p; p.labels != nil {
		s.Mask, s.Segments = p.labels, edits.New(p.labels).Segments
	}
	d.legend = l.withLegend(func(legend *examples.Legend) {
		for _, segment := range s.Segments { // Undo may bring back a class that was deleted.
			if !legend.Has(segment.Label) {
				_, _ = legend.Add(examples.Class{Label: segment.Label})
			}
		}
	})
	s.Objects, s.Segments = l.present().Objects, slices.Clone(s.Segments)
	for i, segment := range s.Segments {
		s.Segments[i].Name = d.legend.Name(segment.Label)
	}
	return s, nil
}

// applyToClasses is apply for all but a cut.
func (d *document) applyToClasses(s edits.State, a action) (o outcome, err error) {
	o.State = s
	label := append(a.Labels, a.Target)[0]
	if a.Type != "class" && a.Type != "erase" && a.Type != "reset" && !d.legend.Has(label) {
		return o, refuse(http.StatusBadRequest, "first select a class in the list, or make a new one")
	}
	switch a.Type {
	case "class":
		d.shelf.lesson.withLegend(func(legend *examples.Legend) { o.created, err = legend.Add(examples.Class{}) })
	case "name":
		err = d.shelf.renameClass(label, strings.TrimSpace(a.Name))
	case "reset":
		o.State = withStrokes(s.Recipe, edits.Blank(d.Identity.Width, d.Identity.Height))
	case "delete":
		o.State = withStrokes(s.Recipe, s.Erase(s.Only(label)).Mask)
		if d.shelf.lesson.paint(d.index, o.Mask); !d.shelf.lesson.dropUnused(label) {
			o.notes = []string{"the class stays, since it has strokes elsewhere"}
		}
	case "stroke", "brush", "erase":
		covered, err := d.covered(a.Stroke)
		if err != nil {
			return o, err
		} else if a.Type == "erase" {
			label = 0
		}
		o.State = withStrokes(s.Recipe, s.Give(covered, label).Mask)
	default:
		err = refuse(http.StatusBadRequest, "classes have no action %q", a.Type)
	}
	return o, err
}

// renameClass also renames it in the saved work, where another name would be another class.
func (s *shelf) renameClass(label uint16, name string) (err error) {
	if err := edits.CheckName(name); err != nil {
		return refusal{err, http.StatusBadRequest}
	}
	var old string
	legend := s.lesson.withLegend(func(legend *examples.Legend) { old, err = legend.Name(label), legend.Rename(label, name) })
	if err != nil {
		return refusal{err, http.StatusBadRequest}
	}
	for _, in := range s.Inputs {
		path := in.FindEdits()
		file, err := edits.Read(path)
		if err != nil {
			continue
		}
		i := slices.IndexFunc(file.Segments, func(s edits.Segment) bool { return s.Name == old })
		if i < 0 {
			continue
		}
		seen := s.ledger.knows(path)
		file.Segments[i].Name = legend.Name(label)
		if err := safefile.Write(path, file.Write); err != nil {
			return err
		} else if seen {
			s.ledger.note(path)
		}
	}
	return nil
}

// classifyAll saves every picture's strokes, and then does what the command would.
func (s *shelf) classifyAll(r saveRequest) (written []string, err error) {
	if err := r.check(s.Extras); err != nil {
		return nil, err
	} else if s.lesson.present().Mode == "" {
		return nil, refuse(http.StatusBadRequest, "there are no classes")
	}
	if !s.classifying.CompareAndSwap(0, 1) {
		return nil, refuse(http.StatusConflict, "the pictures are being classified already")
	}
	defer s.classifying.Store(0)
	for _, index := range s.unsavedInputs() {
		if err := s.saveStrokes(index, r); err != nil {
			return nil, fmt.Errorf("%s: %w", s.Inputs[index].Name, err)
		}
	}
	model, err := s.classesModel()
	if err != nil {
		return nil, err
	}
	set, teaching, err := s.lesson.snapshot(s.ctx, model)
	if err != nil {
		return nil, err
	} else if teaching == nil {
		return nil, refuse(http.StatusBadRequest, "it takes strokes of two classes")
	}
	return s.ClassifyAll(s.ctx, Classifying{set, *teaching, r.Overlay, r.Extras, func(done int) { s.classifying.Store(int64(done) + 1) }})
}

func (s *shelf) saveStrokes(index int, r saveRequest) error {
	d, err := s.open(index)
	if err != nil {
		return err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.hasClasses() {
		_, err = d.save(context.Background(), r)
	}
	return err
}
