// A strip keeps the Product in AX, the rows' terms in BX, the panel's units in R15, its place in out in R11, its values
// in DI, and the number of panels left in R14.

// BEGIN_STRIP reads the Columns at CX. It also sets R12 to the rows of the next strip, which are fetched from memory
// meanwhile, and R13 to the pace at which that ends with the last panel.
#define BEGIN_STRIP(a) \
	ROW_STRIDES(Columns_stride(CX)); \
	MOVQ Columns_values(CX), DI; \
	MOVQ Columns_units(CX), R15; \
	MOVQ (Columns_units+8)(CX), R14; \
	LEAQ (a)(R9*2), R12; \
	MOVL $(2*const_chunk*const_TileRows), AX; \
	XORL DX, DX; \
	DIVL R14; \
	MOVL AX, R13

// CHUNK calls step with the offsets of each pair of steps in a and in b, and moves on to the next chunk.
#define CHUNK(step) \
	step(0, 0); \
	step(4, 64); \
	step(8, 128); \
	step(12, 192); \
	step(16, 256); \
	step(20, 320); \
	step(24, 384); \
	step(28, 448); \
	ADDQ $32, SI; \
	ADDQ $512, DI

#define FETCH \
	PREFETCHT1 (R12); \
	ADDQ       R13, R12

#define UNIT(row) (rowTerms__size*row+rowTerms_unit)(BX)
#define BIAS(row) (rowTerms__size*row+rowTerms_bias)(BX)
