//go:build !noasm

#include "textflag.h"

// CENTRE puts the row at SI, less the means, in Y4 and Y5.
#define CENTRE \
	VMOVUPS (SI), Y4; \
	VMOVUPS 32(SI), Y5; \
	VSUBPS Y0, Y4, Y4; \
	VSUBPS Y1, Y5, Y5

// INVERT turns a sum of squares into one over the deviation.
#define INVERT(squares) \
	VDIVPS Y6, squares, squares; \
	VADDPS Y7, squares, squares; \
	VSQRTPS squares, squares; \
	VDIVPS squares, Y8, squares

// func normalizeAVX2(out, in, gain, bias *float32, rows int, epsilon float32)
TEXT ·normalizeAVX2(SB), NOSPLIT, $0-44
	MOVQ         rows+32(FP), DX
	VXORPS       Y0, Y0, Y0
	VXORPS       Y1, Y1, Y1
	VXORPS       Y2, Y2, Y2
	VXORPS       Y3, Y3, Y3
	VCVTSI2SSQ   DX, X0, X6
	VBROADCASTSS X6, Y6
	VBROADCASTSS epsilon+40(FP), Y7
	VDIVPS       Y6, Y6, Y8         // ones

	MOVQ in+8(FP), SI
	MOVQ DX, CX

mean:
	VADDPS (SI), Y0, Y0
	VADDPS 32(SI), Y1, Y1
	ADDQ   $64, SI
	DECQ   CX
	JNZ    mean
	VDIVPS Y6, Y0, Y0
	VDIVPS Y6, Y1, Y1

	MOVQ in+8(FP), SI
	MOVQ DX, CX

variance:
	CENTRE
	VFMADD231PS Y4, Y4, Y2
	VFMADD231PS Y5, Y5, Y3
	ADDQ        $64, SI
	DECQ        CX
	JNZ         variance
	INVERT(Y2)
	INVERT(Y3)

	MOVQ out+0(FP), DI
	MOVQ in+8(FP), SI
	MOVQ gain+16(FP), AX
	MOVQ bias+24(FP), BX

write:
	CENTRE
	VMULPS       Y2, Y4, Y4
	VMULPS       Y3, Y5, Y5
	VBROADCASTSS (AX)(CX*4), Y6
	VBROADCASTSS (BX)(CX*4), Y7
	VFMADD213PS  Y7, Y6, Y4
	VFMADD213PS  Y7, Y6, Y5
	VMOVUPS      Y4, (DI)
	VMOVUPS      Y5, 32(DI)
	ADDQ         $64, SI
	ADDQ         $64, DI
	INCQ         CX
	CMPQ         CX, DX
	JLT          write
	VZEROUPPER
	RET
