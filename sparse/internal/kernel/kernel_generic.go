//go:build !(amd64 || arm64) || noasm

package kernel

import "unsafe"

func useAssembly() bool { return false }

func prefetch(unsafe.Pointer) {}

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
