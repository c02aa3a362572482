package browsertest

import (
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Other tests trust an empty list of problems, so each kind must be shown to reach it.
func TestFaultyPageIsCaught(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a #1.html")
	const html = `<!doctype html><body style="background:#f00"><img src="missing.png">
		<button onclick="console.log('chatter'); throw Error('broken')">Press</button>`
	if err := os.WriteFile(path, []byte(html), 0o644); err != nil {
		t.Fatal(err)
	}
	page := Open(t, path)
	page.Click("button")
	problems := strings.Join(page.Problems(), "\n")
	for _, want := range []string{"missing.png", "chatter", "broken"} {
		if !strings.Contains(problems, want) {
			t.Errorf("problems do not mention %q:\n%s", want, problems)
		}
	}
	if got := color.RGBAModel.Convert(page.Screenshot().At(600, 600)); got != (color.RGBA{255, 0, 0, 255}) {
		t.Errorf("the screenshot of a red page shows %v", got)
	}
}
