package graphfile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The largest graph that is read. Sizes that a file declares are checked before anything is allocated.
const (
	MaxVertices = 20_000_000
	MaxEdges    = 100_000_000
)

// Formats lists the values of Options.Format.
var Formats = []string{matrixMarket, metis, edgeList}

const (
	matrixMarket = "mtx"
	metis        = "metis"
	edgeList     = "edges"
)

// Options override what the reader would otherwise tell from the file.
type Options struct {
	// Format is one of Formats.
	Format string
	// Encoding, such as "windows-1251" or "shift_jis", applies to text without a byte-order mark.
	Encoding string
}

// Check reports an unknown format or encoding.
func (o Options) Check() error {
	if o.Format != "" && !slices.Contains(Formats, o.Format) {
		return fmt.Errorf("unknown format %q: choose from %s", o.Format, strings.Join(Formats, ", "))
	}
	_, err := namedEncoding(o.Encoding)
	return err
}

// Read reads the graph in a file, plain or gzipped. Its errors leave it to the caller to name the file.
func Read(ctx context.Context, path string, opts Options) (*Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer file.Close()
	g, err := Decode(ctx, file, path, opts)
	return g, withoutPath(err)
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Decode reads a graph from r. The extension of name helps to tell the format.
func Decode(ctx context.Context, r io.Reader, name string, opts Options) (*Graph, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	text, head, err := openText(r, opts.Encoding)
	if err != nil {
		return nil, err
	}
	format := opts.Format
	if format == "" {
		if format, err = detectFormat(ctx, name, head); err != nil {
			return nil, err
		}
	}
	in := newLines(ctx, text)
	g, err := parsers[format](in)
	if in.err != nil {
		return nil, in.err // whatever the parser made of the stump is beside the point
	}
	if err != nil && format == metis && opts.Format == "" {
		return nil, fmt.Errorf("%w (read as METIS; for an edge list, add --format edges)", err)
	}
	return g, err
}

var parsers = map[string]func(*lines) (*Graph, error){
	matrixMarket: parseMatrixMarket,
	metis:        parseMETIS,
	edgeList:     parseEdgeList,
}

var (
	matrixMarketBanner = regexp.MustCompile(`(?i)^\s*%%?MatrixMarket\s`)
	// The openings of XML, JSON, Pajek, GML and DOT, some of which would pass for a list of pairs.
	foreignOpening = regexp.MustCompile(`(?i)^\s*(<\?xml|<graphml|<gexf|<!doctype|[\[{]\s*["\[{]|\*(vertices|network)\s|` +
		`(creator .*\s+)?graph\s*\[|(strict )?(di)?graph\b.*\{)`)
)

func detectFormat(ctx context.Context, name string, head []byte) (string, error) {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	switch {
	case matrixMarketBanner.Match(head) || extension == ".mtx":
		return matrixMarket, nil
	case foreignOpening.Match(head):
		return "", errors.New("not Matrix Market, METIS or an edge list: export the graph as one of those")
	case extension == ".graph" || extension == ".metis":
		return metis, nil
	case slices.Contains([]string{".csv", ".tsv", ".edges", ".edgelist", ".el"}, extension):
		return edgeList, nil
	case len(head) < headSize && isFlawlessMETIS(ctx, head):
		return metis, nil
	}
	return edgeList, nil
}

// isFlawlessMETIS reports whether text keeps every rule of METIS, as an edge list hardly can by accident.
func isFlawlessMETIS(ctx context.Context, text []byte) bool {
	g, err := parseMETIS(newLines(ctx, bufio.NewReader(bytes.NewReader(text))))
	return err == nil && len(g.Notes) == 0 && g.Edges() > 0
}
