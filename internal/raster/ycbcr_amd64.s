//go:build !noasm

#include "textflag.h"

// Turns RRRRGGGGBBBBAAAA into RGBARGBARGBARGBA.
DATA interleave<>+0(SB)/8, $0x0d0905010c080400
DATA interleave<>+8(SB)/8, $0x0f0b07030e0a0602
GLOBL interleave<>(SB), RODATA|NOPTR, $16

#define SPLAT(value, x, y) MOVL $value, AX; VMOVD AX, x; VPBROADCASTD x, y

// func convertYCbCrAVX2(dst, luma, cb, cr *uint8, n int, halved bool)
TEXT ·convertYCbCrAVX2(SB), NOSPLIT, $0-41
	MOVQ    dst+0(FP), DI
	MOVQ    luma+8(FP), SI
	MOVQ    cb+16(FP), R8
	MOVQ    cr+24(FP), R9
	MOVQ    n+32(FP), CX
	MOVBLZX halved+40(FP), DX

	// JFIF's factors in 16.16 fixed point, as in image/color.
	SPLAT(0x10101, X7, Y7)
	SPLAT(128, X8, Y8)
	SPLAT(91881, X9, Y9)
	SPLAT(22554, X10, Y10)
	SPLAT(46802, X11, Y11)
	SPLAT(116130, X12, Y12)
	SPLAT(255, X13, Y13)
	VBROADCASTI128 interleave<>(SB), Y14

loop:
	TESTL DX, DX
	JNZ   shared
	VMOVQ (R8), X1
	VMOVQ (R9), X2
	ADDQ  $8, R8
	ADDQ  $8, R9
	JMP   convert

shared:
	VMOVD      (R8), X1
	VMOVD      (R9), X2
	VPUNPCKLBW X1, X1, X1
	VPUNPCKLBW X2, X2, X2
	ADDQ       $4, R8
	ADDQ       $4, R9

convert:
	VPMOVZXBD (SI), Y0
	VPMOVZXBD X1, Y1
	VPMOVZXBD X2, Y2
	VPMULLD   Y7, Y0, Y0
	VPSUBD    Y8, Y1, Y1
	VPSUBD    Y8, Y2, Y2

	VPMULLD Y9, Y2, Y3
	VPADDD  Y0, Y3, Y3  // red
	VPMULLD Y10, Y1, Y4
	VPMULLD Y11, Y2, Y2
	VPSUBD  Y4, Y0, Y4
	VPSUBD  Y2, Y4, Y4  // green
	VPMULLD Y12, Y1, Y5
	VPADDD  Y0, Y5, Y5  // blue
	VPSRAD  $16, Y3, Y3
	VPSRAD  $16, Y4, Y4
	VPSRAD  $16, Y5, Y5

	// Packing saturates, which clamps to 0..255.
	VPACKSSDW Y4, Y3, Y3
	VPACKSSDW Y13, Y5, Y5
	VPACKUSWB Y5, Y3, Y3
	VPSHUFB   Y14, Y3, Y3
	VMOVDQU   Y3, (DI)

	ADDQ $8, SI
	ADDQ $32, DI
	SUBQ $8, CX
	JNZ  loop
	VZEROUPPER
	RET
