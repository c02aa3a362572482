package flags

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// Reading say what is read from each file.
type Reading struct {
	page      pageChoice
	channels  channelList
	maxPixels pixelLimit
}

func AddReading(cmd *cobra.Command, pageHelp string) *Reading {
	f := &Reading{maxPixels: imagefile.DefaultMaxPixels}
	cmd.Flags().Var(&f.page, "page", pageHelp)
	cmd.Flags().Var(&f.channels, "channels", "use only this `LIST` of channels, counted from 1, such as 1,3")
	cmd.Flags().Var(&f.maxPixels, "max-pixels", "refuse pictures of more than `N` pixels")
	return f
}

func (f *Reading) Options() imagefile.Options {
	return imagefile.Options{Page: f.page.number, Channels: f.channels, MaxPixels: int64(f.maxPixels)}
}

// pageChoice is the value of --page.
type pageChoice struct {
	number int // 0 if none is named
	all    bool
}

func (p *pageChoice) Type() string { return "page" }

func (p *pageChoice) String() string {
	if p.all {
		return "all"
	}
	return strconv.Itoa(p.number)
}

func (p *pageChoice) Set(text string) error {
	n, err := strconv.Atoi(text)
	if text != "all" && (err != nil || n < 1) {
		return errors.New("it must be all, or a number from 1")
	}
	*p = pageChoice{n, text == "all"}
	return nil
}

// channelList is the value of --channels.
type channelList []int

func (c *channelList) Type() string { return "list" }

func (c *channelList) String() string {
	var items []string
	for _, n := range *c {
		items = append(items, strconv.Itoa(n))
	}
	return strings.Join(items, ",")
}

func (c *channelList) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		first, last, ok := parseLabelRange(item)
		if !ok {
			return errors.New("it must list channels counted from 1, such as 1,3 or 2-4")
		}
		for n := first; n <= last; n++ {
			if slices.Contains(*c, n) {
				return errors.New("it names a channel twice")
			}
			*c = append(*c, n)
		}
	}
	return nil
}

// AllPages reports whether each page is wanted in turn.
func (f *Reading) AllPages() bool { return f.page.all }
