// The rows of a tile's left factor begin at SI, a stride apart.

// ROW_STRIDES sets R8, R9 and R10 to one, three and five strides in bytes.
#define ROW_STRIDES(stride) \
	MOVQ stride, R8; \
	SHLQ $1, R8; \
	LEAQ (R8)(R8*2), R9; \
	LEAQ (R8)(R8*4), R10

// EACH_ROW gives do a row's number, the address of its value at an offset, and two registers for its sums.
#define EACH_ROW(do, offset) \
	do(0, offset(SI), Y0, Y1); \
	do(1, offset(SI)(R8*1), Y2, Y3); \
	do(2, offset(SI)(R8*2), Y4, Y5); \
	do(3, offset(SI)(R9*1), Y6, Y7); \
	do(4, offset(SI)(R8*4), Y8, Y9); \
	do(5, offset(SI)(R10*1), Y10, Y11)

// EACH_WIDE_ROW is EACH_ROW for AVX-512.
#define EACH_WIDE_ROW(do, offset) \
	do(0, offset(SI), Z0, Z1); \
	do(1, offset(SI)(R8*1), Z2, Z3); \
	do(2, offset(SI)(R8*2), Z4, Z5); \
	do(3, offset(SI)(R9*1), Z6, Z7); \
	do(4, offset(SI)(R8*4), Z8, Z9); \
	do(5, offset(SI)(R10*1), Z10, Z11)

#define WIDE_ZERO(row, a, first, second) \
	VPXORD first, first, first; \
	VPXORD second, second, second
