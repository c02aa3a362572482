//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"

// A row fills one register. Sharing the steps with the second would hide more latency, but change the order of the
// sums, and so the bits, from those of AVX2.

#define LOAD(row, a, sum, spare) \
	VMOVUPS (SI), sum; \
	LEAQ    (SI)(CX*4), SI

#define ACCUMULATE(row, a, sum, spare) \
	VFMADD231PS.BCST a, Z12, sum

#define STEP \
	VMOVUPS (DI), Z12; \
	EACH_WIDE_ROW(ACCUMULATE, 0)

#define STORE(row, a, sum, spare) \
	VMAXPS  Z12, sum, sum; \
	VMOVUPS sum, (DI); \
	LEAQ    (DI)(CX*4), DI

// func tileAVX512(t *Tile, out, start, a, b *float32)
TEXT ·tileAVX512(SB), NOSPLIT, $0-40
	MOVQ t+0(FP), AX
	MOVQ start+16(FP), SI
	MOVQ Tile_StartRow(AX), CX
	EACH_WIDE_ROW(LOAD, 0)

	MOVQ a+24(FP), DX
	MOVQ b+32(FP), R13
	TILE_RUNS(STEP, DX, R13)

	MOVQ         out+8(FP), DI
	MOVQ         Tile_OutRow(AX), CX
	VBROADCASTSS Tile_Floor(AX), Z12
	EACH_WIDE_ROW(STORE, 0)
	VZEROUPPER
	RET
