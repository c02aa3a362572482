//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// The prefetch is for weights that are being loaded: the processor's own fetching stops at the end of each page.
#define MEASURE(offset, lo, hi, peakLo, peakHi) \
	PREFETCHT0  (offset+4096)(SI); \
	VANDPS      offset(SI), Y10, Y8; \
	VANDPS      (offset+32)(SI), Y10, Y9; \
	VFMADD231PS Y8, Y8, lo; \
	VFMADD231PS Y9, Y9, hi; \
	VMAXPS      Y8, peakLo, peakLo; \
	VMAXPS      Y9, peakHi, peakHi

#define GATHER(join, a, b, offset) \
	join    b, a, a; \
	join    offset(DI), a, a; \
	VMOVUPS a, offset(DI)

// func addSizesAVX2(s *sizes, panel []float32)
TEXT ·addSizesAVX2(SB), NOSPLIT, $0-32
	MOVQ     s+0(FP), DI
	MOVQ     panel_base+8(FP), SI
	MOVQ     panel_len+16(FP), CX
	VXORPS   Y0, Y0, Y0
	VXORPS   Y1, Y1, Y1
	VXORPS   Y2, Y2, Y2
	VXORPS   Y3, Y3, Y3
	VXORPS   Y4, Y4, Y4
	VXORPS   Y5, Y5, Y5
	VXORPS   Y6, Y6, Y6
	VXORPS   Y7, Y7, Y7
	VPCMPEQD Y10, Y10, Y10
	VPSRLD   $1, Y10, Y10  // every bit but the sign

rows:
	MEASURE(0, Y0, Y1, Y4, Y5)
	MEASURE(64, Y2, Y3, Y6, Y7)
	ADDQ $128, SI
	SUBQ $32, CX
	JNZ  rows

	GATHER(VADDPS, Y0, Y2, sizes_squares)
	GATHER(VADDPS, Y1, Y3, (sizes_squares+32))
	GATHER(VMAXPS, Y4, Y6, sizes_peaks)
	GATHER(VMAXPS, Y5, Y7, (sizes_peaks+32))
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
