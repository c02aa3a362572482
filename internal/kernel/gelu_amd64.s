//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// A row's two halves go through each step together, which hides some of the latency.
// Y0 and Y1 hold x, Y2 and Y3 a, and Y4 and Y5 p(a).
#define HORNER(term) \
	VBROADCASTSS (tailTerms_p+4*term)(AX), Y6; \
	VFMADD213PS Y6, Y2, Y4; \
	VFMADD213PS Y6, Y3, Y5

#define SQUARE \
	VMULPS Y4, Y4, Y4; \
	VMULPS Y5, Y5, Y5

// func geluAVX2(panel []float32, terms *tailTerms)
TEXT ·geluAVX2(SB), NOSPLIT, $0-32
	MOVQ         panel_base+0(FP), SI
	MOVQ         panel_len+8(FP), CX
	MOVQ         terms+24(FP), AX
	VXORPS       Y12, Y12, Y12
	VPCMPEQD     Y13, Y13, Y13
	VPSRLD       $1, Y13, Y13             // every bit but the sign
	VBROADCASTSS tailTerms_reach(AX), Y14
	VBROADCASTSS tailTerms_half(AX), Y15

row:
	VMOVUPS      (SI), Y0
	VMOVUPS      32(SI), Y1
	VANDPS       Y13, Y0, Y2
	VANDPS       Y13, Y1, Y3
	VMINPS       Y2, Y14, Y2
	VMINPS       Y3, Y14, Y3
	VMAXPS       Y0, Y12, Y0
	VMAXPS       Y1, Y12, Y1
	VBROADCASTSS (tailTerms_p+4*6)(AX), Y4
	VMOVAPS      Y4, Y5
	HORNER(5)
	HORNER(4)
	HORNER(3)
	HORNER(2)
	HORNER(1)
	HORNER(0)
	SQUARE
	SQUARE
	SQUARE
	SQUARE
	VDIVPS       Y4, Y2, Y2
	VDIVPS       Y5, Y3, Y3
	VFNMADD231PS Y15, Y2, Y0
	VFNMADD231PS Y15, Y3, Y1
	VMOVUPS      Y0, (SI)
	VMOVUPS      Y1, 32(SI)
	ADDQ         $64, SI
	SUBQ         $16, CX
	JNZ          row
	VZEROUPPER
	RET
