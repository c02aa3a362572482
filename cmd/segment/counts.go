package main

import (
	"slices"
	"strconv"
	"strings"
)

// segmentCounts is the value of -k: one number of segments, or a list of them. A later -k replaces an earlier one.
type segmentCounts struct {
	ks     []int // without repeats; 0 alone if the flag is left out
	isList bool
}

func (c *segmentCounts) Type() string { return "counts" }

func (c *segmentCounts) String() string {
	texts := make([]string, len(c.ks))
	for i, k := range c.ks {
		texts[i] = strconv.Itoa(k)
	}
	return strings.Join(texts, ",")
}

func (c *segmentCounts) Set(text string) error {
	var ks []int
	for item := range strings.SplitSeq(text, ",") {
		k, err := strconv.ParseInt(strings.TrimSpace(item), 0, strconv.IntSize)
		if err != nil {
			return err
		}
		if !slices.Contains(ks, int(k)) {
			ks = append(ks, int(k))
		}
	}
	c.ks, c.isList = ks, strings.Contains(text, ",")
	return nil
}

// infix returns what stands between NAME and the suffix in the names of the outputs for k.
func (c *segmentCounts) infix(k int) string {
	if !c.isList {
		return ""
	}
	return ".k" + strconv.Itoa(k)
}
