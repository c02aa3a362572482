//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"

#define EACH_ROW(do) \
	do(0, Y0, Y1); \
	do(4, Y2, Y3); \
	do(8, Y4, Y5); \
	do(12, Y6, Y7); \
	do(16, Y8, Y9); \
	do(20, Y10, Y11)

#define ZERO(offset, lo, hi) \
	VXORPS lo, lo, lo; \
	VXORPS hi, hi, hi

#define BIAS(offset, lo, hi) \
	VBROADCASTSS offset(SI)(BX*4), lo; \
	VMOVAPS lo, hi

#define RESIDUAL(offset, lo, hi) \
	VBROADCASTSS offset(SI)(BX*4), Y12; \
	VFMADD213PS (DI), Y12, lo; \
	VFMADD213PS 32(DI), Y12, hi; \
	STORE(offset, lo, hi)

#define STORE(offset, lo, hi) \
	VMOVUPS lo, (DI); \
	VMOVUPS hi, 32(DI); \
	LEAQ (DI)(CX*4), DI

#define STEP(offset) \
	TILE_STEP(offset); \
	ADDQ R11, SI

// Six rows of a stay in the first cache while the panels stream past them from the second. Meanwhile the next six
// are fetched from memory, at a pace that finishes with the last panel if the rows are contiguous.
//
// func productAVX2(p *Product, out, a, b *float32)
TEXT ·productAVX2(SB), NOSPLIT, $0-32
	// R13 is that pace: the bytes of a that four steps use, over the number of panels.
	MOVQ p+0(FP), BX
	MOVQ $(4*4*const_TileRows), AX
	XORQ DX, DX
	DIVQ Product_Panels(BX)
	MOVQ AX, R13
	MOVQ BX, AX

	TILE_STRIDES(Product_ARow(AX))
	MOVQ Product_AStep(AX), R11
	SHLQ $2, R11

	// BX is the tile's first row, R14 its place in a, DX its panel, and R12 the address to fetch.
	XORQ BX, BX
	MOVQ a+16(FP), R14

rows:
	LEAQ (R14)(R9*2), R12
	XORQ DX, DX

panel:
	MOVQ  Product_Bias(AX), SI
	TESTQ SI, SI
	JZ    unbiased
	EACH_ROW(BIAS)
	JMP   sum

unbiased:
	EACH_ROW(ZERO)

sum:
	MOVQ  R14, SI
	MOVQ  Product_BPanel(AX), CX
	IMULQ DX, CX
	MOVQ  b+24(FP), DI
	LEAQ  (DI)(CX*4), DI
	MOVQ  Product_Steps(AX), CX
	SUBQ  $4, CX
	JLT   rest
	PCALIGN $32

four:
	PREFETCHT1 (R12)
	ADDQ R13, R12
	STEP(0)
	STEP(64)
	STEP(128)
	STEP(192)
	ADDQ $256, DI
	SUBQ $4, CX
	JGE  four

rest:
	ADDQ $4, CX
	JZ   finish

one:
	STEP(0)
	ADDQ $64, DI
	DECQ CX
	JNZ  one

finish:
	MOVQ  Product_OutPanel(AX), SI
	IMULQ DX, SI
	MOVQ  out+8(FP), DI
	LEAQ  (DI)(SI*4), DI
	MOVQ  Product_OutRow(AX), CX
	MOVQ  CX, SI
	IMULQ BX, SI
	LEAQ  (DI)(SI*4), DI
	MOVQ  Product_Scale(AX), SI
	TESTQ SI, SI
	JZ    overwrite
	EACH_ROW(RESIDUAL)
	JMP   next

overwrite:
	EACH_ROW(STORE)

next:
	INCQ DX
	CMPQ DX, Product_Panels(AX)
	JLT  panel

	LEAQ (R14)(R9*2), R14
	ADDQ $const_TileRows, BX
	CMPQ BX, Product_Rows(AX)
	JLT  rows
	VZEROUPPER
	RET
