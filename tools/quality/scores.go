package main

import (
	"context"
	"fmt"
	"image"
	"math"
	"os"
	"strings"

	"github.com/spectralseg/spectralseg/internal/testkit/dataset"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

const (
	regionsHead = "| method | covering | PRI | VI | segments |\n|---|--:|--:|--:|--:|"
	overlapHead = "| method | IoU |\n|---|--:|"
	outlineHead = "| method | IoU | along the outline |\n|---|--:|--:|"
	thingsHead  = "| method | matched |\n|---|--:|"
)

// scoreRegions follows the BSDS500 region benchmark.
func scoreRegions(s *set, r row, masks string) (string, error) {
	var tally dataset.Tally
	failures := 0
	for _, picture := range s.pictures {
		if _, err := os.Stat(maskPath(masks, picture)); err != nil && r.mayGiveUp {
			failures++
			continue
		}
		m, err := readLabels(maskPath(masks, picture))
		if err != nil {
			return "", err
		}
		if err := tally.Add(m, s.references[picture]); err != nil {
			return "", fmt.Errorf("%s: %w", picture, err)
		}
	}
	if failures > 0 {
		r.name += fmt.Sprintf(" (gave up on %d)", failures)
	}
	means, segments := tally.Means()
	return fmt.Sprintf("| %s | %.3f | %.3f | %.2f | %.1f |", r.name, means.Covering, means.PRI, means.VI, segments), nil
}

// scoreSubject takes for the subject all but the label that holds most of the picture's edge.
func scoreSubject(s *set, r row, masks string) (string, error) {
	whole, err := meanOverlap(s, r, masks, func(_ string, m *mask.Mask) (func(uint16) bool, error) {
		return dataset.AllButBackground(m), nil
	})
	if err != nil {
		return "", err
	}
	r.name = strings.Trim(whole, "| ")
	return meanScore(s, r, masks, func(_ string, m, truth *mask.Mask) (float64, error) {
		isMarked := func(label uint16) bool { return label != 0 }
		return dataset.Overlap(rim(m, dataset.AllButBackground(m)), rim(truth, isMarked), isMarked), nil
	})
}

// rim marks the part of a subject within 0.5% of the picture's diagonal from its outline: the Boundary IoU of Cheng and
// others (2021) compares these.
func rim(m *mask.Mask, isSubject func(uint16) bool) *mask.Mask {
	reach, marked := 0.005*math.Hypot(float64(m.Width), float64(m.Height)), mask.New(m.Width, m.Height)
	for i, label := range m.Labels {
		for dy := -int(reach); isSubject(label) && dy <= int(reach); dy++ {
			for dx := -int(reach); dx <= int(reach); dx++ {
				x, y := min(max(i%m.Width+dx, 0), m.Width-1), min(max(i/m.Width+dy, 0), m.Height-1)
				if float64(dx*dx+dy*dy) <= reach*reach && !isSubject(m.Labels[y*m.Width+x]) {
					marked.Labels[i] = 1
				}
			}
		}
	}
	return marked
}

// scoreStrokes takes for the subject the label under the green strokes.
func scoreStrokes(s *set, r row, masks string) (string, error) {
	return meanOverlap(s, r, masks, func(picture string, m *mask.Mask) (func(uint16) bool, error) {
		strokes, err := imagefile.Read(context.Background(), s.strokesPath(picture), imagefile.Options{})
		if err != nil {
			return nil, err
		}
		subject := dataset.Commonest(labelsUnderGreen(m, strokes.Image))
		return func(label uint16) bool { return label == subject }, nil
	})
}

// meanScore averages over the pictures a score of the mask against its first reference.
func meanScore(s *set, r row, masks string, score func(picture string, m, truth *mask.Mask) (float64, error)) (string, error) {
	sum := 0.0
	for _, picture := range s.pictures {
		m, err := readLabels(maskPath(masks, picture))
		if err != nil {
			return "", err
		}
		truth := s.references[picture][0]
		if truth.Width != m.Width || truth.Height != m.Height {
			return "", fmt.Errorf("%s and its reference differ in size", picture)
		}
		value, err := score(picture, m, truth)
		if err != nil {
			return "", err
		}
		sum += value
	}
	return fmt.Sprintf("| %s | %.3f |", r.name, sum/float64(len(s.pictures))), nil
}

// meanOverlap averages the overlap of the true subject with the labels that choose picks.
func meanOverlap(s *set, r row, masks string, choose func(picture string, m *mask.Mask) (func(uint16) bool, error)) (string, error) {
	return meanScore(s, r, masks, func(picture string, m, truth *mask.Mask) (float64, error) {
		isSubject, err := choose(picture, m)
		if err != nil {
			return 0, err
		}
		return dataset.Overlap(m, truth, isSubject), nil
	})
}

// scoreThings averages TP / (TP + FP + FN), where a segment is true if it overlaps a thing by more than half of their
// union. The largest segment is the background.
func scoreThings(s *set, r row, masks string) (string, error) {
	return meanScore(s, r, masks, func(_ string, m, truth *mask.Mask) (float64, error) {
		m.SortByArea()
		for i, label := range m.Labels {
			m.Labels[i] = max(label, 1) - 1
		}
		hits := scene.Matched(m, truth, 0.5)
		return float64(hits) / float64(m.Segments()+truth.Segments()-hits), nil
	})
}

func labelsUnderGreen(m *mask.Mask, strokes image.Image) (labels []uint16) {
	for i, label := range m.Labels {
		if _, green, _, _ := strokes.At(i%m.Width, i/m.Width).RGBA(); green > 0 {
			labels = append(labels, label)
		}
	}
	return labels
}
