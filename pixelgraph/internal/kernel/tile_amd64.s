//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"

#define LOAD(lo, hi) \
	VMOVUPS (SI), lo; \
	VMOVUPS 32(SI), hi; \
	LEAQ (SI)(CX*4), SI

#define STORE(lo, hi) \
	VMAXPS Y12, lo, lo; \
	VMAXPS Y12, hi, hi; \
	VMOVUPS lo, (DI); \
	VMOVUPS hi, 32(DI); \
	LEAQ (DI)(CX*4), DI

// func multiplyAVX2(t *Tile, out, start, a, b *float32)
TEXT ·multiplyAVX2(SB), NOSPLIT, $0-40
	MOVQ t+0(FP), AX
	MOVQ start+16(FP), SI
	MOVQ Tile_StartRow(AX), CX
	LOAD(Y0, Y1)
	LOAD(Y2, Y3)
	LOAD(Y4, Y5)
	LOAD(Y6, Y7)
	LOAD(Y8, Y9)
	LOAD(Y10, Y11)

	TILE_STRIDES(Tile_ARow(AX))
	MOVQ Tile_AStep(AX), R11
	MOVQ Tile_BStep(AX), R12
	XORQ BX, BX

run:
	MOVQ  Tile_ARun(AX), CX
	IMULQ BX, CX
	MOVQ  a+24(FP), SI
	LEAQ  (SI)(CX*4), SI
	MOVQ  Tile_BRun(AX), CX
	IMULQ BX, CX
	MOVQ  b+32(FP), DI
	LEAQ  (DI)(CX*4), DI
	MOVQ  Tile_Steps(AX), CX

step:
	TILE_STEP(0)
	LEAQ (SI)(R11*4), SI
	LEAQ (DI)(R12*4), DI
	DECQ CX
	JNZ  step

	INCQ BX
	CMPQ BX, Tile_Runs(AX)
	JLT  run

	MOVQ         out+8(FP), DI
	MOVQ         Tile_OutRow(AX), CX
	VBROADCASTSS Tile_Floor(AX), Y12
	STORE(Y0, Y1)
	STORE(Y2, Y3)
	STORE(Y4, Y5)
	STORE(Y6, Y7)
	STORE(Y8, Y9)
	STORE(Y10, Y11)
	VZEROUPPER
	RET
