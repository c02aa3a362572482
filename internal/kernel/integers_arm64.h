// The steps that the product and the filters share. V0 to V5 hold steps of each row, and V6 and V7 two of half a panel.

#define ZERO(row, sums) ROW_ZERO(sums)

#define ACCUMULATE(row, sums, b, step) SMLAL(sums, b, row, step); SMLAL2(sums+1, b, row, step)

#define ROWS(half, b, step) \
	ACCUMULATE(0, 8+half, b, step); \
	ACCUMULATE(1, 12+half, b, step); \
	ACCUMULATE(2, 16+half, b, step); \
	ACCUMULATE(3, 20+half, b, step); \
	ACCUMULATE(4, 24+half, b, step); \
	ACCUMULATE(5, 28+half, b, step)

#define HALF(half, step) \
	VLD2.P 32(R2), [V6.H8, V7.H8]; \
	ROWS(half, 6, step); \
	ROWS(half, 7, step+1)
