package inputs

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// What follows an input's Name in the names of the pictures made from it.
const (
	MaskSuffix         = ".mask.png"
	TIFFSuffix         = ".mask.tif"
	OverlaySuffix      = ".overlay.png"
	SheetSuffix        = ".sheet.png"
	EigenvectorsSuffix = ".eigenvectors.png"
	StepsSuffix        = ".steps.png"
	ForegroundSuffix   = ".cutout.png"

	// StrokesSuffix is not of an output, but of what the user has painted for --like.
	StrokesSuffix = ".strokes.png"

	// DatasetMarker is the name of a file in the folder that --dataset has filled with pictures.
	DatasetMarker = ".spectralseg"

	cutoutInfix = ".cutout-"
)

// CutoutSuffix returns what follows an input's Name in the name of a segment's cutout.
func CutoutSuffix(label int) string { return fmt.Sprintf("%s%d.png", cutoutInfix, label) }

// PageInfix returns what follows an input's Name, before any suffix, when each of its pages has outputs.
func PageInfix(page int) string { return fmt.Sprintf(".page-%d", page) }

func isOutput(file string) bool {
	for _, suffix := range []string{MaskSuffix, TIFFSuffix, OverlaySuffix, SheetSuffix, EigenvectorsSuffix, StepsSuffix, ForegroundSuffix, StrokesSuffix} {
		if strings.HasSuffix(file, suffix) {
			return true
		}
	}
	numbered, isPNG := strings.CutSuffix(file, ".png")
	rest := strings.TrimRight(numbered, "0123456789")
	return isPNG && rest != numbered && strings.HasSuffix(rest, cutoutInfix)
}

// A namer names the pictures of one folder. A name depends on the folder alone, not on which of its pictures
// a run is given, so the work can be split over several runs.
type namer struct {
	dir    string
	byStem map[string][]string
}

func newNamer(dir string, entries []os.DirEntry) *namer {
	n := &namer{dir: dir, byStem: make(map[string][]string, len(entries))}
	for _, entry := range entries {
		key := fold(stem(entry.Name()))
		n.byStem[key] = append(n.byStem[key], entry.Name())
	}
	return n
}

func (n *namer) name(file string) string {
	short := stem(file)
	shared := slices.ContainsFunc(n.byStem[fold(short)], func(other string) bool {
		return fold(other) != fold(file) && isPicture(filepath.Join(n.dir, other))
	})
	// The stem of a.jpg.png is also taken when a.jpg goes by its whole name.
	if shared || stem(short) != short && isPicture(filepath.Join(n.dir, short)) && n.name(short) == short {
		return file
	}
	return short
}

func stem(file string) string {
	if short := strings.TrimSuffix(file, filepath.Ext(file)); short != "" {
		return short
	}
	return file
}

// separate renames the inputs that share a Name, which happens when they come from different folders.
func separate(all []Input) {
	uses := map[string]int{}
	for _, in := range all {
		if exists(in) {
			uses[fold(in.Name)]++
		}
	}
	for i, in := range all {
		if uses[fold(in.Name)] < 2 || !exists(in) {
			continue
		}
		dir, name := filepath.Split(in.Name)
		wanted := dir + folderName(in.Path) + "-" + name
		free := wanted
		for n := 2; uses[fold(free)] > 0; n++ {
			free = fmt.Sprintf("%s-%d", wanted, n)
		}
		uses[fold(free)]++
		all[i].Name, all[i].Renamed = free, true
	}
}

func exists(in Input) bool {
	_, err := os.Stat(in.Path)
	return in.Err == nil && err == nil
}

func folderName(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return strings.TrimLeft(filepath.Base(filepath.Dir(path)), `./\`)
}

// OnPage returns what to call a page of a picture.
func OnPage(name string, page int) string { return fmt.Sprintf("%s, page %d", name, page) }

// IsWritten reports whether an output is there.
func IsWritten(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}
