package inputs

import (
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
	if _, err := os.Readlink(path); err == nil {
		p.files[fold(resolve(path))] = true
	}
}

// Has reports whether renaming a file to path would replace one in the set.
func (p *Places) Has(path string) bool { return p.files[p.of(path)] }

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
