//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"

#define LOAD(row, a, lo, hi) \
	VMOVUPS (SI), lo; \
	VMOVUPS 32(SI), hi; \
	LEAQ    (SI)(CX*4), SI

#define ACCUMULATE(row, a, lo, hi) \
	VBROADCASTSS a, Y14; \
	VFMADD231PS  Y12, Y14, lo; \
	VFMADD231PS  Y13, Y14, hi

#define STEP \
	VMOVUPS (DI), Y12; \
	VMOVUPS 32(DI), Y13; \
	EACH_ROW(ACCUMULATE, 0)

#define STORE(row, a, lo, hi) \
	VMAXPS  Y12, lo, lo; \
	VMAXPS  Y12, hi, hi; \
	VMOVUPS lo, (DI); \
	VMOVUPS hi, 32(DI); \
	LEAQ    (DI)(CX*4), DI

// func tileAVX2(t *Tile, out, start, a, b *float32)
TEXT ·tileAVX2(SB), NOSPLIT, $0-40
	MOVQ t+0(FP), AX
	MOVQ start+16(FP), SI
	MOVQ Tile_StartRow(AX), CX
	EACH_ROW(LOAD, 0)

	MOVQ a+24(FP), DX
	MOVQ b+32(FP), R13
	TILE_RUNS(STEP, DX, R13)

	MOVQ         out+8(FP), DI
	MOVQ         Tile_OutRow(AX), CX
	VBROADCASTSS Tile_Floor(AX), Y12
	EACH_ROW(STORE, 0)
	VZEROUPPER
	RET
