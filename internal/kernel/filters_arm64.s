//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"
#include "integers_arm64.h"

// V0 to V5 hold four steps of each window. V6 and V7 hold two steps of half a panel.

// Row 0 holds the units and row 4 the biases, and then V0 the floor.
#define SCALE(row, sums) \
	ROW(VEC_SCVTF, sums, sums, 0); \
	ROW(VEC_FMUL, sums, sums, 0); \
	ROW(VEC_FADD, sums, sums, 4)

#define STORE(row, sums) \
	ROW_BY(VEC_FMAX, sums, sums, 0); \
	ROW_STORE(sums, 11); \
	ADD  R3<<2, R11; \
	SUBS $1, R14; \
	BEQ  done

// func sweepNEON(s *sweep, out *float32, cells, weights *int16)
TEXT ·sweepNEON(SB), NOSPLIT, $0-32
	MOVD s+0(FP), R0
	MOVD out+8(FP), R11
	MOVD cells+16(FP), R10
	MOVD sweep_windows(R0), R14
	MOVD sweep_inputs(R0), R13
	MOVD sweep_side(R0), R12
	MUL  R13, R12               // the steps in one row of a window
	MOVD sweep_stride(R0), R15
	SUB  R12, R15               // and from its end to the next

tile:
	EACH_ROW(ZERO)
	MOVD R10, R4
	MOVD weights+24(FP), R2
	MOVD sweep_side(R0), R1

run:
	ADD  R13<<1, R4, R5
	ADD  R13<<1, R5, R6
	ADD  R13<<1, R6, R7
	ADD  R13<<1, R7, R8
	ADD  R13<<1, R8, R9
	MOVD R12, R3

steps:
	VLD1.P 8(R4), [V0.H4]
	VLD1.P 8(R5), [V1.H4]
	VLD1.P 8(R6), [V2.H4]
	VLD1.P 8(R7), [V3.H4]
	VLD1.P 8(R8), [V4.H4]
	VLD1.P 8(R9), [V5.H4]
	HALF(0, 0)
	HALF(2, 0)
	HALF(0, 2)
	HALF(2, 2)
	SUBS   $4, R3
	BNE    steps
	ADD    R15<<1, R4
	SUBS   $1, R1
	BNE    run

	ADD   $sweep_units, R0, R1
	ROW_LOAD(0, 1)
	ADD   $sweep_biases, R0, R1
	ROW_LOAD(4, 1)
	EACH_ROW(SCALE)
	ADD   $sweep_floor, R0, R1
	VLD1R (R1), [V0.S4]
	MOVD  sweep_outputs(R0), R3
	EACH_ROW(STORE)
	ADD   R13<<3, R10
	ADD   R13<<2, R10
	B     tile

done:
	RET

#define ADD_PAIRS(d, n, m) ENCODE(0x6e20d400, d, n, m)

// func peakSquaresNEON(values []float32, channels int) float32
TEXT ·peakSquaresNEON(SB), NOSPLIT, $0-36
	MOVD values_base+0(FP), R0
	MOVD values_len+8(FP), R1
	MOVD channels+24(FP), R2
	ZERO_REGISTER(0, 0, 0)

cell:
	ZERO_REGISTER(1, 0, 0)
	MOVD R2, R3

four:
	VLD1.P 16(R0), [V2.S4]
	VEC_FMLA(1, 2, 2)
	SUBS   $4, R3
	BNE    four

	ADD_PAIRS(1, 1, 1)
	ADD_PAIRS(1, 1, 1)
	VEC_FMAX(0, 0, 1)
	SUBS  R2, R1
	BNE   cell
	FMOVS F0, ret+32(FP)
	RET
