package flags

import (
	"slices"
	"strconv"
	"strings"
)

// Counts is the value of -k: one number of segments, or a list of them. A later -k replaces an earlier one.
type Counts struct {
	Ks     []int // without repeats; 0 alone if the flag is left out
	IsList bool
}

func (c *Counts) Type() string { return "counts" }

func (c *Counts) String() string {
	texts := make([]string, len(c.Ks))
	for i, k := range c.Ks {
		texts[i] = strconv.Itoa(k)
	}
	return strings.Join(texts, ",")
}

func (c *Counts) Set(text string) error {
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
	c.Ks, c.IsList = ks, strings.Contains(text, ",")
	return nil
}

// Infix returns what stands between NAME and the suffix in the names of the outputs for k.
func (c *Counts) Infix(k int) string {
	if !c.IsList {
		return ""
	}
	return ".k" + strconv.Itoa(k)
}
