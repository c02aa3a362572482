// Agree fails unless two folders hold nearly the same masks, however their labels are numbered.
//
//	go run ./tools/agree FOLDER FOLDER
package main

import (
	"errors"
	"fmt"
	"image/png"
	"io"
	"io/fs"
	"log"
	"os"
	"slices"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// leastShare is the part of each mask's pixels that must agree.
const leastShare = 0.98

// Rounding can tip one close merge, which moves a whole region, whereas a faulty kernel spoils many masks.
// So one in masksPerExcuse may differ.
const masksPerExcuse = 8

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: agree FOLDER FOLDER")
	}
	if err := compare(os.Stdout, os.DirFS(os.Args[1]), os.DirFS(os.Args[2])); err != nil {
		log.Fatal(err)
	}
}

func compare(out io.Writer, a, b fs.FS) (err error) {
	const pattern = "*.mask.png" // well formed, so Glob cannot fail
	names, _ := fs.Glob(a, pattern)
	if others, _ := fs.Glob(b, pattern); len(names) == 0 || !slices.Equal(names, others) {
		return fmt.Errorf("the folders must hold the same masks, not %v and %v", names, others)
	}
	excuses := len(names) / masksPerExcuse
	for _, name := range names {
		first, errFirst := read(a, name)
		second, errSecond := read(b, name)
		if err := errors.Join(errFirst, errSecond); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if first.Width != second.Width || first.Height != second.Height {
			return fmt.Errorf("%s: the sizes differ", name)
		}
		share := scene.Agreement(first, second)
		if fmt.Fprintf(out, "%7.3f%% %s\n", 100*share, name); share < leastShare && excuses > 0 {
			excuses--
		} else if share < leastShare {
			err = errors.Join(err, fmt.Errorf("%s: fewer than %g%% of the pixels agree", name, 100*leastShare))
		}
	}
	return err
}

func read(folder fs.FS, name string) (*mask.Mask, error) {
	file, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	img, err := png.Decode(file)
	if err != nil {
		return nil, err
	}
	return mask.FromImage(img)
}
