//go:build !(amd64 || arm64) || noasm

package kernel

func useAssembly() bool { return false }

// Without assembly the names stand for their portable twins.
var (
	addDotsAsm       = addDotsGo
	multiplyAsm      = multiplyGo
	addProductAsm    = addProductGo
	scaleRowsAsm     = scaleRowsGo
	weightedSumAsm   = weightedSumGo
	subtractOuterAsm = subtractOuterGo
	sparseProductAsm = sparseProductGo
	forwardAsm       = forwardGo
	backwardAsm      = backwardGo
	updateColumnsAsm = updateColumnsGo
	nearestAsm       = nearestGo
)
