//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"
#include "integers_amd64.h"
#include "product_amd64.h"
#include "product_avx2_amd64.h"

// Winograd, "A New Algorithm for Inner Product" (1968), trades half of the multiplications for additions:
//
//	a b + a' b' = (a + b')(a' + b) - a a' - b b'
//
// Here a prime means half a chunk further on. The last two terms add up to an excess for each row and each column,
// with which a tile's sums begin. Sums may wrap on the way, so the result has the same bits as the plain product's.

#define SUBTRACT_PRODUCT(a, primed, spare, sum) \
	VMOVDQU  a, spare; \
	VPMADDWD primed, spare, spare; \
	VPSUBD   spare, sum, sum

#define ROW_EXCESS(a, primed, sum) SUBTRACT_PRODUCT(a, primed, X12, sum)

#define COLUMN_EXCESS(inB) \
	SUBTRACT_PRODUCT(inB(DI), (inB+256)(DI), Y12, Y0); \
	SUBTRACT_PRODUCT((inB+32)(DI), (inB+288)(DI), Y13, Y1)

#define BEGIN(row, a, lo, hi) \
	VPBROADCASTD (4*row)(SP), Y14; \
	VPADDD       Y12, Y14, lo; \
	VPADDD       Y13, Y14, hi

#define CROSS(a, primed, lo, hi, inB) \
	VPBROADCASTD a, Y12; \
	VPBROADCASTD primed, Y13; \
	VPADDW       (inB+256)(DI), Y12, Y14; \
	VPADDW       inB(DI), Y13, Y15; \
	VPADDW       (inB+288)(DI), Y12, Y12; \
	VPADDW       (inB+32)(DI), Y13, Y13; \
	VPMADDWD     Y14, Y15, Y14; \
	VPMADDWD     Y12, Y13, Y12; \
	VPADDD       Y14, lo, lo; \
	VPADDD       Y12, hi, hi

#define STEP(inA, inB) \
	CROSS(inA(SI), (inA+16)(SI), Y0, Y1, inB); \
	CROSS(inA(SI)(R8*1), (inA+16)(SI)(R8*1), Y2, Y3, inB); \
	CROSS(inA(SI)(R8*2), (inA+16)(SI)(R8*2), Y4, Y5, inB); \
	CROSS(inA(SI)(R9*1), (inA+16)(SI)(R9*1), Y6, Y7, inB); \
	CROSS(inA(SI)(R8*4), (inA+16)(SI)(R8*4), Y8, Y9, inB); \
	CROSS(inA(SI)(R10*1), (inA+16)(SI)(R10*1), Y10, Y11, inB)

// func stripWinograd(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns, excess *[16]int32)
TEXT ·stripWinograd(SB), NOSPLIT, $32-80
	MOVQ a_base+32(FP), SI
	MOVQ b+64(FP), CX
	BEGIN_STRIP(SI)
	MOVQ p+0(FP), AX
	MOVQ out_base+8(FP), R11
	MOVQ terms+56(FP), BX
	MOVQ excess+72(FP), DX

	EACH_ROW(ZERO, 0)
	LEAQ (SI)(R8*1), CX

rows:
	ROW_EXCESS(0(SI), 16(SI), X0)
	ROW_EXCESS(0(SI)(R8*1), 16(SI)(R8*1), X1)
	ROW_EXCESS(0(SI)(R8*2), 16(SI)(R8*2), X2)
	ROW_EXCESS(0(SI)(R9*1), 16(SI)(R9*1), X3)
	ROW_EXCESS(0(SI)(R8*4), 16(SI)(R8*4), X4)
	ROW_EXCESS(0(SI)(R10*1), 16(SI)(R10*1), X5)
	ADDQ    $32, SI
	CMPQ    SI, CX
	JCS     rows
	VPHADDD X1, X0, X0
	VPHADDD X3, X2, X2
	VPHADDD X5, X4, X4
	VPHADDD X2, X0, X0
	VPHADDD X4, X4, X4
	VMOVDQU X0, (SP)
	VMOVDQU X4, 16(SP)

panel:
	VMOVDQU (DX), Y12
	VMOVDQU 32(DX), Y13
	ADDQ    $64, DX
	EACH_ROW(BEGIN, 0)
	MOVQ    a_base+32(FP), SI
	LEAQ    (SI)(R8*1), CX
	PCALIGN $32

chunk:
	FETCH
	STEP(0, 0)
	STEP(4, 64)
	STEP(8, 128)
	STEP(12, 192)
	ADDQ $32, SI
	ADDQ $512, DI
	CMPQ SI, CX
	JCS  chunk

	FINISH
	JNZ panel
	VZEROUPPER
	RET

// func columnExcess(excess *[16]int32, panel []int16)
TEXT ·columnExcess(SB), NOSPLIT, $0-32
	MOVQ panel_base+8(FP), DI
	MOVQ panel_len+16(FP), CX
	LEAQ (DI)(CX*2), CX
	ZERO(0, 0, Y0, Y1)

chunk:
	COLUMN_EXCESS(0)
	COLUMN_EXCESS(64)
	COLUMN_EXCESS(128)
	COLUMN_EXCESS(192)
	ADDQ    $512, DI
	CMPQ    DI, CX
	JCS     chunk
	MOVQ    excess+0(FP), AX
	VMOVDQU Y0, (AX)
	VMOVDQU Y1, 32(AX)
	VZEROUPPER
	RET
