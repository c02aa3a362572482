package regions

// Features describe two neighbouring regions, the small and the large, and the border between them.
type Features [FeatureCount]float32

// The places in Features.
const (
	contourMean = iota
	contourRoot
	colorStep
	pointDistance
	pointDistanceShare
	pointStep
	smallPointSpread
	largePointSpread
	lightnessHistograms
	chromaHistograms
	lightnessDistance
	chromaDistance
	smallColorSpread
	largeColorSpread
	smallTexture
	largeTexture
	pictureContrast
	pictureColorfulness
	smallArea
	largeArea
	smallBorderShare
	largeBorderShare
	borderLength
	smallRaggedness
	smallFrameShare
	largeFrameShare
	heightDifference
	appearanceAngle
	smallCoherence
	largeCoherence
	groupingDistance
	smallGroupingSpread
	largeGroupingSpread
	groupingOfNodes
	foregroundDifference
	foregroundStep
	smallForeground
	largeForeground
	pictureForeground

	// FeatureCount is the length of Features. Unit.Activation needs a multiple of three.
	FeatureCount
)

// featureNames stand at the top of a model's file, which ties it to the order that it was trained with.
var featureNames = [FeatureCount]string{
	contourMean:          "contourMean",
	contourRoot:          "contourRoot",
	colorStep:            "colorStep",
	pointDistance:        "pointDistance",
	pointDistanceShare:   "pointDistanceShare",
	pointStep:            "pointStep",
	smallPointSpread:     "smallPointSpread",
	largePointSpread:     "largePointSpread",
	lightnessHistograms:  "lightnessHistograms",
	chromaHistograms:     "chromaHistograms",
	lightnessDistance:    "lightnessDistance",
	chromaDistance:       "chromaDistance",
	smallColorSpread:     "smallColorSpread",
	largeColorSpread:     "largeColorSpread",
	smallTexture:         "smallTexture",
	largeTexture:         "largeTexture",
	pictureContrast:      "pictureContrast",
	pictureColorfulness:  "pictureColorfulness",
	smallArea:            "smallArea",
	largeArea:            "largeArea",
	smallBorderShare:     "smallBorderShare",
	largeBorderShare:     "largeBorderShare",
	borderLength:         "borderLength",
	smallRaggedness:      "smallRaggedness",
	smallFrameShare:      "smallFrameShare",
	largeFrameShare:      "largeFrameShare",
	heightDifference:     "heightDifference",
	appearanceAngle:      "appearanceAngle",
	smallCoherence:       "smallCoherence",
	largeCoherence:       "largeCoherence",
	groupingDistance:     "groupingDistance",
	smallGroupingSpread:  "smallGroupingSpread",
	largeGroupingSpread:  "largeGroupingSpread",
	groupingOfNodes:      "groupingOfNodes",
	foregroundDifference: "foregroundDifference",
	foregroundStep:       "foregroundStep",
	smallForeground:      "smallForeground",
	largeForeground:      "largeForeground",
	pictureForeground:    "pictureForeground",
}
