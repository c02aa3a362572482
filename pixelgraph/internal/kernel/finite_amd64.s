//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// func finiteAVX2(panel []float32) bool
TEXT ·finiteAVX2(SB), NOSPLIT, $0-25
	MOVQ         panel_base+0(FP), SI
	MOVQ         panel_len+8(FP), CX
	MOVL         $const_exponentBits, AX
	VMOVD        AX, X3
	VPBROADCASTD X3, Y3
	VPXOR        Y0, Y0, Y0              // the greatest exponents

row:
	PREFETCHT0 2048(SI)   // the processor's own fetching stops at the end of each page
	VPAND      (SI), Y3, Y1
	VPAND      32(SI), Y3, Y2
	VPMAXUD    Y1, Y2, Y1
	VPMAXUD    Y1, Y0, Y0
	ADDQ       $64, SI
	SUBQ       $16, CX
	JNZ        row

	VPCMPEQD Y3, Y0, Y0
	VPTEST   Y0, Y0
	SETEQ    ret+24(FP)
	VZEROUPPER
	RET
