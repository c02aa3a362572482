//go:build !noasm

#include "textflag.h"

#define BLEND(offset) \
	VMULPS      offset(SI)(AX*4), Y2, Y0; \
	VFMADD231PS offset(DX)(AX*4), Y3, Y0; \
	VMOVUPS     Y0, offset(DI)(AX*4)

// func blendAVX2(dst, a, b *float32, count int, p, q float32)
TEXT ·blendAVX2(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         count+24(FP), CX
	VBROADCASTSS p+32(FP), Y2
	VBROADCASTSS q+36(FP), Y3
	XORL         AX, AX

row:
	BLEND(0)
	BLEND(32)
	ADDQ $16, AX
	CMPQ AX, CX
	JLT  row
	VZEROUPPER
	RET

#define DOT(offset, sum) \
	VMOVUPS     offset(SI)(AX*4), Y4; \
	VFMADD231PS offset(DX)(AX*4), Y4, sum

// func dotAVX2(a, b *float32, count int) float32
TEXT ·dotAVX2(SB), NOSPLIT, $0-28
	MOVQ   a+0(FP), SI
	MOVQ   b+8(FP), DX
	MOVQ   count+16(FP), CX
	XORL   AX, AX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3

rows:
	DOT(0, Y0)
	DOT(32, Y1)
	DOT(64, Y2)
	DOT(96, Y3)
	ADDQ $32, AX
	CMPQ AX, CX
	JLT  rows

	VADDPS       Y2, Y0, Y0
	VADDPS       Y3, Y1, Y1
	VADDPS       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VHADDPS      X0, X0, X0
	VHADDPS      X0, X0, X0
	VMOVSS       X0, ret+24(FP)
	VZEROUPPER
	RET

// func compressAVX2(values []float32)
TEXT ·compressAVX2(SB), NOSPLIT, $0-24
	MOVQ         values_base+0(FP), SI
	MOVQ         values_len+8(FP), CX
	VPCMPEQD     X2, X2, X2
	VPSRLD       $1, X2, X2      // all but the sign
	MOVL         $0x3f800000, AX // 1
	VMOVD        AX, X3
	VPBROADCASTD X3, X3

four:
	VMOVUPS (SI), X0
	VANDPS  X2, X0, X1
	VADDPS  X3, X1, X1
	VSQRTPS X1, X1
	VDIVPS  X1, X0, X0
	VMOVUPS X0, (SI)
	ADDQ    $16, SI
	SUBQ    $4, CX
	JNZ     four
	RET
