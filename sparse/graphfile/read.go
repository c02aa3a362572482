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

	"github.com/spectralseg/spectralseg/internal/fault"
)

// The largest graph that is read. Sizes that a file declares are checked before anything is allocated.
const (
	MaxVertices = 20_000_000
	MaxEdges    = 100_000_000
)

// Format is a kind of graph file.
type Format string

const (
	// MatrixMarket is a square coordinate matrix: real, integer or pattern, and symmetric or general.
	MatrixMarket Format = "mtx"
	// METIS has a line of neighbours for each vertex.
	METIS Format = "metis"
	// EdgeList has two names and an optional weight on each line, as in a CSV file.
	EdgeList Format = "edges"
)

// Options override what the reader would otherwise tell from the file. The zero value works.
type Options struct {
	// Format, if empty, is told from the first lines and the file's extension.
	Format Format
	// Encoding, such as "windows-1251" or "shift_jis", applies to text without a byte-order mark.
	// Empty means UTF-8 or UTF-16, with any other bytes read as Windows-1252.
	Encoding string
}

// Check reports an unknown format or encoding.
func (o Options) Check() error {
	if o.Format != "" && parsers[o.Format] == nil {
		return fmt.Errorf("unknown format %q: choose from %s, %s, %s", o.Format, MatrixMarket, METIS, EdgeList)
	}
	_, err := namedEncoding(o.Encoding)
	return err
}

// Read reads the graph in a file, plain or gzipped. Every error wraps an [*fs.PathError] with the path and the cause.
func Read(ctx context.Context, path string, opts Options) (*Graph, error) {
	g, err := readFile(ctx, path, opts)
	if err == nil {
		return g, nil
	}
	if _, named := errors.AsType[*fs.PathError](err); !named {
		err = &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return nil, fault.In("graphfile", "%w", err)
}

func readFile(ctx context.Context, path string, opts Options) (*Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return decode(ctx, file, path, opts)
}

// Decode reads a graph from r, plain or gzipped. Without an extension to go by, only a small METIS file is recognized.
func Decode(ctx context.Context, r io.Reader, opts Options) (*Graph, error) {
	g, err := decode(ctx, r, "", opts)
	if err != nil {
		return nil, fault.In("graphfile", "%w", err)
	}
	return g, nil
}

// decode takes the file's name for its extension.
func decode(ctx context.Context, r io.Reader, name string, opts Options) (*Graph, error) {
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
		return nil, in.err // the parser saw only part of the file
	}
	if err != nil && format == METIS && opts.Format == "" {
		return nil, fmt.Errorf("%w (read as METIS; for an edge list, set the format to edges)", err)
	}
	return g, err
}

var parsers = map[Format]func(*lines) (*Graph, error){
	MatrixMarket: parseMatrixMarket,
	METIS:        parseMETIS,
	EdgeList:     parseEdgeList,
}

var (
	matrixMarketBanner = regexp.MustCompile(`(?i)^\s*%%?MatrixMarket\s`)
	// The openings of XML, JSON, Pajek, GML and DOT, some of which would pass for a list of pairs.
	foreignOpening = regexp.MustCompile(`(?i)^\s*(<\?xml|<graphml|<gexf|<!doctype|[\[{]\s*["\[{]|\*(vertices|network)\s|` +
		`(creator .*\s+)?graph\s*\[|(strict )?(di)?graph\b.*\{)`)
)

func detectFormat(ctx context.Context, name string, head []byte) (Format, error) {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	switch {
	case matrixMarketBanner.Match(head) || extension == ".mtx":
		return MatrixMarket, nil
	case foreignOpening.Match(head):
		return "", errors.New("not Matrix Market, METIS or an edge list: export the graph as one of those")
	case extension == ".graph" || extension == ".metis":
		return METIS, nil
	case slices.Contains([]string{".csv", ".tsv", ".edges", ".edgelist", ".el"}, extension):
		return EdgeList, nil
	case len(head) < headSize && isFlawlessMETIS(ctx, head):
		return METIS, nil
	}
	return EdgeList, nil
}

// isFlawlessMETIS reports whether text keeps every rule of METIS, as an edge list hardly can by accident.
func isFlawlessMETIS(ctx context.Context, text []byte) bool {
	g, err := parseMETIS(newLines(ctx, bufio.NewReader(bytes.NewReader(text))))
	return err == nil && len(g.Notes) == 0 && countLower(g.Weights) > 0
}
