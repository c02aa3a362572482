// Package export turns a mask into files for other tools: a table of regions, COCO annotations and cutouts.
//
// In all of them pixels count from 0 at the top left corner of the upright picture, x to the right and y downward.
// Segments come in order of label, and label 0 is not a segment.
package export

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/spectralseg/spectralseg/internal/csvtext"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// WriteRegions writes a CSV table with a header and a row for each region, as [mask.Regions] gives them:
//
//	label                        the value in the mask
//	area                         the number of pixels
//	share                        area over all the pixels that are not left out; the column adds up to 1
//	centroid_x, centroid_y       the mean column and row
//	bbox_x, bbox_y               the first column and row of the smallest box around the segment
//	bbox_width, bbox_height      that box's size
//	perimeter                    the length of the outline, holes and the picture's border included; it runs through
//	                             the midpoints of the outer pixel sides, so a slanted edge is not counted as a staircase
//	mean_red, mean_green, mean_blue   from 0 to 255; of a deep picture, after stretching
//	pieces                       the number of connected parts; pixels that touch at a corner are connected
//	name                         what names calls the label; the column is left out if names is nil
func WriteRegions(w io.Writer, regions []mask.Region, names map[int]string) error {
	rows := [][]string{{
		"label", "area", "share", "centroid_x", "centroid_y", "bbox_x", "bbox_y", "bbox_width", "bbox_height",
		"perimeter", "mean_red", "mean_green", "mean_blue", "pieces",
	}}
	whole := strconv.Itoa
	fixed := func(v float64, decimals int) string { return strconv.FormatFloat(v, 'f', decimals, 64) }
	for _, r := range regions {
		rows = append(rows, []string{
			whole(r.Label), whole(r.Area), fixed(r.Share, 9), fixed(r.CentroidX, 4), fixed(r.CentroidY, 4),
			whole(r.Bounds.Min.X), whole(r.Bounds.Min.Y), whole(r.Bounds.Dx()), whole(r.Bounds.Dy()),
			fixed(r.Perimeter, 2), fixed(r.Mean[0], 2), fixed(r.Mean[1], 2), fixed(r.Mean[2], 2), whole(r.Pieces),
		})
	}
	if names != nil {
		rows[0] = append(rows[0], "name")
		for i, r := range regions {
			rows[i+1] = append(rows[i+1], csvtext.Cell(names[r.Label]))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
