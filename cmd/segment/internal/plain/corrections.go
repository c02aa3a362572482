package plain

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
)

// takesCorrections reports whether the editor's saved work replaces the method's mask, as it should in numbers and in
// training data. Classes, links and a list of k have labels that the editor does not know.
func (j *run) takesCorrections() bool {
	return j.gathering.isWanted() && j.Edits == nil && !j.Settings.Classes && !j.Link && !j.Counts.IsList
}

// findCorrections looks in the output folder, and then beside the picture. Where they will not be used, it warns that the
// mask which was saved with them is about to go.
func (t *task) findCorrections() {
	page := t.page
	path := edits.Find(page.Base, page.Input, page.Number)
	if !t.takesCorrections() {
		if t.Edits == nil && !page.Skipped && !t.Counts.IsList && path == page.Base+edits.Suffix && inputs.IsWritten(page.Base+inputs.MaskSuffix) && !t.isExample(path) {
			page.Notes = append(page.Notes, fmt.Sprintf("its corrected mask is replaced by an automatic one; the corrections are kept, and --edits %s brings it back", path))
		}
		return
	}
	if path == "" {
		path = edits.Find(filepath.Join(filepath.Dir(page.Input), filepath.Base(page.Base)), page.Input, page.Number)
	}
	if path == "" {
		return
	}
	var err error
	if t.corrected, err = job.ReadEdits(path); err != nil {
		t.passOver(path, err)
	}
}

// useCorrections returns the job for this picture.
func (t *task) useCorrections(picture job.Picture) *job.Job {
	if t.corrected == nil {
		return t.Job
	}
	if err := t.corrected.Picture.MatchFile(t.page.Input, t.page.Number, picture.Image); err != nil {
		t.passOver(t.corrected.Path, err)
		return t.Job
	}
	t.page.Notes = append(t.page.Notes, "the mask is the corrected one of "+t.corrected.Path)
	return t.WithEdits(t.corrected)
}

func (t *task) passOver(path string, err error) {
	t.page.Notes = append(t.page.Notes, fmt.Sprintf("%s was not used: %v", path, err))
}

func (j *run) isExample(path string) bool {
	return j.Examples != nil && slices.ContainsFunc(j.Examples.Marked, func(m *examples.Marked) bool { return filepath.Clean(m.File) == path })
}
