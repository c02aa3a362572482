package samples_test

import (
	"bytes"
	"fmt"
	"image"
	_ "image/jpeg"
	_ "image/png"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/samples"
)

func ExampleAll() {
	for _, sample := range samples.All() {
		img, _, err := image.Decode(bytes.NewReader(sample.Data))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(sample.Name, img.Bounds().Size())
	}
	// Output:
	// astronaut.jpg (512,512)
	// chelsea.jpg (451,300)
	// coffee.jpg (600,400)
	// coins.png (384,303)
	// ihc.jpg (512,512)
	// nuclei.jpg (672,512)
	// penguin.png (400,512)
	// rocket.jpg (640,427)
}

func TestEveryPictureIsEmbeddedAndCredited(t *testing.T) {
	page, err := os.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	total := 0
	for _, sample := range samples.All() {
		total += len(sample.Data)
		if file, err := os.ReadFile(sample.Name); err != nil || !bytes.Equal(file, sample.Data) {
			t.Errorf("%s: the data are not those of the file (%v)", sample.Name, err)
		}
		_, row, _ := strings.Cut(string(page), "| `"+sample.Name+"` |")
		row, _, _ = strings.Cut(row, "\n")
		if !strings.Contains(row, "| "+sample.Licence+" | "+sample.Credit+" |") {
			t.Errorf("%s: README.md gives other terms: %s", sample.Name, row)
		}
	}
	if files, _ := filepath.Glob("*.[jp][pn]g"); len(files) != len(samples.All()) {
		t.Errorf("%d samples for the files %v", len(samples.All()), files)
	}
	if total > 2e6 {
		t.Errorf("the samples take %d bytes, want under 2 MB", total)
	}
}
