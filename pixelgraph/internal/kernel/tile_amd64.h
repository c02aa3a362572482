// A tile's sums are in Y0 to Y11, two registers to a row.

// TILE_STRIDES sets R8, R9 and R10 to one, three and five rows of a, in bytes.
#define TILE_STRIDES(row) \
	MOVQ row, R8; \
	SHLQ $2, R8; \
	LEAQ (R8)(R8*2), R9; \
	LEAQ (R8)(R8*4), R10

#define ACCUMULATE(address, factor, lo, hi) \
	VBROADCASTSS address, factor; \
	VFMADD231PS Y12, factor, lo; \
	VFMADD231PS Y13, factor, hi

// TILE_STEP adds the outer product of the column of a at SI and the row of b at offset(DI).
#define TILE_STEP(offset) \
	VMOVUPS offset(DI), Y12; \
	VMOVUPS (offset+32)(DI), Y13; \
	ACCUMULATE((SI), Y14, Y0, Y1); \
	ACCUMULATE((SI)(R8*1), Y15, Y2, Y3); \
	ACCUMULATE((SI)(R8*2), Y14, Y4, Y5); \
	ACCUMULATE((SI)(R9*1), Y15, Y6, Y7); \
	ACCUMULATE((SI)(R8*4), Y14, Y8, Y9); \
	ACCUMULATE((SI)(R10*1), Y15, Y10, Y11)
