//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// func blendNEON(dst, a, b *float32, count int, p, q float32)
TEXT ·blendNEON(SB), NOSPLIT, $0-40
	MOVD  dst+0(FP), R0
	MOVD  a+8(FP), R1
	MOVD  b+16(FP), R2
	MOVD  count+24(FP), R3
	FMOVS p+32(FP), F8
	FMOVS q+36(FP), F9
	VDUP  V8.S[0], V8.S4

row:
	ROW_LOAD_NEXT(0, 1)
	ROW_LOAD_NEXT(4, 2)
	ROW_BY(VEC_FMUL, 0, 0, 8)
	ROW_BY(FMLA_FIRST, 0, 4, 9)
	ROW_STORE_NEXT(0, 0)
	SUBS $16, R3
	BNE  row
	RET

#define DOT(sums) ROW_LOAD_NEXT(8, 0); ROW_LOAD_NEXT(12, 1); ROW(VEC_FMLA, sums, 8, 12)

// func dotNEON(a, b *float32, count int) float32
TEXT ·dotNEON(SB), NOSPLIT, $0-28
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD count+16(FP), R2
	ROW_ZERO(0)
	ROW_ZERO(4)

rows:
	DOT(0)
	DOT(4)
	SUBS $32, R2
	BNE  rows

	ROW(VEC_FADD, 0, 0, 4)
	VEC_FADD(0, 0, 2)
	VEC_FADD(1, 1, 3)
	VEC_FADD(0, 0, 1)
	VEC_FADDP(0, 0, 0)
	VEC_FADDP(0, 0, 0)
	FMOVS F0, ret+24(FP)
	RET

// func compressNEON(values []float32)
TEXT ·compressNEON(SB), NOSPLIT, $0-24
	MOVD  values_base+0(FP), R0
	MOVD  values_len+8(FP), R1
	FMOVS $1.0, F2
	VDUP  V2.S[0], V2.S4

four:
	VLD1   (R0), [V0.S4]
	VEC_FABS(1, 0, 0)
	VEC_FADD(1, 1, 2)
	VEC_FSQRT(1, 1, 0)
	VEC_FDIV(0, 0, 1)
	VST1.P [V0.S4], 16(R0)
	SUBS   $4, R1
	BNE    four
	RET
