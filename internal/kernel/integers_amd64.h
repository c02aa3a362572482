// The AVX2 steps that the product and the filters share. Y12 and Y13 hold two steps of a panel.

#define ZERO(row, a, lo, hi) \
	VPXOR lo, lo, lo; \
	VPXOR hi, hi, hi

#define ACCUMULATE(row, a, lo, hi) \
	VPBROADCASTD a, Y14; \
	VPMADDWD     Y12, Y14, Y15; \
	VPMADDWD     Y13, Y14, Y14; \
	VPADDD       Y15, lo, lo; \
	VPADDD       Y14, hi, hi
