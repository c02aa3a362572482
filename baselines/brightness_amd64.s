//go:build !noasm

#include "textflag.h"

#define BROADCAST(value, to) \
	MOVL         value, AX \
	VMOVD        AX, X0    \
	VPBROADCASTD X0, to

// func brightnessAVX2(dst *uint16, pixels *uint8, n int)
TEXT ·brightnessAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ pixels+8(FP), SI
	MOVQ n+16(FP), CX
	BROADCAST($0x00ff00ff, Y8)
	BROADCAST($(7471<<16 + 19595), Y9) // the weights of blue and red
	BROADCAST($19235, Y10)             // half that of green, which would not fit a signed word
	BROADCAST($(1<<15), Y11)
	BROADCAST($256, Y12)               // leftOut
	VPXOR Y13, Y13, Y13

loop:
	VMOVDQU      (SI), Y0
	VPAND        Y8, Y0, Y1
	VPMADDWD     Y9, Y1, Y1
	VPSRLW       $8, Y0, Y2
	VPMADDWD     Y10, Y2, Y2
	VPADDD       Y2, Y2, Y2
	VPADDD       Y11, Y1, Y1
	VPADDD       Y2, Y1, Y1
	VPSRLD       $16, Y1, Y1
	VPSRLD       $24, Y0, Y0
	VPCMPEQD     Y13, Y0, Y0
	VPBLENDVB    Y0, Y12, Y1, Y1
	VEXTRACTI128 $1, Y1, X2
	VPACKSSDW    X2, X1, X1
	VMOVDQU      X1, (DI)
	ADDQ         $32, SI
	ADDQ         $16, DI
	SUBQ         $8, CX
	JNZ          loop
	VZEROUPPER
	RET
