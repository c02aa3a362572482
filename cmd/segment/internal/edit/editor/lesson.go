package editor

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/classes"
)

// A lesson is the classes of a run of the editor, the strokes on all its pictures, and what is learned from them.
type lesson struct {
	inputs   []Input
	settings method.Settings
	find     func(context.Context) (*examples.Set, error)

	mu     sync.Mutex
	recipe edits.Recipe // in which further pictures open; its Mode is empty unless that is classes
	found  *examples.Set
	legend examples.Legend
	// By input: the strokes that stand in for those of its saved edits, and its picture.
	painted  map[int]*examples.Marked
	pictures map[int]*examples.Picture

	version  int                // counts the changes to what there is to learn
	teaching *examples.Teaching // nil if it is out of date
}

func newLesson(c Config) *lesson {
	l := &lesson{inputs: c.Inputs, settings: c.Settings, find: c.FindExamples, painted: map[int]*examples.Marked{}, pictures: map[int]*examples.Picture{}}
	if c.Classes {
		l.recipe = edits.Recipe{Mode: edits.ClassesMode, Objects: c.Objects}
	}
	return l
}

func (l *lesson) change() { l.version, l.teaching = l.version+1, nil }

// present returns the recipe in which pictures open.
func (l *lesson) present() edits.Recipe {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.recipe
}

// follow takes the recipe from the picture that the user is working on.
func (l *lesson) follow(r edits.Recipe) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if r.Mode != edits.ClassesMode {
		r.Mode, r.Objects = "", l.recipe.Objects
	} else if r.Objects != l.recipe.Objects {
		l.change()
	}
	l.recipe = r
}

// adopt returns the pixels that are marked in a state, with the labels of their classes. The first call reads the saved work.
func (l *lesson) adopt(ctx context.Context, s edits.State) (edits.Map, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.found == nil {
		found, err := l.find(ctx)
		if err != nil {
			return nil, err
		}
		l.found, l.legend = found, found.Legend
	}
	return l.legend.AdoptEdits(s)
}

// withLegend lets use read or change the classes, and returns them.
func (l *lesson) withLegend(use func(*examples.Legend)) examples.Legend {
	l.mu.Lock()
	defer l.mu.Unlock()
	use(&l.legend)
	return slices.Clone(l.legend)
}

// paint sets an input's strokes.
func (l *lesson) paint(input int, strokes edits.Map) {
	l.mu.Lock()
	defer l.mu.Unlock()
	old := l.painted[input]
	if old != nil && old.Strokes.Equal(strokes) {
		return
	}
	before := len(l.marked())
	l.painted[input] = &examples.Marked{Picture: l.picture(input), File: l.inputs[input].EditsPath, Strokes: strokes}
	if !strokes.IsBlank() || len(l.marked()) != before {
		l.change()
	}
}

// unpaint is for an input that has left the classes.
func (l *lesson) unpaint(input int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.painted[input] != nil {
		delete(l.painted, input)
		l.change()
	}
}

func (l *lesson) picture(input int) *examples.Picture {
	if l.pictures[input] == nil {
		l.pictures[input] = new(l.inputs[input].Source)
	}
	return l.pictures[input]
}

// marked lists the examples. Those of files of strokes come first, as they do for the command.
func (l *lesson) marked() []*examples.Marked {
	all := slices.Clone(l.found.Marked)
	for _, input := range slices.Sorted(maps.Keys(l.painted)) {
		own := l.painted[input]
		all = slices.DeleteFunc(all, func(m *examples.Marked) bool { return m.IsEdits() && m.Is(own.Path, own.Page) })
		if !own.Strokes.IsBlank() {
			all = append(all, own)
		}
	}
	return all
}

// painters counts the examples that have each class.
func (l *lesson) painters() map[uint16]int {
	counts := map[uint16]int{}
	for _, m := range l.marked() {
		for _, s := range edits.New(m.Strokes).Segments {
			counts[s.Label]++
		}
	}
	return counts
}

// dropUnused removes a class if no picture has strokes of it, and reports whether it did.
func (l *lesson) dropUnused(label uint16) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.painters()[label] > 0 {
		return false
	}
	l.legend = slices.DeleteFunc(slices.Clone(l.legend), func(c examples.Class) bool { return c.Label == label })
	return true
}

// learn returns nil until two classes have strokes.
func (l *lesson) learn(ctx context.Context, model *pixelgraph.Model) (*examples.Teaching, error) {
	if l.teaching != nil || len(l.painters()) < 2 {
		return l.teaching, nil
	}
	settings := l.settings
	settings.Model = model
	t, err := examples.Learn(ctx, l.marked(), job.ClassOptions(settings), settings.Seed)
	if err == nil {
		l.teaching = &t
	}
	return l.teaching, err
}

// A prediction is what the lesson makes of one picture.
type prediction struct {
	version int
	labels  edits.Map          // nil until two classes have strokes
	strokes edits.Map          // of all its files; nil if it has none
	taught  *examples.Teaching // that the labels are from
}

// predict returns last if that is still right.
func (l *lesson) predict(ctx context.Context, input int, model *pixelgraph.Model, last *prediction) (*prediction, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if last != nil && last.version == l.version {
		return last, nil
	}
	picture, p := l.picture(input), &prediction{version: l.version}
	for _, other := range l.pictures {
		other.Keep(other == picture)
	}
	t, err := l.learn(ctx, model)
	if err != nil {
		return nil, err
	}
	if p.taught = t; t != nil {
		var described *classes.Picture
		if described, err = picture.Describe(ctx, t.Options); err != nil {
			return nil, err
		}
		m, err := t.Apply(ctx, described)
		if err != nil {
			return nil, err
		}
		p.labels = edits.Compress(m)
	}
	for _, m := range l.marked() {
		if m.Is(picture.Path, picture.Page) {
			if p.strokes = m.Strokes.Over(p.strokes); t != nil {
				p.labels = m.Stamp(p.labels)
			}
		}
	}
	return p, nil
}

// snapshot returns what the command would find and learn, were all work saved.
func (l *lesson) snapshot(ctx context.Context, model *pixelgraph.Model) (*examples.Set, *examples.Teaching, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	t, err := l.learn(ctx, model)
	return &examples.Set{Legend: slices.Clone(l.legend), Marked: l.marked()}, t, err
}
