//go:build !noasm

#include "textflag.h"

// DISTANCE sets out = |a - b| for unsigned bytes, and uses Y15.
#define DISTANCE(a, b, out) \
	VPSUBUSB a, b, Y15; \
	VPSUBUSB b, a, out; \
	VPOR     Y15, out, out

// AT_MOST sets out to all ones where a <= b.
#define AT_MOST(a, b, out) \
	VPMINUB  a, b, out; \
	VPCMPEQB a, out, out

// func paethAVX2(dst, row, above *byte, pixel, n int)
TEXT ·paethAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ row+8(FP), SI
	MOVQ above+16(FP), DX
	MOVQ pixel+24(FP), BX
	MOVQ n+32(FP), CX

loop:
	VMOVDQU (SI), Y0       // left
	VMOVDQU (DX)(BX*1), Y1 // up
	VMOVDQU (DX), Y2       // corner
	DISTANCE(Y1, Y2, Y3)   // offLeft
	DISTANCE(Y0, Y2, Y4)   // offUp

	// With left and up on one side of the corner, offCorner is the sum of the others and cannot win, so 255 will
	// do. Otherwise it is their difference. This keeps everything in bytes.
	AT_MOST(Y2, Y0, Y6)
	AT_MOST(Y2, Y1, Y7)
	VPCMPEQB Y6, Y7, Y6
	DISTANCE(Y3, Y4, Y5)
	VPOR     Y6, Y5, Y5    // offCorner

	AT_MOST(Y4, Y5, Y6)
	VPBLENDVB Y6, Y1, Y2, Y2
	VPMINUB   Y4, Y5, Y5
	AT_MOST(Y3, Y5, Y6)
	VPBLENDVB Y6, Y0, Y2, Y2 // guess

	VMOVDQU (SI)(BX*1), Y0
	VPSUBB  Y2, Y0, Y0
	VMOVDQU Y0, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DX
	ADDQ    $32, DI
	SUBQ    $32, CX
	JNZ     loop
	VZEROUPPER
	RET

// The bytes of four pixels that are not alphas.
DATA colorBytes<>+0(SB)/8, $0x0908060504020100
DATA colorBytes<>+8(SB)/8, $0x808080800e0d0c0a
GLOBL colorBytes<>(SB), RODATA|NOPTR, $16

// func dropAlphaAVX2(pixels *byte, n int)
TEXT ·dropAlphaAVX2(SB), NOSPLIT, $0-16
	MOVQ           pixels+0(FP), SI
	MOVQ           n+8(FP), CX
	MOVQ           SI, DI
	VBROADCASTI128 colorBytes<>(SB), Y1

loop:
	// The four spare bytes of each store fall on pixels that have already been read.
	VMOVDQU      (SI), Y0
	VPSHUFB      Y1, Y0, Y0
	VMOVDQU      X0, (DI)
	VEXTRACTI128 $1, Y0, 12(DI)
	ADDQ         $32, SI
	ADDQ         $24, DI
	SUBQ         $32, CX
	JNZ          loop
	VZEROUPPER
	RET

// Each byte's distance from the end of a vector.
DATA weights<>+0(SB)/8, $0x191a1b1c1d1e1f20
DATA weights<>+8(SB)/8, $0x1112131415161718
DATA weights<>+16(SB)/8, $0x090a0b0c0d0e0f10
DATA weights<>+24(SB)/8, $0x0102030405060708
GLOBL weights<>(SB), RODATA|NOPTR, $32

// func checksumAVX2(run *byte, n int) (sum, weighted uint32)
TEXT ·checksumAVX2(SB), NOSPLIT, $0-24
	MOVQ     run+0(FP), SI
	MOVQ     n+8(FP), CX
	VMOVDQU  weights<>(SB), Y7
	VPCMPEQW Y6, Y6, Y6
	VPSRLW   $15, Y6, Y6 // ones
	VPXOR    Y5, Y5, Y5  // zeros
	VPXOR    Y0, Y0, Y0  // the sum
	VPXOR    Y1, Y1, Y1  // the sums so far, added up before each vector
	VPXOR    Y2, Y2, Y2  // the weighted sum within vectors

loop:
	VMOVDQU    (SI), Y3
	VPADDD     Y0, Y1, Y1
	VPSADBW    Y5, Y3, Y4
	VPADDD     Y4, Y0, Y0
	VPMADDUBSW Y7, Y3, Y3
	VPMADDWD   Y6, Y3, Y3
	VPADDD     Y3, Y2, Y2
	ADDQ       $32, SI
	SUBQ       $32, CX
	JNZ        loop

	VPSLLD       $5, Y1, Y1
	VPADDD       Y1, Y2, Y2
	VPHADDD      Y2, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VPHADDD      X0, X0, X0
	VMOVD        X0, AX
	VPEXTRD      $1, X0, BX
	MOVL         AX, sum+16(FP)
	MOVL         BX, weighted+20(FP)
	VZEROUPPER
	RET
