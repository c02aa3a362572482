//go:build !noasm

#include "textflag.h"

#define EIGHT(at, y) \
	VPMOVZXBD at(SI), y        \
	VCVTDQ2PS y, y             \
	VMULPS    Y0, y, y         \
	VADDPS    (4*at)(DI), y, y \
	VMOVUPS   y, (4*at)(DI)

// func addScaledAVX2(sums *float32, pixels *uint8, n int, weight float32)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-28
	MOVQ         sums+0(FP), DI
	MOVQ         pixels+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS weight+24(FP), Y0

loop:
	EIGHT(0, Y1)
	EIGHT(8, Y2)
	ADDQ $16, SI
	ADDQ $64, DI
	SUBQ $16, CX
	JNZ  loop
	VZEROUPPER
	RET
