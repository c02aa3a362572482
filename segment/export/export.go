// Package export turns a mask into files for other tools: tables of measurements, COCO and YOLO data sets, label TIFFs,
// SVG and cutouts.
//
// In all of them pixels count from 0 at the top left corner of the upright picture, x to the right and y downward.
// Segments come in order of label, and label 0 is not a segment.
package export

import (
	"encoding/csv"
	"io"

	"github.com/spectralseg/spectralseg/internal/fault"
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
	return csv.NewWriter(w).WriteAll(regionRows(regions, names))
}

func failure(format string, args ...any) error { return fault.In("export", format, args...) }
