package kernel

// TileSize is the number of points in a tile. A tile stores their first coordinates, then their second, and so on.
const TileSize = 32

// Closest records, for each point of a tile, the nearest centre met so far and the squared distance to it.
type Closest struct {
	Distance [TileSize]float32
	Label    [TileSize]int32
}

// Nearest lets each centre, labelled from first, claim the tile's points that it is strictly nearer to than best says.
// The centres follow one another, each with as many coordinates as a point. It returns the sum of best.Distance.
func Nearest(best *Closest, tile, centres []float32, first int32) float32 {
	if len(tile) == 0 || len(tile)%TileSize != 0 || len(centres) == 0 || len(centres)%(len(tile)/TileSize) != 0 {
		panic("kernel: the tile and the centres do not match")
	}
	if useAssembly() {
		return nearestAsm(best, tile, centres, first)
	}
	return nearestGo(best, tile, centres, first)
}

func nearestGo(best *Closest, tile, centres []float32, first int32) float32 {
	dims := len(tile) / TileSize
	for label := first; len(centres) > 0; label, centres = label+1, centres[dims:] {
		var distance [TileSize]float32
		for d, c := range centres[:dims] {
			for i, x := range (*[TileSize]float32)(tile[d*TileSize:]) {
				distance[i] += (x - c) * (x - c)
			}
		}
		for i, d := range distance {
			if d < best.Distance[i] {
				best.Distance[i], best.Label[i] = d, label
			}
		}
	}
	var sum float32
	for _, d := range best.Distance {
		sum += d
	}
	return sum
}
