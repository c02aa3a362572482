//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

#define MEASURE(squares) \
	ROW_LOAD_NEXT(16, 1); \
	ROW(VEC_FMLA, squares, 16, 16)

// func addSquaresNEON(s *panelRow, panel []float32)
TEXT ·addSquaresNEON(SB), NOSPLIT, $0-32
	MOVD s+0(FP), R0
	MOVD panel_base+8(FP), R1
	MOVD panel_len+16(FP), R2
	ROW_LOAD(0, 0)
	ROW_ZERO(4)

rows:
	MEASURE(0)
	MEASURE(4)
	SUBS $32, R2
	BNE  rows

	ROW(VEC_FADD, 0, 0, 4)
	ROW_STORE(0, 0)
	RET

// ROUND reads the next row, and multiplies it by the scales in row 8.
#define ROUND(to) \
	ROW_LOAD_NEXT(to, 1); \
	ROW(VEC_FMUL, to, to, 8); \
	ROW(VEC_FCVTNS, to, to, 0)

// func roundRowNEON(dst *int16, values []float32, scale float32)
TEXT ·roundRowNEON(SB), NOSPLIT, $0-36
	MOVD  dst+0(FP), R0
	MOVD  values_base+8(FP), R1
	MOVD  values_len+16(FP), R2
	FMOVS scale+32(FP), F0
	VDUP  V0.S[0], V0.S4
	ROW_OF(8, 0)

chunk:
	ROUND(0)
	VUZP1  V1.H8, V0.H8, V0.H8
	VUZP1  V3.H8, V2.H8, V1.H8
	VST1.P [V0.H8, V1.H8], 32(R0)
	SUBS   $16, R2
	BNE    chunk
	RET

// func roundPairsNEON(dst *int16, panel []float32, scales *panelRow)
TEXT ·roundPairsNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD panel_base+8(FP), R1
	MOVD panel_len+16(FP), R2
	MOVD scales+32(FP), R3
	ROW_LOAD(8, 3)

pair:
	ROUND(0)
	ROUND(4)
	ROW_BY(VEC_SLI, 0, 4, 16)
	ROW_STORE_NEXT(0, 0)
	SUBS $32, R2
	BNE  pair
	RET
