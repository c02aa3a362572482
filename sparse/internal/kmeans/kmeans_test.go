package kmeans

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// blobs scatters point i within 1 of a far-apart centre number i%k.
func blobs(n, dims, k int) []float32 {
	random, points := rand.New(rand.NewPCG(1, 1)), make([]float32, n*dims)
	for i := range points {
		points[i] = random.Float32()
		if i%dims == 0 {
			points[i] += float32(30 * (i / dims % k))
		}
	}
	return points
}

func cluster(t testing.TB, points []float32, dims, k int, opts Options) []int {
	t.Helper()
	labels, err := Cluster(t.Context(), points, dims, k, opts)
	if err != nil {
		t.Fatal(err)
	}
	return labels
}

func TestBlobsAreFound(t *testing.T) {
	for _, n := range []int{7, 32, 33, 1001} {
		for i, label := range cluster(t, blobs(n, 3, 7), 3, 7, Options{Restarts: 5, Iterations: 20}) {
			if label != i%7 {
				t.Fatalf("point %d of %d has label %d", i, n, label)
			}
		}
	}
}

func TestEachPointIsNearestToItsOwnMean(t *testing.T) {
	const k = 6
	points := blobs(500, 1, 1)
	labels := cluster(t, points, 1, k, Options{Restarts: 2, Iterations: 1000})
	var sums, sizes [k]float32
	for i, label := range labels {
		sums[label], sizes[label] = sums[label]+points[i], sizes[label]+1
	}
	for i, label := range labels {
		for c := range k {
			if own, other := points[i]-sums[label]/sizes[label], points[i]-sums[c]/sizes[c]; other*other < own*own-1e-6 {
				t.Fatalf("point %d is in cluster %d but nearer to %d", i, label, c)
			}
		}
	}
}

func TestEveryLabelIsUsedEvenWherePointsCoincide(t *testing.T) {
	points := []float32{1, 1, 1, 1, 5, 5, 5}
	for k := 1; k <= len(points); k++ {
		labels := cluster(t, points, 1, k, Options{Restarts: 2, Iterations: 5})
		if used := slices.Compact(slices.Sorted(slices.Values(labels))); len(used) != k || used[k-1] != k-1 {
			t.Errorf("k = %d: got %v", k, labels)
		}
	}
}

func TestLabelsDependOnTheSeedAndNotOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	points, opts := blobs(10_000, 16, 1), Options{Restarts: 1, Iterations: 3}
	first := cluster(t, points, 16, 40, opts)
	runtime.GOMAXPROCS(8)
	if !slices.Equal(first, cluster(t, points, 16, 40, opts)) {
		t.Error("eight threads give other labels than one")
	}
	if opts.Seed++; slices.Equal(first, cluster(t, points, 16, 40, opts)) {
		t.Error("another seed gives the same labels")
	}
}

func BenchmarkCluster(b *testing.B) {
	points := blobs(10_000, 16, 20)
	for b.Loop() {
		cluster(b, points, 16, 48, Options{Restarts: 1, Iterations: 6})
	}
}
