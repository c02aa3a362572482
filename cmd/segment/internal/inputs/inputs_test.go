package inputs

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// inFolder moves to a new folder with the given files, all of which hold a picture unless they end in .txt.
func inFolder(t *testing.T, files string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, path := range strings.Fields(files) {
		content := "P5 1 1 255 x"
		if strings.HasSuffix(path, ".txt") {
			content = "words"
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestExpand(t *testing.T) {
	for _, c := range []struct{ name, files, args, want string }{
		{"shared stem", "a.png a.jpg b.png b.txt", ".", "a.jpg a.png b"},
		{"one of a shared stem", "a.png a.jpg", "a.png", "a.png"},
		{"stem taken by a whole name", "a.png a.jpg a.jpg.png b.jpg b.jpg.png", ".", "a.jpg a.jpg.png a.png b b.jpg"},
		{"passed over", "a.png ._a.png .b.png a.mask.png a.overlay.png a.cutout-12.png .git/c.png scan", ".", "a scan"},
		{"named outright", "a.mask.png", "a.mask.png missing.png", "a.mask missing"},
		{"subfolders", "s/t/a.png z.png r/report.html r/results.json r/a.png", ".", "z s/t/a"},
		{"repeats", "a.png", "a.png ./a.png .", "a"},
		{"same name elsewhere", "x/a.png y/a.png y/x-a.png", "x y", "x-a-2 y-a x-a"},
	} {
		t.Run(c.name, func(t *testing.T) {
			inFolder(t, c.files)
			var names []string
			for _, in := range Expand(strings.Fields(c.args), true) {
				names = append(names, filepath.ToSlash(in.Name))
			}
			if got := strings.Join(names, " "); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestPlacesSeesThroughLinks(t *testing.T) {
	inFolder(t, "real/a.png real/b.png")
	if os.Symlink("real", "alias") != nil || os.Symlink(filepath.Join("real", "a.png"), "link.png") != nil {
		t.Skip("cannot make links")
	}
	var places Places
	places.Add("link.png")
	for path, want := range map[string]bool{"./link.png": true, "alias/a.png": true, "real/../real/a.png": true, "alias/b.png": false} {
		if places.Has(path) != want {
			t.Errorf("Has(%s) is not %v", path, want)
		}
	}
}
