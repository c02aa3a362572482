package safefile

import (
	"io"
	"os"
	"sync"
)

// A Group changes several files together: none until all are written. Its zero value is empty, and it is safe for
// concurrent use.
type Group struct {
	mu      sync.Mutex
	files   []*File
	removed []string
}

// Write writes a hidden file, which Commit will put at path.
func (g *Group) Write(path string, write func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	g.mu.Lock()
	g.files = append(g.files, f)
	g.mu.Unlock()
	if err := write(f); err != nil {
		return describe(path, err)
	}
	return f.finish()
}

// Remove has Commit remove a file, if it is there.
func (g *Group) Remove(path string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.removed = append(g.removed, path)
}

// Commit renames the files, in the order in which they were begun. Every Write must have succeeded.
func (g *Group) Commit() error {
	for _, path := range g.removed {
		os.Remove(path)
	}
	for _, f := range g.files {
		if err := f.rename(); err != nil {
			return err
		}
	}
	return nil
}

// Discard removes what has not been committed.
func (g *Group) Discard() {
	for _, f := range g.files {
		f.Discard()
	}
}
