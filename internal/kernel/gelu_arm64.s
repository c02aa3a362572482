//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// Row 0 holds x, row 4 a, and row 8 p(a). V20 to V22 hold zero, reach and half.

#define SQUARE ROW(VEC_FMUL, 8, 8, 8)

// func geluNEON(panel []float32, terms *tailTerms)
TEXT ·geluNEON(SB), NOSPLIT, $0-32
	MOVD  panel_base+0(FP), R0
	MOVD  panel_len+8(FP), R2
	MOVD  terms+24(FP), R3
	VEOR  V20.B16, V20.B16, V20.B16
	FMOVS tailTerms_reach(R3), F21
	FMOVS tailTerms_half(R3), F22
	VDUP  V21.S[0], V21.S4
	VDUP  V22.S[0], V22.S4
	ADD   $tailTerms_p, R3
	LOAD_SERIES(R3)

row:
	ROW_LOAD(0, 0)
	ROW(VEC_FABS, 4, 0, 0)
	ROW_BY(VEC_FMIN, 4, 4, 21)
	ROW_BY(VEC_FMAX, 0, 0, 20)
	SERIES(4)
	SQUARE
	SQUARE
	SQUARE
	SQUARE
	ROW(VEC_FDIV, 4, 4, 8)
	ROW_BY(VEC_FMLS, 0, 4, 22)
	ROW_STORE_NEXT(0, 0)
	SUBS $16, R2
	BNE  row
	RET
