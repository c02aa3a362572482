//go:build !noasm

#include "textflag.h"

#define CENTRE Y12
#define LOW_BYTES Y13
#define ZERO Y14

// LOAD reads eight pixels, with the centre in place of those left out. It spreads red and blue over the words of rb,
// and green and alpha over those of ga.
#define LOAD(from, rb, ga) \
	VMOVDQU   from, ga            \
	VPSRLD    $24, ga, rb         \
	VPCMPEQD  ZERO, rb, rb        \
	VPBLENDVB rb, CENTRE, ga, ga  \
	VPAND     LOW_BYTES, ga, rb   \
	VPSRLW    $8, ga, ga

// DIFFERENCE sets rb and ga to the pixels at a less those at b.
#define DIFFERENCE(a, b, rb, ga) \
	LOAD(a, rb, ga)    \
	LOAD(b, Y10, Y11)  \
	VPSUBW Y10, rb, rb \
	VPSUBW Y11, ga, ga

// SQUARES adds twice the pixels at a less those at b to rb and ga, and leaves the sum of the colours' squares in rb.
#define SQUARES(a, b, rb, ga) \
	DIFFERENCE(a, b, Y8, Y9) \
	VPADDW   Y8, Y8, Y8      \
	VPADDW   Y9, Y9, Y9      \
	VPADDW   Y8, rb, rb      \
	VPADDW   Y9, ga, ga      \
	VPSLLD   $16, ga, ga     \
	VPMADDWD rb, rb, rb      \
	VPMADDWD ga, ga, ga      \
	VPADDD   ga, rb, rb

// func sobelAVX2(dst *uint16, up, level, down *uint8, n int)
TEXT ·sobelAVX2(SB), NOSPLIT, $0-40
	MOVQ     dst+0(FP), DI
	MOVQ     up+8(FP), AX
	MOVQ     level+16(FP), BX
	MOVQ     down+24(FP), DX
	MOVQ     n+32(FP), CX
	VPXOR    ZERO, ZERO, ZERO
	VPCMPEQD LOW_BYTES, LOW_BYTES, LOW_BYTES
	VPSRLW   $8, LOW_BYTES, LOW_BYTES

loop:
	VMOVDQU 4(BX), CENTRE

	// The two diagonals serve both directions.
	DIFFERENCE(8(DX), (AX), Y0, Y1)
	DIFFERENCE(8(AX), (DX), Y2, Y3)
	VPADDW Y2, Y0, Y4
	VPADDW Y3, Y1, Y5
	VPSUBW Y2, Y0, Y6
	VPSUBW Y3, Y1, Y7
	SQUARES(8(BX), (BX), Y4, Y5)
	SQUARES(4(DX), 4(AX), Y6, Y7)

	VPADDD     Y6, Y4, Y0
	VCVTDQ2PS  Y0, Y0
	VSQRTPS    Y0, Y0
	VCVTTPS2DQ Y0, Y0
	VPSRLD     $1, Y0, Y0

	// A centre that is left out gives -1, which is a wall in 16 bits.
	VPSRLD       $24, CENTRE, Y1
	VPCMPEQD     ZERO, Y1, Y1
	VPOR         Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPACKSSDW    X1, X0, X0
	VMOVDQU      X0, (DI)

	ADDQ $32, AX
	ADDQ $32, BX
	ADDQ $32, DX
	ADDQ $16, DI
	SUBQ $8, CX
	JNZ  loop
	VZEROUPPER
	RET
