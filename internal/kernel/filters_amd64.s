//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"
#include "integers_amd64.h"
#include "filters_amd64.h"

#define PAIR(inCells, inWeights) \
	VMOVDQU inWeights(DI), Y12; \
	VMOVDQU (inWeights+32)(DI), Y13; \
	EACH_ROW(ACCUMULATE, inCells)

#define FINISH(sums, unit, offset) \
	VCVTDQ2PS   sums, sums; \
	VFMADD213PS (sweep_biases+offset)(AX), unit, sums; \
	VMAXPS      Y14, sums, sums; \
	VMOVUPS     sums, offset(R11)

#define STORE(row, a, lo, hi) \
	FINISH(lo, Y12, 0); \
	FINISH(hi, Y13, 32); \
	NEXT_WINDOW

#define BEGIN EACH_ROW(ZERO, 0)

#define FOUR_STEPS PAIR(0, 0); PAIR(4, 64)

#define END \
	VMOVUPS      sweep_units(AX), Y12; \
	VMOVUPS      (sweep_units+32)(AX), Y13; \
	VBROADCASTSS sweep_floor(AX), Y14; \
	EACH_ROW(STORE, 0)

// func sweepAVX2(s *sweep, out *float32, cells, weights *int16)
TEXT ·sweepAVX2(SB), NOSPLIT, $0-32
	SWEEP(BEGIN, FOUR_STEPS, END)
	RET

// func peakSquaresAVX2(values []float32, channels int) float32
TEXT ·peakSquaresAVX2(SB), NOSPLIT, $0-36
	MOVQ   values_base+0(FP), SI
	MOVQ   values_len+8(FP), DX
	MOVQ   channels+24(FP), BX
	LEAQ   (SI)(DX*4), DX
	VXORPS X0, X0, X0

cell:
	LEAQ   (SI)(BX*4), CX
	VXORPS X1, X1, X1
	TESTQ  $4, BX
	JZ     eight
	VMOVUPS (SI), X1
	VMULPS X1, X1, X1
	ADDQ   $16, SI
	CMPQ   SI, CX
	JCC    gather

eight:
	VMOVUPS     (SI), Y2
	VFMADD231PS Y2, Y2, Y1
	ADDQ        $32, SI
	CMPQ        SI, CX
	JCS         eight

gather:
	VEXTRACTF128 $1, Y1, X2
	VADDPS       X2, X1, X1
	VMOVHLPS     X1, X1, X2
	VADDPS       X2, X1, X1
	VMOVSHDUP    X1, X2
	VADDSS       X2, X1, X1
	VMAXSS       X0, X1, X0
	CMPQ         SI, DX
	JCS          cell
	VMOVSS       X0, ret+32(FP)
	VZEROUPPER
	RET
