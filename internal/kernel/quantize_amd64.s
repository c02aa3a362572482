//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// The prefetch is for weights that are being loaded: the processor's own fetching stops at the end of each page.
#define MEASURE(offset, lo, hi) \
	PREFETCHT0  (offset+4096)(SI); \
	VMOVUPS     offset(SI), Y8; \
	VMOVUPS     (offset+32)(SI), Y9; \
	VFMADD231PS Y8, Y8, lo; \
	VFMADD231PS Y9, Y9, hi

// func addSquaresAVX2(s *panelRow, panel []float32)
TEXT ·addSquaresAVX2(SB), NOSPLIT, $0-32
	MOVQ    s+0(FP), DI
	MOVQ    panel_base+8(FP), SI
	MOVQ    panel_len+16(FP), CX
	VMOVUPS (DI), Y0
	VMOVUPS 32(DI), Y1
	VXORPS  Y2, Y2, Y2
	VXORPS  Y3, Y3, Y3

rows:
	MEASURE(0, Y0, Y1)
	MEASURE(64, Y2, Y3)
	ADDQ $128, SI
	SUBQ $32, CX
	JNZ  rows

	VADDPS  Y2, Y0, Y0
	VADDPS  Y3, Y1, Y1
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VZEROUPPER
	RET

#define ROUND(offset, scale, to) \
	VMULPS    offset(SI), scale, to; \
	VCVTPS2DQ to, to

// func roundRowAVX2(dst *int16, values []float32, scale float32)
TEXT ·roundRowAVX2(SB), NOSPLIT, $0-36
	MOVQ         dst+0(FP), DI
	MOVQ         values_base+8(FP), SI
	MOVQ         values_len+16(FP), CX
	VBROADCASTSS scale+32(FP), Y2

chunk:
	ROUND(0, Y2, Y0)
	ROUND(32, Y2, Y1)
	VPACKSSDW Y1, Y0, Y0
	VPERMQ    $0xd8, Y0, Y0 // packing works on each half by itself
	VMOVDQU   Y0, (DI)
	ADDQ      $64, SI
	ADDQ      $32, DI
	SUBQ      $16, CX
	JNZ       chunk
	VZEROUPPER
	RET

#define PAIR(offset, scale) \
	ROUND(offset, scale, Y0); \
	ROUND((offset+64), scale, Y1); \
	VPSLLD   $16, Y1, Y1; \
	VPBLENDW $0xaa, Y1, Y0, Y0; \
	VMOVDQU  Y0, offset(DI)

// func roundPairsAVX2(dst *int16, panel []float32, scales *panelRow)
TEXT ·roundPairsAVX2(SB), NOSPLIT, $0-40
	MOVQ    dst+0(FP), DI
	MOVQ    panel_base+8(FP), SI
	MOVQ    panel_len+16(FP), CX
	MOVQ    scales+32(FP), AX
	VMOVUPS (AX), Y2
	VMOVUPS 32(AX), Y3

pair:
	PAIR(0, Y2)
	PAIR(32, Y3)
	ADDQ $128, SI
	ADDQ $64, DI
	SUBQ $32, CX
	JNZ  pair
	VZEROUPPER
	RET
