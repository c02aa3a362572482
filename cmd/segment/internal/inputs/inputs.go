// Package inputs finds the pictures that a command line means, and the name that each one's outputs get.
package inputs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// Input is a picture to work on.
type Input struct {
	Path string
	// Name starts the names of the outputs: the file's name without its extension, or with it where another
	// picture in its folder has the same stem. For a picture found in a subfolder, that folder's path comes first.
	Name string
	// Renamed says that Name also holds the name of the picture's folder, to tell it from another input's.
	Renamed bool
	// Err says why Path, a folder, gave no pictures.
	Err error
}

// Folder lists the pictures in dir by name, and if recursive those of its subfolders after them. It passes over
// hidden files and folders, links to folders, files that are not pictures, and what this program wrote.
// A damaged picture is listed, and so is a subfolder that cannot be read.
func Folder(dir string, recursive bool) ([]Input, error) {
	return walk(dir, "", recursive)
}

func walk(dir, prefix string, recursive bool) ([]Input, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var found, below []Input
	names := newNamer(dir, entries)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		switch {
		case !entry.IsDir():
			if isPicture(path) {
				found = append(found, Input{Path: path, Name: filepath.Join(prefix, names.name(entry.Name()))})
			}
		case recursive && !isHidden(entry.Name()) && !isReport(path) && !IsWritten(filepath.Join(path, DatasetMarker)):
			inside, err := walk(path, filepath.Join(prefix, entry.Name()), true)
			if err != nil {
				inside = []Input{{Path: path, Err: cause(err)}}
			}
			below = append(below, inside...)
		}
	}
	return append(found, below...), nil
}

// Expand turns the files and folders of a command line into pictures, each once and each with a Name of its own.
// A file is taken whatever it is called and whether or not it exists.
func Expand(paths []string, recursive bool) []Input {
	var all []Input
	namers := map[string]*namer{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			all = append(all, expandFolder(path, recursive)...)
			continue
		}
		dir := filepath.Dir(path)
		if namers[dir] == nil {
			entries, _ := os.ReadDir(dir) // In a folder that cannot be listed, no other picture is known.
			namers[dir] = newNamer(dir, entries)
		}
		all = append(all, Input{Path: path, Name: namers[dir].name(filepath.Base(path))})
	}
	if len(paths) > 1 {
		all = withoutRepeats(all)
		separate(all)
	}
	return all
}

func expandFolder(dir string, recursive bool) []Input {
	found, err := Folder(dir, recursive)
	switch {
	case err != nil:
		return []Input{{Path: dir, Err: cause(err)}}
	case len(found) == 0 && recursive:
		return []Input{{Path: dir, Err: errors.New("no pictures in this folder or below it")}}
	case len(found) == 0:
		return []Input{{Path: dir, Err: errors.New("no pictures in this folder; -r looks in subfolders too")}}
	}
	return found
}

func withoutRepeats(all []Input) []Input {
	var places Places
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(in Input) bool {
		place := places.of(in.Path)
		repeat := seen[place]
		seen[place] = true
		return repeat
	})
}

// isPicture reports whether a folder's listing includes the file at path.
func isPicture(path string) bool {
	if name := filepath.Base(path); isHidden(name) || isOutput(name) {
		return false
	}
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return false
	}
	return imagefile.IsPicture(path)
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") }

// isReport reports whether dir was written by the bench command.
func isReport(dir string) bool {
	_, page := os.Stat(filepath.Join(dir, "report.html"))
	_, results := os.Stat(filepath.Join(dir, "results.json"))
	return page == nil && results == nil
}

func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
