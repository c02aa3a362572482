package export

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spectralseg/spectralseg/segment/export/internal/boundary"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// unnamedCategory is shared by the segments that have no name.
const unnamedCategory = "object"

// Annotations are a picture's segments as polygons, for a data set. They take little memory.
type Annotations struct {
	width, height int
	segments      []annotation
}

type annotation struct {
	mask.Region
	category string
	pieces   []boundary.Polygon
}

// Annotate outlines those segments of m that regions lists, which come from [mask.Regions]. A segment's category is what
// names calls its label, or else "object". Filled, the polygons hold just the centres of the segments' pixels: a slit of
// no width leads to each hole.
func Annotate(m *mask.Mask, regions []mask.Region, names map[int]string) *Annotations {
	wanted := map[int]bool{}
	for _, r := range regions {
		wanted[r.Label] = true
	}
	a, polygons := &Annotations{width: m.Width, height: m.Height}, boundary.Grid{Mask: m}.Polygons(func(label int) bool { return wanted[label] })
	for _, r := range regions {
		if pieces := polygons[r.Label]; pieces != nil {
			a.segments = append(a.segments, annotation{r, cmp.Or(names[r.Label], unnamedCategory), pieces})
		}
	}
	return a
}

// categories lists their names in the order in which they came up.
type categories []string

func (c *categories) index(name string) int {
	if !slices.Contains(*c, name) {
		*c = append(*c, name)
	}
	return slices.Index(*c, name)
}

// A COCO writes one file of instance annotations for many pictures. Pictures, annotations and categories count from 1.
type COCO struct {
	w           io.Writer
	categories  categories
	images      []cocoImage
	annotations int
}

type cocoPolygons struct {
	cocoAnnotation
	Segmentation [][]float64 `json:"segmentation"`
}

// NewCOCO starts a file whose first categories are the given ones.
func NewCOCO(w io.Writer, first []string) (*COCO, error) {
	_, err := io.WriteString(w, `{"annotations":[`)
	return &COCO{w: w, categories: slices.Clone(first), images: []cocoImage{}}, err
}

// Add writes the annotations of the picture at a path, which has forward slashes.
func (c *COCO) Add(path string, a *Annotations) error {
	c.images = append(c.images, cocoImage{len(c.images) + 1, path, a.width, a.height})
	var text bytes.Buffer
	for _, s := range a.segments {
		if c.annotations++; c.annotations > 1 {
			text.WriteByte(',')
		}
		entry := cocoPolygons{cocoAnnotation: newCOCOAnnotation(c.annotations, len(c.images), c.categories.index(s.category)+1, s.Region)}
		for _, piece := range s.pieces {
			entry.Segmentation = append(entry.Segmentation, coordinates(piece, 1, 1))
		}
		if err := json.NewEncoder(&text).Encode(entry); err != nil {
			return err
		}
	}
	_, err := text.WriteTo(c.w)
	return err
}

// Finish writes the rest of the file.
func (c *COCO) Finish() error {
	rest := cocoHead{Info: cocoInfo{cocoDescription}, Licenses: []struct{}{}, Images: c.images, Categories: []cocoCategory{}}
	for i, name := range c.categories {
		rest.Categories = append(rest.Categories, cocoCategory{i + 1, name, ""})
	}
	text, err := json.Marshal(rest)
	if err == nil {
		_, err = fmt.Fprintf(c.w, "],%s\n", text[1:])
	}
	return err
}

// coordinates returns x, y, x, y ... in units of so many pixels.
func coordinates(p boundary.Polygon, width, height int) (xy []float64) {
	for _, vertex := range p {
		xy = append(xy, float64(vertex.X)/float64(2*width), float64(vertex.Y)/float64(2*height))
	}
	return xy
}

// A YOLO writes the files of an Ultralytics data set for segmentation. The zero value is ready to use.
type YOLO struct {
	// Classes, if there are any, are the first categories, and each of their pieces is an object of its own.
	Classes []string

	categories categories
}

// WriteLabels writes a picture's file of labels. It has a line for each segment, whose pieces are joined by bridges of no width.
func (y *YOLO) WriteLabels(w io.Writer, a *Annotations) error {
	var text []byte
	for _, s := range a.segments {
		if !slices.Contains(y.Classes, s.category) {
			s.pieces = []boundary.Polygon{boundary.Join(s.pieces)}
		}
		for _, piece := range s.pieces {
			text = strconv.AppendInt(text, int64(y.index(s.category)), 10)
			for _, v := range coordinates(piece, a.width, a.height) {
				text = strconv.AppendFloat(append(text, ' '), v, 'f', 6, 64)
			}
			text = append(text, '\n')
		}
	}
	_, err := w.Write(text)
	return err
}

func (y *YOLO) index(category string) int {
	if y.categories == nil {
		y.categories = slices.Clone(y.Classes)
	}
	return y.categories.index(category)
}

// WriteYAML writes data.yaml, once all labels are written, for pictures in the folder "images" beside it.
func (y *YOLO) WriteYAML(w io.Writer) error {
	if len(y.categories) == 0 { // Ultralytics needs one.
		y.index(append(y.Classes, unnamedCategory)[0])
	}
	text := "train: images\nval: images\nnames:\n"
	for i, name := range y.categories {
		text += fmt.Sprintf("  %d: %s\n", i, strconv.QuoteToASCII(name)) // Go's escapes are YAML's.
	}
	_, err := io.WriteString(w, text)
	return err
}
