//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// A row's two halves go through each step together, which hides some of the latency.
// Y0 and Y1 hold the greatest values, Y2 and Y3 the sums, Y4 and Y5 t and then f, Y6 and Y7 n, and Y8 and Y9 the powers.
#define HORNER(term) \
	VBROADCASTSS (exp2Terms_taylor+4*term)(AX), Y10; \
	VFMADD213PS Y10, Y4, Y8; \
	VFMADD213PS Y10, Y5, Y9

// func softmaxAVX2(panel []float32, terms *exp2Terms, scale float32)
TEXT ·softmaxAVX2(SB), NOSPLIT, $0-36
	MOVQ panel_base+0(FP), DI
	MOVQ panel_len+8(FP), DX
	LEAQ (DI)(DX*4), DX
	MOVQ terms+24(FP), AX

	MOVQ    DI, SI
	VMOVUPS (SI), Y0
	VMOVUPS 32(SI), Y1

greatest:
	VMAXPS (SI), Y0, Y0
	VMAXPS 32(SI), Y1, Y1
	ADDQ   $64, SI
	CMPQ   SI, DX
	JCS    greatest

	VXORPS       Y2, Y2, Y2
	VXORPS       Y3, Y3, Y3
	VBROADCASTSS scale+32(FP), Y13
	VBROADCASTSS exp2Terms_least(AX), Y14
	VBROADCASTSS exp2Terms_rounder(AX), Y15
	MOVQ         DI, SI

power:
	VMOVUPS      (SI), Y4
	VMOVUPS      32(SI), Y5
	VSUBPS       Y0, Y4, Y4
	VSUBPS       Y1, Y5, Y5
	VMULPS       Y13, Y4, Y4
	VMULPS       Y13, Y5, Y5
	VMAXPS       Y4, Y14, Y4
	VMAXPS       Y5, Y14, Y5
	VADDPS       Y15, Y4, Y6
	VADDPS       Y15, Y5, Y7
	VSUBPS       Y15, Y6, Y8
	VSUBPS       Y15, Y7, Y9
	VSUBPS       Y8, Y4, Y4
	VSUBPS       Y9, Y5, Y5
	VPSLLD       $23, Y6, Y6
	VPSLLD       $23, Y7, Y7
	VBROADCASTSS (exp2Terms_taylor+4*6)(AX), Y8
	VMOVAPS      Y8, Y9
	HORNER(5)
	HORNER(4)
	HORNER(3)
	HORNER(2)
	HORNER(1)
	HORNER(0)
	VPADDD       Y6, Y8, Y8
	VPADDD       Y7, Y9, Y9
	VMOVUPS      Y8, (SI)
	VMOVUPS      Y9, 32(SI)
	VADDPS       Y8, Y2, Y2
	VADDPS       Y9, Y3, Y3
	ADDQ         $64, SI
	CMPQ         SI, DX
	JCS          power

	// The series' last term left ones in Y10.
	VDIVPS Y2, Y10, Y2
	VDIVPS Y3, Y10, Y3

divide:
	VMULPS  (DI), Y2, Y4
	VMULPS  32(DI), Y3, Y5
	VMOVUPS Y4, (DI)
	VMOVUPS Y5, 32(DI)
	ADDQ    $64, DI
	CMPQ    DI, DX
	JCS     divide
	VZEROUPPER
	RET
