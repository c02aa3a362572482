//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

#define LOAD(row, sums) ROW_LOAD(sums, 1); ADD R3<<2, R1

#define STORE(row, sums) \
	ROW_BY(VEC_FMAX, sums, sums, 0); \
	ROW_STORE(sums, 1); \
	ADD R3<<2, R1

// func tileNEON(t *Tile, out, start, a, b *float32)
TEXT ·tileNEON(SB), NOSPLIT, $0-40
	MOVD t+0(FP), R0
	MOVD start+16(FP), R1
	MOVD Tile_StartRow(R0), R3
	EACH_ROW(LOAD)

	// R6 to R10 are one to five rows of a, in bytes.
	MOVD Tile_ARow(R0), R6
	LSL  $2, R6
	ADD  R6, R6, R7
	ADD  R6, R7, R8
	ADD  R6, R8, R9
	ADD  R6, R9, R10
	MOVD Tile_AStep(R0), R11
	MOVD Tile_BStep(R0), R12
	LSL  $2, R11
	LSL  $2, R12
	MOVD Tile_Runs(R0), R13
	MOVD a+24(FP), R4
	MOVD b+32(FP), R5

run:
	MOVD R4, R1
	MOVD R5, R2
	MOVD Tile_Steps(R0), R3

step:
	VLD1.P (R2)(R12), [V0.S4, V1.S4, V2.S4, V3.S4]
	FMOVS  (R1), F4
	FMOVS  (R1)(R6), F5
	FMOVS  (R1)(R7), F6
	FMOVS  (R1)(R8), F7
	ROW_BY(FMLA_FIRST, 8, 0, 4)
	FMOVS  (R1)(R9), F4
	ROW_BY(FMLA_FIRST, 12, 0, 5)
	FMOVS  (R1)(R10), F5
	ROW_BY(FMLA_FIRST, 16, 0, 6)
	ROW_BY(FMLA_FIRST, 20, 0, 7)
	ROW_BY(FMLA_FIRST, 24, 0, 4)
	ROW_BY(FMLA_FIRST, 28, 0, 5)
	ADD    R11, R1
	SUBS   $1, R3
	BNE    step

	MOVD Tile_ARun(R0), R3
	ADD  R3<<2, R4
	MOVD Tile_BRun(R0), R3
	ADD  R3<<2, R5
	SUBS $1, R13
	BNE  run

	MOVD  out+8(FP), R1
	MOVD  Tile_OutRow(R0), R3
	FMOVS Tile_Floor(R0), F0
	VDUP  V0.S[0], V0.S4
	EACH_ROW(STORE)
	RET
