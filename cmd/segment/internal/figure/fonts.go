package figure

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
)

// The embedded fonts cover Latin, Greek and Cyrillic. They are parsed on first use, since most runs draw no text.
var (
	regular = embedded(goregular.TTF)
	bold    = embedded(gobold.TTF)
)

func embedded(data []byte) func() *font.Font {
	return sync.OnceValue(func() *font.Font {
		face, err := font.ParseTTF(bytes.NewReader(data))
		if err != nil {
			panic(err) // The data is part of the program.
		}
		return face.Font
	})
}

// A fontFinder finds installed fonts for the characters that the embedded ones lack.
type fontFinder struct {
	paths func() []string

	mu      sync.Mutex
	loaded  map[fontIndex]*font.Font
	choices map[rune]*font.Font
}

// A fontIndex is one font of a file, which may be a collection.
type fontIndex struct {
	path  string
	index int
}

var installed = newFontFinder(installedFontFiles)

func newFontFinder(paths func() []string) *fontFinder {
	return &fontFinder{paths: sync.OnceValue(paths), loaded: map[fontIndex]*font.Font{}, choices: map[rune]*font.Font{}}
}

// find returns the first font that has an outline for r, or nil.
func (s *fontFinder) find(r rune) *font.Font {
	s.mu.Lock()
	defer s.mu.Unlock()
	found, known := s.choices[r]
	if known {
		return found
	}
	for _, path := range s.paths() {
		if found = s.findIn(path, r); found != nil {
			break
		}
	}
	s.choices[r] = found
	return found
}

// findIn reads only a file's character map unless it lists r: a machine may hold gigabytes of fonts.
func (s *fontFinder) findIn(path string, r rune) *font.Font {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	collection, err := sfnt.ParseCollectionReaderAt(file)
	if err != nil {
		return nil
	}
	for i := range collection.NumFonts() {
		header, err := collection.Font(i)
		if err != nil {
			continue
		}
		if glyph, err := header.GlyphIndex(nil, r); err != nil || glyph == 0 {
			continue
		}
		place := fontIndex{path, i}
		if s.loaded[place] == nil {
			s.loaded[place] = loadFont(file, i)
		}
		if hasOutline(s.loaded[place], r) {
			return s.loaded[place]
		}
	}
	return nil
}

func loadFont(file *os.File, index int) *font.Font {
	loaders, err := opentype.NewLoaders(file)
	if err != nil || index >= len(loaders) {
		return nil
	}
	loaded, err := font.NewFont(loaders[index])
	if err != nil {
		return nil
	}
	return loaded
}

// hasOutline is false for colour emoji fonts, whose glyphs are bitmaps.
func hasOutline(f *font.Font, r rune) bool {
	if f == nil {
		return false
	}
	glyph, _ := f.NominalGlyph(r)
	outline, _ := font.NewFace(f).GlyphDataOutline(glyph)
	return glyph != 0 && len(outline.Segments) > 0
}

// installedFontFiles lists the machine's fonts, plain sans-serif ones first.
func installedFontFiles() []string {
	var paths []string
	for _, folder := range fontFolders() {
		_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error {
			if slices.Contains([]string{".ttf", ".otf", ".ttc"}, strings.ToLower(filepath.Ext(path))) {
				paths = append(paths, path)
			}
			return nil
		})
	}
	slices.SortStableFunc(paths, func(a, b string) int { return fanciness(a) - fanciness(b) })
	return paths
}

func fanciness(path string) int {
	name, score := strings.ToLower(filepath.Base(path)), 0
	for _, word := range []string{"bold", "black", "italic", "oblique", "light", "thin", "mono", "serif", "condensed", "math"} {
		if strings.Contains(name, word) {
			score++
		}
	}
	if strings.Contains(name, "lastresort") { // It has a placeholder for every character.
		score += 100
	}
	return score
}

func fontFolders() []string {
	home, _ := os.UserHomeDir()
	switch runtime.GOOS {
	case "windows":
		return []string{filepath.Join(os.Getenv("WINDIR"), "Fonts"), filepath.Join(home, `AppData\Local\Microsoft\Windows\Fonts`)}
	case "darwin":
		return []string{"/System/Library/Fonts", "/Library/Fonts", filepath.Join(home, "Library/Fonts")}
	}
	return []string{"/usr/share/fonts", "/usr/local/share/fonts", filepath.Join(home, ".local/share/fonts"), filepath.Join(home, ".fonts")}
}
