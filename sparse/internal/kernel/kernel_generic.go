//go:build !amd64 || noasm

package kernel

const useAVX2 = false

// Without assembly the names stand for their portable twins.
var (
	addDotsAVX2       = addDotsGo
	multiplyAVX2      = multiplyGo
	addProductAVX2    = addProductGo
	scaleRowsAVX2     = scaleRowsGo
	weightedSumAVX2   = weightedSumGo
	subtractOuterAVX2 = subtractOuterGo
	sparseProductAVX2 = sparseProductGo
	forwardAVX2       = forwardGo
	backwardAVX2      = backwardGo
	updateColumnsAVX2 = updateColumnsGo
	nearestAVX2       = nearestGo
)
