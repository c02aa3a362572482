//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"
#include "integers_amd64.h"
#include "product_amd64.h"

#define STEP(inA, inB) \
	VMOVDQU inB(DI), Y12; \
	VMOVDQU (inB+32)(DI), Y13; \
	EACH_ROW(ACCUMULATE, inA)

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

// func stripAVX2(p *Product, out *float32, a *int16, terms *tileTerms, b *Columns)
TEXT ·stripAVX2(SB), NOSPLIT, $0-40
	MOVQ a+16(FP), SI
	MOVQ b+32(FP), CX
	BEGIN_STRIP(SI)
	MOVQ p+0(FP), AX
	MOVQ out+8(FP), R11
	MOVQ terms+24(FP), BX

panel:
	EACH_ROW(ZERO, 0)
	MOVQ    a+16(FP), SI
	LEAQ    (SI)(R8*1), CX
	PCALIGN $32

chunk:
	FETCH
	CHUNK(STEP)
	CMPQ SI, CX
	JCS  chunk

	VMOVUPS (R15), Y12
	VMOVUPS 32(R15), Y13
	EACH_ROW(SCALE, 0)
	MOVQ    R11, SI
	MOVQ    Product_OutRow(AX), CX
	CMPB    Product_Add(AX), $0
	JNE     add
	EACH_ROW(STORE, 0)
	JMP     next

add:
	EACH_ROW(ADD, 0)

next:
	MOVQ Product_OutPanel(AX), CX
	LEAQ (R11)(CX*4), R11
	ADDQ $64, R15
	DECQ R14
	JNZ  panel
	VZEROUPPER
	RET
