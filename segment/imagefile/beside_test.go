package imagefile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// openAmong opens the first of some files, given by name and content, in a folder of their own.
func openAmong(t *testing.T, files ...any) *File {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "own")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(dir, file[0].(string)), fmt.Appendf(nil, "%s", file[1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	f, err := Open(filepath.Join(dir, files[0].(string)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f
}

func wantNote(t *testing.T, p *Picture, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(p.Notes, "\n"), text) {
		t.Errorf("the notes %q lack %q", p.Notes, text)
	}
}

func TestASeriesThatIsSplitOverFiles(t *testing.T) {
	wantPages(t, mustOpen(t, "beside/split.ome.tif"), 1, 3)
	wantPages(t, mustOpen(t, "beside/split_1.ome.tif"), 3, 6)

	alone := openAmong(t, "split_1.ome.tif", fixture(t, "beside/split_1.ome.tif"))
	mustRead(t, alone, Options{Channels: []int{2}})
	_, err := alone.Read(t.Context(), Options{Channels: []int{1}})
	wantError(t, err, "channel 1 of this page lies in split.ome.tif")
}

func TestAFileThatIsDescribedElsewhere(t *testing.T) {
	wantPages(t, mustOpen(t, "beside/binary.ome.tif"), 1, 6)
	if pages := wantPages(t, openAmong(t, "a.tif", fixture(t, "beside/binary-imagej.ome.tif")), 1, 6); pages[0].Notes != nil {
		t.Errorf("ImageJ's description served, yet the notes are %q", pages[0].Notes)
	}
}

func TestACompanionIsSoughtInTheSameFolderAloneAndUpToASize(t *testing.T) {
	picture, companion := fixture(t, "beside/binary.ome.tif"), fixture(t, "beside/set.companion.ome")
	for name, text := range map[string][]byte{
		"../set.companion.ome": companion, // which is where the picture says
		"set.companion.ome":    append(companion, bytes.Repeat([]byte{' '}, 70<<20)...),
	} {
		f := openAmong(t, "binary.ome.tif", picture, name, text)
		if wantNote(t, mustRead(t, f, Options{}), "set.companion.ome, which is missing or unreadable"); f.Pages() != 12 {
			t.Errorf("%s was used", name)
		}
	}
}

func TestMissingDataThatGDALKeepsBeside(t *testing.T) {
	for _, name := range []string{"holed-gray.tif", "holed-color.tif"} {
		if got := sceneError(t, name, mustRead(t, mustOpen(t, "beside/"+name), Options{}).Image); got != 0 {
			t.Errorf("%s: the mean error is %g", name, got)
		}
	}
}

func TestAPositionThatGDALKeepsBeside(t *testing.T) {
	for name, unit := range map[string]string{"aux-placed.tif": "m", "world.tif": "map unit"} {
		p := mustRead(t, mustOpen(t, "beside/"+name), Options{})
		if got := fmt.Sprint(p.Geo.PixelScale, p.Geo.Tiepoints); got != "[10 10 0] [0 0 0 500000 4.00019e+06 0]" {
			t.Errorf("%s is at %s", name, got)
		}
		if p.Calibration != (Calibration{Width: 10, Height: 10, Unit: unit}) || (p.Geo.key(keyProjectedSystem) == 32633) != (unit == "m") {
			t.Errorf("%s has the scale %v and the keys %v", name, p.Calibration, p.Geo.KeyDirectory)
		}
	}
}

func TestASidecarThatCannotBeUsedGetsANote(t *testing.T) {
	for note, sidecar := range map[string][2]string{
		"a.pgw beside it was not used: it has over 4 kB":      {"a.pgw", "1 0 0 -1 5 5" + strings.Repeat(" ", 5000)},
		"a.wld beside it was not used: it does not place":     {"a.wld", "1 0 0 -1 5 NaN"},
		"a.png.aux.xml beside it was not used: it is damaged": {"a.png.aux.xml", "<PAMDataset>"},
		"honoured only for a TIFF":                            {"a.png.msk", ""},
	} {
		p := mustRead(t, openAmong(t, "a.png", form(t, "alpha.png"), sidecar[0], sidecar[1]), Options{})
		if wantNote(t, p, note); p.Geo != nil {
			t.Errorf("%s placed it at %v", sidecar[0], p.Geo)
		}
	}
	wantNote(t, mustRead(t, openAmong(t, "a.tif", form(t, "alpha.tif"), "a.tif.msk", "II*"), Options{}), "a.tif.msk is damaged")
}

func TestAMapIsAdvisedAConversionThatKeepsItsPosition(t *testing.T) {
	_, err := decode(fixture(t, "beside/lerc.tif"), Options{})
	wantError(t, err, "gdal_translate")
}

func TestAnOrientationInXMPAloneGetsANote(t *testing.T) {
	for _, data := range fixtures(t, "tagged/xmp-*.png") {
		wantNote(t, mustDecode(t, data), "only its XMP says to turn it")
	}
}
