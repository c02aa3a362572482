//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"
#include "product_amd64.h"

// A row of a panel fills one register, so two panels go together. An odd last one is paired with itself.

// TO_SECOND sets DX to the distance from the first panel to the second.
#define TO_SECOND(distance) \
	XORL    DX, DX; \
	CMPQ    R14, $1; \
	CMOVQNE distance, DX

#define ACCUMULATE(row, a, first, second) \
	VPBROADCASTD a, Z14; \
	VPMADDWD     Z12, Z14, Z15; \
	VPMADDWD     Z13, Z14, Z14; \
	VPADDD       Z15, first, first; \
	VPADDD       Z14, second, second

#define ACCUMULATE_VNNI(row, a, first, second) \
	VPBROADCASTD a, Z14; \
	VPDPWSSD     Z12, Z14, first; \
	VPDPWSSD     Z13, Z14, second

#define LOAD(inB) \
	VMOVDQU32 inB(DI), Z12; \
	VMOVDQU32 inB(DI)(DX*1), Z13

#define STEP(inA, inB) LOAD(inB); EACH_WIDE_ROW(ACCUMULATE, inA)
#define STEP_VNNI(inA, inB) LOAD(inB); EACH_WIDE_ROW(ACCUMULATE_VNNI, inA)

#define SCALE(row, a, first, second) \
	VCVTDQ2PS    first, first; \
	VCVTDQ2PS    second, second; \
	VMULPS       Z12, first, first; \
	VMULPS       Z13, second, second; \
	VBROADCASTSS UNIT(row), Z14; \
	VBROADCASTSS BIAS(row), Z15; \
	VFMADD213PS  Z15, Z14, first; \
	VFMADD213PS  Z15, Z14, second

#define STORE(row, a, first, second) \
	VMOVUPS first, (SI); \
	VMOVUPS second, (SI)(DX*4); \
	LEAQ    (SI)(CX*4), SI

// Both panels are read before either is written, since they may be the same.
#define ADD(row, a, first, second) \
	VADDPS (SI), first, first; \
	VADDPS (SI)(DX*4), second, second; \
	STORE(row, a, first, second)

#define STRIP(step) \
	MOVQ a_base+32(FP), SI; \
	MOVQ b+64(FP), CX; \
	BEGIN_STRIP(SI); \
	MOVQ p+0(FP), AX; \
	MOVQ out_base+8(FP), R11; \
	MOVQ terms+56(FP), BX; \
panels: \
	EACH_WIDE_ROW(WIDE_ZERO, 0); \
	IMUL3Q $const_TileCols, R8, CX; \
	TO_SECOND(CX); \
	MOVQ a_base+32(FP), SI; \
	LEAQ (SI)(R8*1), CX; \
	PCALIGN $32; \
chunk: \
	FETCH; \
	FETCH; \
	CHUNK(step); \
	CMPQ SI, CX; \
	JCS  chunk; \
	ADDQ DX, DI; \
	MOVL $64, CX; \
	TO_SECOND(CX); \
	VMOVUPS (R15), Z12; \
	VMOVUPS (R15)(DX*1), Z13; \
	EACH_WIDE_ROW(SCALE, 0); \
	TO_SECOND(Product_OutPanel(AX)); \
	MOVQ R11, SI; \
	MOVQ Product_OutRow(AX), CX; \
	CMPB Product_Add(AX), $0; \
	JNE  add; \
	EACH_WIDE_ROW(STORE, 0); \
	JMP  next; \
add: \
	EACH_WIDE_ROW(ADD, 0); \
next: \
	LEAQ (R11)(DX*8), R11; \
	ADDQ $128, R15; \
	SUBQ $2, R14; \
	JGT  panels; \
	VZEROUPPER

// func stripAVX512(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns)
TEXT ·stripAVX512(SB), NOSPLIT, $0-72
	STRIP(STEP)
	RET

// func stripVNNI(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns)
TEXT ·stripVNNI(SB), NOSPLIT, $0-72
	STRIP(STEP_VNNI)
	RET
