//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"
#include "integers_amd64.h"
#include "product_amd64.h"
#include "product_avx2_amd64.h"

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
