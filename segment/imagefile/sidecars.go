package imagefile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

const mostAuxBytes, mostWorldBytes = 8 << 20, 4 << 10

// sidecars hold what GDAL finds beside a picture. NAME.aux.xml overrules the picture's own tags, and those a world file.
type sidecars struct {
	aux, world []float64 // GDAL's six coefficients from a pixel's corner to the map, or nil
	system     string    // the coordinate system, as well-known text
}

// pam is GDAL's NAME.aux.xml.
type pam struct {
	XMLName           xml.Name `xml:"PAMDataset"`
	SRS, GeoTransform string
	GCPs              []struct{} `xml:"GCPList>GCP"`
	Bands             []struct {
		Band                     int `xml:"band,attr"`
		NoDataValue, ColorInterp string
	} `xml:"PAMRasterBand"`
}

// readSidecars returns what the decoder needs of them.
func (f *File) readSidecars() codec.Beside {
	name := filepath.Base(f.path)
	beside := codec.Beside{Name: name, Opener: f.openBeside}
	if data := f.readBeside(name+".aux.xml", mostAuxBytes); data != nil {
		if err := f.sidecars.parseAux(data, &beside); err != nil {
			f.passOver(name+".aux.xml", err)
		}
	}
	if _, err := f.openBeside(name + ".msk"); f.format != "tiff" && (err == nil || beside.NoData != "") {
		f.notes = append(f.notes, "the mask or no-data value beside it is honoured only for a TIFF; convert it with gdal_translate")
	}
	extension := filepath.Ext(name)
	for _, suffix := range worldSuffixes(extension) {
		world := strings.TrimSuffix(name, extension) + suffix
		if data := f.readBeside(world, mostWorldBytes); data != nil {
			var err error
			if f.sidecars.world, err = parseWorld(string(data)); err != nil {
				f.passOver(world, err)
			}
			break
		}
	}
	return beside
}

func worldSuffixes(extension string) (suffixes []string) {
	if len(extension) < 3 {
		return nil
	}
	for _, suffix := range []string{extension[:2] + extension[len(extension)-1:] + "w", extension + "w", ".wld"} {
		suffixes = append(suffixes, strings.ToLower(suffix), strings.ToUpper(suffix))
	}
	return suffixes
}

func (s *sidecars) parseAux(data []byte, beside *codec.Beside) (err error) {
	var aux pam
	if xml.Unmarshal(data, &aux) != nil {
		return errors.New("it is damaged")
	}
	s.system, beside.Roles = strings.TrimSpace(aux.SRS), map[int]string{}
	for _, band := range aux.Bands {
		if beside.NoData = cmp.Or(beside.NoData, band.NoDataValue); band.NoDataValue != "" && band.NoDataValue != beside.NoData {
			err = errors.New("only the first of its bands' no-data values counts")
		}
		if band.ColorInterp != "" {
			beside.Roles[band.Band-1] = strings.ToLower(strings.TrimSpace(band.ColorInterp))
		}
	}
	if aux.GeoTransform != "" {
		s.aux, err = sixNumbers(strings.Split(aux.GeoTransform, ","))
	} else if len(aux.GCPs) > 0 {
		err = errors.New("its control points are not carried to the labels; gdal_translate puts them into a TIFF")
	}
	return err
}

// parseWorld moves the origin from the first pixel's centre, where a world file has it, to its corner.
func parseWorld(text string) ([]float64, error) {
	w, err := sixNumbers(strings.Fields(strings.ReplaceAll(text, ",", ".")))
	if err != nil {
		return nil, err
	}
	return []float64{w[4] - (w[0]+w[2])/2, w[0], w[2], w[5] - (w[1]+w[3])/2, w[1], w[3]}, nil
}

func sixNumbers(words []string) (numbers []float64, err error) {
	for _, word := range words {
		if v, err := strconv.ParseFloat(strings.TrimSpace(word), 64); err == nil && math.Abs(v) < math.MaxFloat32 {
			numbers = append(numbers, v)
		}
	}
	if len(numbers) != 6 || len(words) != 6 {
		return nil, errors.New("it does not place the picture by six numbers")
	}
	return numbers, nil
}

// place returns a picture's own tags, which may be nil, with what the sidecars add.
func (s *sidecars) place(own *GeoTIFF) *GeoTIFF {
	g, t := *cmp.Or(own, new(GeoTIFF)), s.aux
	if t == nil && g.Tiepoints == nil && g.Transformation == nil {
		t = s.world
	}
	if t == nil && (s.system == "" || own == nil) {
		return own
	}
	if s.system != "" {
		g.setSystem(s.system)
	}
	if t == nil {
		return &g
	}
	x, y := t[0], t[3]
	if g.pixelIsPoint() {
		x, y = x+(t[1]+t[2])/2, y+(t[4]+t[5])/2
	}
	g.PixelScale, g.Tiepoints, g.Transformation = []float64{t[1], -t[5], 0}, []float64{0, 0, 0, x, y, 0}, nil
	if t[2] != 0 || t[4] != 0 || t[5] > 0 {
		g.PixelScale, g.Tiepoints, g.Transformation = nil, nil, []float64{t[1], t[2], 0, x, t[4], t[5], 0, y, 0, 0, 0, 0, 0, 0, 0, 1}
	}
	return &g
}

// The code of the whole system comes last in its well-known text, and the linear unit after any other.
var (
	systemCode = regexp.MustCompile(`(?:^EPSG:|(?:AUTHORITY|ID)\["EPSG", ?"?)(\d+)(?:"?\]\s*\])?$`)
	unitLength = regexp.MustCompile(`UNIT\["[^"]*", ?([\d.]+)`)
)

// setSystem names the coordinate system by its EPSG code, or else quotes its text as ESRI's programs do, which GDAL reads.
func (g *GeoTIFF) setSystem(text string) {
	const inText = 34737
	raster, code := cmp.Or(g.key(keyRasterType), 1), 0
	if match := systemCode.FindStringSubmatch(text); match != nil {
		code, _ = strconv.Atoi(match[1])
	}
	g.DoubleParams, g.ASCIIParams = nil, ""
	keys := [][]uint16{{keyModelType, 0, 1, modelProjected}, {keyRasterType, 0, 1, raster}, {keyProjectedSystem, 0, 1, uint16(code)}}
	isGeographic := strings.HasPrefix(text, "GEOG") || text == "EPSG:4326"
	switch {
	case code == 0 || code >= userDefined:
		g.ASCIIParams = fmt.Sprintf("ESRI PE String = %.30000s|", text)
		keys[0][3], keys[2] = userDefined, []uint16{keyCitation, inText, uint16(len(g.ASCIIParams)), 0}
	case isGeographic:
		keys[0][3], keys[2][0] = modelGeographic, keyGeographicSystem
	}
	if units := unitLength.FindAllStringSubmatch(text, -1); units != nil && !isGeographic && units[len(units)-1][1] == "1" {
		keys = append(keys, []uint16{keyLinearUnit, 0, 1, unitMetre})
	}
	g.KeyDirectory = append([]uint16{1, 1, 0, uint16(len(keys))}, slices.Concat(keys...)...)
}
