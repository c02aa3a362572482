package imagefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// openBeside opens a regular file in the picture's own folder. Whatever folders the name has are dropped, since it may
// come from the picture.
func (f *File) openBeside(name string) (*io.SectionReader, error) {
	const mostOpen = 64
	name = name[strings.LastIndexAny(name, `/\`)+1:]
	path := filepath.Join(filepath.Dir(f.path), name)
	info, err := os.Stat(path)
	switch {
	case f.path == "" || !filepath.IsLocal(name) || err != nil || !info.Mode().IsRegular():
		return nil, fs.ErrNotExist
	case f.others[name] == nil && len(f.others) == mostOpen:
		return nil, errors.New("too many files belong to it")
	case f.others[name] == nil:
		other, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		if f.others == nil {
			f.others = map[string]*os.File{}
		}
		f.others[name] = other
	}
	return io.NewSectionReader(f.others[name], 0, info.Size()), nil
}

// readBeside returns nil if there is no such file, and also notes it if there is one that cannot be used.
func (f *File) readBeside(name string, limit int64) []byte {
	r, err := f.openBeside(name)
	var data []byte
	if err == nil && r.Size() > limit {
		err = fmt.Errorf("it has over %d kB", limit>>10)
	} else if err == nil {
		data, err = io.ReadAll(r)
	}
	if err != nil {
		f.passOver(name, err)
		return nil
	}
	return data
}

func (f *File) passOver(name string, why error) {
	if !errors.Is(why, fs.ErrNotExist) {
		f.notes = append(f.notes, fmt.Sprintf("%s beside it was not used: %v", name, why))
	}
}
