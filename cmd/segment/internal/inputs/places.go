package inputs

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// Places is a set of files that knows each by any path that leads to it. The zero value is empty.
// Has may be called from several goroutines at once.
type Places struct {
	files   map[string]bool
	folders sync.Map // a folder's path as given -> absolute and free of links
}

// Add puts the file at path in the set, and if it is a link, its target as well.
func (p *Places) Add(path string) {
	if p.files == nil {
		p.files = map[string]bool{}
	}
	p.files[p.of(path)] = true
	if place := target(path); place != "" {
		p.files[place] = true
	}
}

// Has reports whether the file at path, or if it is a link its target, is in the set.
func (p *Places) Has(path string) bool { return p.files[p.of(path)] || p.files[target(path)] }

// MayWrite returns an error if writing an output to path would replace a file in the set.
func (p *Places) MayWrite(path string) error {
	if p.Has(path) {
		return fmt.Errorf("its output %s would overwrite an input; choose another folder with -o", path)
	}
	return nil
}

// target returns the place that the link at path leads to, or "" if it is not a link.
func target(path string) string {
	if _, err := os.Readlink(path); err != nil {
		return ""
	}
	return fold(resolve(path))
}

func (p *Places) of(path string) string {
	dir, file := filepath.Split(path)
	resolved, known := p.folders.Load(dir)
	if !known {
		resolved = resolve(dir + ".")
		p.folders.Store(dir, resolved)
	}
	return fold(filepath.Join(resolved.(string), file))
}

// resolve returns path absolute and free of links, as far as that can be done.
func resolve(path string) string {
	if !filepath.IsAbs(path) {
		// Joining would drop each "..", which after a link leads elsewhere than its spelling suggests.
		if here, err := os.Getwd(); err == nil {
			path = here + string(filepath.Separator) + path
		}
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// fold makes names equal if the system's usual file system takes them for the same.
func fold(name string) string {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return strings.ToLower(name)
	}
	return name
}
