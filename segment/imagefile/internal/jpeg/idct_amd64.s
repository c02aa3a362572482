//go:build !noasm

#include "textflag.h"

#define LOAD(u, y) \
	VPMOVSXWD (16*u)(SI), y; \
	VCVTDQ2PS y, y;          \
	VMULPS    (32*u)(DX), y, y

// BUTTERFLY sets sum = a + b, then diff = a - b.
#define BUTTERFLY(a, b, sum, diff) \
	VADDPS b, a, sum; \
	VSUBPS b, a, diff

// INVERSE8 is inverse8 on each lane of Y0 to Y7. The even terms gather in Y8 to Y11, the odd in Y12 to Y15.
#define INVERSE8 \
	VBROADCASTSS 0(AX), Y15;     \
	BUTTERFLY(Y0, Y4, Y12, Y0);  \
	BUTTERFLY(Y2, Y6, Y13, Y2);  \
	VMULPS       Y15, Y2, Y2;    \
	VSUBPS       Y13, Y2, Y2;    \
	BUTTERFLY(Y12, Y13, Y8, Y11); \
	BUTTERFLY(Y0, Y2, Y9, Y10);  \
	BUTTERFLY(Y5, Y3, Y0, Y5);   \
	BUTTERFLY(Y1, Y7, Y2, Y1);   \
	BUTTERFLY(Y2, Y0, Y12, Y14); \
	VMULPS       Y15, Y14, Y14;  \
	VBROADCASTSS 4(AX), Y3;      \
	VBROADCASTSS 8(AX), Y4;      \
	VBROADCASTSS 12(AX), Y6;     \
	VADDPS       Y1, Y5, Y7;     \
	VMULPS       Y3, Y7, Y7;     \
	VMULPS       Y6, Y5, Y5;     \
	VMULPS       Y4, Y1, Y1;     \
	VSUBPS       Y5, Y7, Y13;    \
	VSUBPS       Y1, Y7, Y15;    \
	VSUBPS       Y12, Y13, Y13;  \
	VSUBPS       Y13, Y14, Y14;  \
	VSUBPS       Y14, Y15, Y15;  \
	BUTTERFLY(Y8, Y12, Y0, Y7);  \
	BUTTERFLY(Y9, Y13, Y1, Y6);  \
	BUTTERFLY(Y10, Y14, Y2, Y5); \
	BUTTERFLY(Y11, Y15, Y3, Y4)

// TRANSPOSE4 transposes the 4 x 4 matrix in each half of a to d, into e to h.
#define TRANSPOSE4(a, b, c, d, e, f, g, h) \
	VUNPCKLPS b, a, h; \
	VUNPCKHPS b, a, a; \
	VUNPCKLPS d, c, b; \
	VUNPCKHPS d, c, c; \
	VUNPCKLPD b, h, e; \
	VUNPCKHPD b, h, f; \
	VUNPCKLPD c, a, g; \
	VUNPCKHPD c, a, h

#define HALVES(a, b, low, high) \
	VPERM2F128 $0x20, b, a, low; \
	VPERM2F128 $0x31, b, a, high

#define ROUND(y) \
	VADDPS     Y14, y, y; \
	VMINPS     Y15, y, y; \
	VCVTTPS2DQ y, y

// STORE4 writes four rows and moves DI past them. Packing clamps what is negative.
#define STORE4(a, b, c, d) \
	ROUND(a); ROUND(b); ROUND(c); ROUND(d); \
	VPACKSSDW    b, a, Y8;        \
	VPACKSSDW    d, c, Y9;        \
	VPACKUSWB    Y9, Y8, Y8;      \
	VEXTRACTI128 $1, Y8, X9;      \
	VPUNPCKLDQ   X9, X8, X10;     \
	VPUNPCKHDQ   X9, X8, X11;     \
	VMOVQ        X10, (DI);       \
	VMOVHPS      X10, (DI)(BX*1); \
	LEAQ         (DI)(BX*2), DI;  \
	VMOVQ        X11, (DI);       \
	VMOVHPS      X11, (DI)(BX*1); \
	LEAQ         (DI)(BX*2), DI

// func inverseDCTAVX2(dst *uint8, stride int, b *block, scale *[64]float32, constants *[6]float32)
TEXT ·inverseDCTAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ stride+8(FP), BX
	MOVQ b+16(FP), SI
	MOVQ scale+24(FP), DX
	MOVQ constants+32(FP), AX

	LOAD(0, Y0)
	LOAD(1, Y1)
	LOAD(2, Y2)
	LOAD(3, Y3)
	LOAD(4, Y4)
	LOAD(5, Y5)
	LOAD(6, Y6)
	LOAD(7, Y7)
	INVERSE8

	TRANSPOSE4(Y0, Y1, Y2, Y3, Y8, Y9, Y10, Y11)
	TRANSPOSE4(Y4, Y5, Y6, Y7, Y12, Y13, Y14, Y15)
	HALVES(Y8, Y12, Y0, Y4)
	HALVES(Y9, Y13, Y1, Y5)
	HALVES(Y10, Y14, Y2, Y6)
	HALVES(Y11, Y15, Y3, Y7)
	INVERSE8

	VBROADCASTSS 16(AX), Y14
	VBROADCASTSS 20(AX), Y15
	STORE4(Y0, Y1, Y2, Y3)
	STORE4(Y4, Y5, Y6, Y7)
	VZEROUPPER
	RET
