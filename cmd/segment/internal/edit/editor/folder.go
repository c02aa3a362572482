package editor

import (
	"image"
	"maps"
	"net/http"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// A folderView tells how far the work on all the pictures has come.
type folderView struct {
	States []string `json:"states"` // "saved", "unsaved" or empty
	Names  []string `json:"names"`  // that saved segments have
}

// A nameIndex remembers the names in each file of edits, since there may be thousands.
type nameIndex struct{ byVersion sync.Map }

func (n *nameIndex) namesIn(path string) []string {
	type version struct {
		path    string
		written time.Time
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	if names, known := n.byVersion.Load(version{path, info.ModTime()}); known {
		return names.([]string)
	}
	var names []string
	if file, err := edits.Read(path); err == nil {
		names = slices.Collect(maps.Values(file.Names()))
	}
	n.byVersion.Store(version{path, info.ModTime()}, names)
	return names
}

func (s *shelf) folderView() folderView {
	v := folderView{States: make([]string, len(s.Inputs)), Names: []string{}}
	for i, in := range s.Inputs {
		if path := in.FindEdits(); path != "" {
			v.States[i], v.Names = "saved", append(v.Names, s.names.namesIn(path)...)
		}
	}
	for _, i := range s.unsavedInputs() {
		v.States[i] = "unsaved"
	}
	slices.Sort(v.Names)
	v.Names = slices.Compact(v.Names)
	return v
}

func (s *Server) serveThumbnail(w http.ResponseWriter, r *http.Request) error {
	const side = 128
	index, err := s.index(r)
	if err != nil {
		return err
	}
	img, err := s.shelf.Inputs[index].Source.Read(r.Context())
	if err != nil {
		w.WriteHeader(http.StatusNoContent) // Opening the picture tells why.
		return nil
	}
	picture, err := raster.New(img, nil)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "image/png")
	return pngfile.Encode(w, figure.Resize(picture, figure.Within(image.Pt(picture.Width, picture.Height), side)))
}
