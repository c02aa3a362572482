//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// Row 0 holds the means, and row 4 the sums of squares and then one over the deviations.

// CENTRE puts the next row, less the means, in row 8.
#define CENTRE ROW_LOAD_NEXT(8, 1); ROW(VEC_FSUB, 8, 8, 0)

// func normalizeNEON(out, in, gain, bias *float32, rows int, epsilon float32)
TEXT ·normalizeNEON(SB), NOSPLIT, $0-44
	MOVD   rows+32(FP), R5
	SCVTFS R5, F16
	FMOVS  epsilon+40(FP), F17
	VDUP   V16.S[0], V16.S4
	VDUP   V17.S[0], V17.S4
	ROW_ZERO(0)
	ROW_ZERO(4)

	MOVD in+8(FP), R1
	MOVD R5, R2

mean:
	ROW_LOAD_NEXT(8, 1)
	ROW(VEC_FADD, 0, 0, 8)
	SUBS $1, R2
	BNE  mean
	ROW_BY(VEC_FDIV, 0, 0, 16)

	MOVD in+8(FP), R1
	MOVD R5, R2

variance:
	CENTRE
	ROW(VEC_FMLA, 4, 8, 8)
	SUBS $1, R2
	BNE  variance
	ROW_BY(VEC_FDIV, 4, 4, 16)
	ROW_BY(VEC_FADD, 4, 4, 17)
	ROW(VEC_FSQRT, 4, 4, 0)
	VEC_FDIV(16, 16, 16) // ones
	ROW_OF(8, 16)
	ROW(VEC_FDIV, 4, 8, 4)

	MOVD out+0(FP), R0
	MOVD in+8(FP), R1
	MOVD gain+16(FP), R3
	MOVD bias+24(FP), R4

write:
	CENTRE
	VLD1R.P 4(R3), [V16.S4]
	VLD1R.P 4(R4), [V17.S4]
	ROW(VEC_FMUL, 8, 8, 4)
	ROW_OF(12, 17)
	ROW_BY(VEC_FMLA, 12, 8, 16)
	ROW_STORE_NEXT(12, 0)
	SUBS    $1, R5
	BNE     write
	RET
