package graphfile_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

func Example() {
	const friends = `source,target,weight
Ann,Bob,2
Bob,"Lee, Al",0.5
Bob,Ann,1
`
	// For a file, call graphfile.Read with its path.
	g, err := graphfile.Decode(context.Background(), strings.NewReader(friends), graphfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for v, degree := range g.Weights.RowSums() {
		fmt.Println(g.Name(v), degree)
	}
	fmt.Println(g.Notes)
	if err := graphfile.WriteMatrixMarket(os.Stdout, g.Weights); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Ann 2
	// Bob 2.5
	// Lee, Al 0.5
	// [merged 1 repeated edge: an edge given twice or in both directions keeps the larger weight]
	// %%MatrixMarket matrix coordinate real symmetric
	// 3 3 2
	// 2 1 2.0000000000000000e+00
	// 3 2 5.0000000000000000e-01
}
