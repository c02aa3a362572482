//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// Row 0 holds the greatest values, row 16 the sums, and row 4 t and then f. V20 to V22 hold scale, least and rounder.

// func softmaxNEON(panel []float32, terms *exp2Terms, scale float32)
TEXT ·softmaxNEON(SB), NOSPLIT, $0-36
	MOVD  panel_base+0(FP), R0
	MOVD  panel_len+8(FP), R2
	ADD   R2<<2, R0, R2
	MOVD  terms+24(FP), R3
	FMOVS scale+32(FP), F20
	FMOVS exp2Terms_least(R3), F21
	FMOVS exp2Terms_rounder(R3), F22
	VDUP  V20.S[0], V20.S4
	VDUP  V21.S[0], V21.S4
	VDUP  V22.S[0], V22.S4
	ADD   $exp2Terms_taylor, R3
	LOAD_SERIES(R3)

	MOVD R0, R1
	ROW_LOAD(0, 1)

greatest:
	ROW_LOAD_NEXT(4, 1)
	ROW(VEC_FMAX, 0, 0, 4)
	CMP R2, R1
	BLO greatest

	ROW_ZERO(16)
	MOVD R0, R1

	// No row is free for n, so it waits in the panel.
power:
	ROW_LOAD(4, 1)
	ROW(VEC_FSUB, 4, 4, 0)
	ROW_BY(VEC_FMUL, 4, 4, 20)
	ROW_BY(VEC_FMAX, 4, 4, 21)
	ROW_BY(VEC_FADD, 8, 4, 22)
	ROW_STORE(8, 1)
	ROW_BY(VEC_FSUB, 8, 8, 22)
	ROW(VEC_FSUB, 4, 4, 8)
	SERIES(4)
	ROW_LOAD(4, 1)
	ROW_BY(VEC_SHL, 4, 4, 23)
	ROW(VEC_ADD, 8, 8, 4)
	ROW_STORE_NEXT(8, 1)
	ROW(VEC_FADD, 16, 16, 8)
	CMP R2, R1
	BLO power

	// The series' first term is one.
	ROW_OF(0, 25)
	ROW(VEC_FDIV, 16, 0, 16)

divide:
	ROW_LOAD(4, 0)
	ROW(VEC_FMUL, 4, 4, 16)
	ROW_STORE_NEXT(4, 0)
	CMP R2, R0
	BLO divide
	RET
