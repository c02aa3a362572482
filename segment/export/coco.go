package export

import (
	"cmp"
	"encoding/json"
	"io"
	"strconv"

	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

const cocoDescription = "Segments found by spectralseg"

type cocoHead struct {
	Info       cocoInfo       `json:"info"`
	Licenses   []struct{}     `json:"licenses"`
	Images     []cocoImage    `json:"images"`
	Categories []cocoCategory `json:"categories"`
}

type cocoFile struct {
	cocoHead
	Annotations []cocoRuns `json:"annotations"`
}

type cocoInfo struct {
	Description string `json:"description"`
}

type cocoImage struct {
	ID       int    `json:"id"`
	FileName string `json:"file_name"`
	Width    int    `json:"width"`
	Height   int    `json:"height"`
}

type cocoCategory struct {
	ID            int    `json:"id"`
	Name          string `json:"name"`
	Supercategory string `json:"supercategory"`
}

type cocoAnnotation struct {
	ID         int    `json:"id"`
	ImageID    int    `json:"image_id"`
	CategoryID int    `json:"category_id"`
	Area       int    `json:"area"`
	Box        [4]int `json:"bbox"`
	IsCrowd    int    `json:"iscrowd"`
}

func newCOCOAnnotation(id, image, category int, r mask.Region) cocoAnnotation {
	return cocoAnnotation{ID: id, ImageID: image, CategoryID: category, Area: r.Area, Box: [4]int{r.Bounds.Min.X, r.Bounds.Min.Y, r.Bounds.Dx(), r.Bounds.Dy()}}
}

type cocoRuns struct {
	cocoAnnotation
	Segmentation runLengths `json:"segmentation"`
}

type runLengths struct {
	Size   [2]int `json:"size"`
	Counts []int  `json:"counts"`
}

// WriteCOCO writes the mask of the picture named fileName as a COCO data set of one image, whose id is 1. regions
// must be what [mask.Regions] gives for m.
//
// Each segment is a category, called what names says or else "segment 1" and so on, and an annotation.
// The annotation's id and category_id are the label; it also has area, bbox (x, y, width, height) and iscrowd 0.
// Its segmentation is an uncompressed run-length mask: size is height then width, and counts go down the columns,
// starting with a run of zeros that may be empty.
func WriteCOCO(w io.Writer, fileName string, m *mask.Mask, regions []mask.Region, names map[int]string) error {
	file := cocoFile{
		cocoHead{cocoInfo{cocoDescription}, []struct{}{}, []cocoImage{{1, fileName, m.Width, m.Height}}, make([]cocoCategory, len(regions))},
		make([]cocoRuns, len(regions)),
	}
	counts := columnRuns(m)
	for i, r := range regions {
		file.Categories[i] = cocoCategory{r.Label, cmp.Or(names[r.Label], "segment "+strconv.Itoa(r.Label)), "segment"}
		file.Annotations[i] = cocoRuns{newCOCOAnnotation(r.Label, 1, r.Label, r), runLengths{[2]int{m.Height, m.Width}, counts[r.Label]}}
	}
	return json.NewEncoder(w).Encode(file)
}

// columnRuns returns the run lengths of every label, from one pass over the mask.
func columnRuns(m *mask.Mask) [][]int {
	var counts [][]int
	var covered []int // the pixels that each label's counts add up to
	eachColumn(m, func(x int, column []uint16) {
		for y := 0; y < len(column); {
			label, end := int(column[y]), runs.End(column, y)
			for label >= len(counts) {
				counts, covered = append(counts, nil), append(covered, 0)
			}
			if gap := x*m.Height + y - covered[label]; gap == 0 && counts[label] != nil {
				counts[label][len(counts[label])-1] += end - y // the run goes on from the last column
			} else {
				counts[label] = append(counts[label], gap, end-y)
			}
			covered[label], y = x*m.Height+end, end
		}
	})
	for label, done := range covered {
		if done < len(m.Labels) {
			counts[label] = append(counts[label], len(m.Labels)-done)
		}
	}
	return counts
}

// eachColumn visits the columns from left to right. It gathers a cache line's worth at a time.
func eachColumn(m *mask.Mask, visit func(x int, column []uint16)) {
	band := min(32, m.Width)
	columns := make([]uint16, band*m.Height)
	for left := 0; left < m.Width; left += band {
		n := min(band, m.Width-left)
		for y := range m.Height {
			for i, label := range m.Labels[y*m.Width+left:][:n] {
				columns[i*m.Height+y] = label
			}
		}
		for i := range n {
			visit(left+i, columns[i*m.Height:][:m.Height])
		}
	}
}
