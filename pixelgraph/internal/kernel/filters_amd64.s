//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"
#include "integers_amd64.h"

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
	LEAQ (R11)(CX*4), R11; \
	DECQ R14; \
	JZ   done

// func sweepAVX2(s *sweep, out *float32, cells, weights *int16)
TEXT ·sweepAVX2(SB), NOSPLIT, $0-32
	MOVQ  s+0(FP), AX
	MOVQ  out+8(FP), R11
	MOVQ  cells+16(FP), DX
	MOVQ  sweep_windows(AX), R14
	ROW_STRIDES(sweep_inputs(AX))
	MOVQ  sweep_side(AX), R12
	IMULQ R8, R12                // the bytes in one row of a window
	MOVQ  sweep_stride(AX), R13
	SHLQ  $1, R13
	SUBQ  R12, R13               // and from its end to the next

tile:
	EACH_ROW(ZERO, 0)
	MOVQ DX, SI
	MOVQ weights+24(FP), DI
	MOVQ sweep_side(AX), BX

run:
	LEAQ    (SI)(R12*1), CX
	PCALIGN $32

steps:
	PAIR(0, 0)
	PAIR(4, 64)
	ADDQ $8, SI
	ADDQ $128, DI
	CMPQ SI, CX
	JCS  steps
	ADDQ R13, SI
	DECQ BX
	JNZ  run

	VMOVUPS      sweep_units(AX), Y12
	VMOVUPS      (sweep_units+32)(AX), Y13
	VBROADCASTSS sweep_floor(AX), Y14
	MOVQ         sweep_outputs(AX), CX
	EACH_ROW(STORE, 0)
	LEAQ         (DX)(R9*2), DX
	JMP          tile

done:
	VZEROUPPER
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
