//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"
#include "integers_amd64.h"
#include "product_amd64.h"

#define SCALE(row, a, lo, hi) \
	VCVTDQ2PS    lo, lo; \
	VCVTDQ2PS    hi, hi; \
	VMULPS       Y12, lo, lo; \
	VMULPS       Y13, hi, hi; \
	VBROADCASTSS UNIT(row), Y14; \
	VBROADCASTSS BIAS(row), Y15; \
	VFMADD213PS  Y15, Y14, lo; \
	VFMADD213PS  Y15, Y14, hi

#define STORE(row, a, lo, hi) \
	VMOVUPS lo, (SI); \
	VMOVUPS hi, 32(SI); \
	LEAQ    (SI)(CX*4), SI

#define ADD(row, a, lo, hi) \
	VADDPS (SI), lo, lo; \
	VADDPS 32(SI), hi, hi; \
	STORE(row, a, lo, hi)

// FINISH turns a tile's sums into results, and goes on to the next panel. It leaves the zero flag set after the last.
#define FINISH \
	VMOVUPS (R15), Y12; \
	VMOVUPS 32(R15), Y13; \
	EACH_ROW(SCALE, 0); \
	MOVQ R11, SI; \
	MOVQ Product_OutRow(AX), CX; \
	CMPB Product_Add(AX), $0; \
	JNE  add; \
	EACH_ROW(STORE, 0); \
	JMP  next; \
add: \
	EACH_ROW(ADD, 0); \
next: \
	MOVQ Product_OutPanel(AX), CX; \
	LEAQ (R11)(CX*4), R11; \
	ADDQ $64, R15; \
	DECQ R14

#define STEP(inA, inB) \
	VMOVDQU inB(DI), Y12; \
	VMOVDQU (inB+32)(DI), Y13; \
	EACH_ROW(ACCUMULATE, inA)

// func stripAVX2(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns)
TEXT ·stripAVX2(SB), NOSPLIT, $0-72
	MOVQ a_base+32(FP), SI
	MOVQ b+64(FP), CX
	BEGIN_STRIP(SI)
	MOVQ p+0(FP), AX
	MOVQ out_base+8(FP), R11
	MOVQ terms+56(FP), BX

panel:
	EACH_ROW(ZERO, 0)
	MOVQ    a_base+32(FP), SI
	LEAQ    (SI)(R8*1), CX
	PCALIGN $32

chunk:
	FETCH
	CHUNK(STEP)
	CMPQ SI, CX
	JCS  chunk

	FINISH
	JNZ panel
	VZEROUPPER
	RET
