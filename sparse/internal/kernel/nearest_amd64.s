//go:build !noasm

#include "textflag.h"

// SQUARE adds the squared differences between eight points and the centre's coordinate in Y8 to sum.
#define SQUARE(at, sum) \
	VSUBPS      at(AX), Y8, Y9 \
	VFMADD231PS Y9, Y9, sum

// CLAIM gives the label in Y8 to those of eight points whose distance is below their best.
#define CLAIM(at, distance, best) \
	VCMPPS    $1, best, distance, Y9 \
	VMINPS    best, distance, best   \
	VMOVUPS   (128+at)(DI), Y10      \
	VBLENDVPS Y9, Y8, Y10, Y10       \
	VMOVUPS   Y10, (128+at)(DI)

// func nearestAVX2(best *Closest, tile, centres []float32, first int32) float32
// There is at least one centre and one dimension.
TEXT ·nearestAVX2(SB), NOSPLIT, $0-68
	MOVQ    best+0(FP), DI
	MOVQ    tile_base+8(FP), R8
	MOVQ    tile_len+16(FP), R9
	LEAQ    (R8)(R9*4), R9
	MOVQ    centres_base+32(FP), SI
	MOVQ    centres_len+40(FP), R10
	LEAQ    (SI)(R10*4), R10
	MOVL    first+56(FP), BX
	VMOVUPS (DI), Y4
	VMOVUPS 32(DI), Y5
	VMOVUPS 64(DI), Y6
	VMOVUPS 96(DI), Y7

centre:
	MOVQ   R8, AX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3

dimension:
	VBROADCASTSS (SI), Y8
	SQUARE(0, Y0)
	SQUARE(32, Y1)
	SQUARE(64, Y2)
	SQUARE(96, Y3)
	ADDQ         $4, SI
	ADDQ         $128, AX
	CMPQ         AX, R9
	JB           dimension

	VMOVD        BX, X8
	VPBROADCASTD X8, Y8
	CLAIM(0, Y0, Y4)
	CLAIM(32, Y1, Y5)
	CLAIM(64, Y2, Y6)
	CLAIM(96, Y3, Y7)
	INCL         BX
	CMPQ         SI, R10
	JB           centre

	VMOVUPS      Y4, (DI)
	VMOVUPS      Y5, 32(DI)
	VMOVUPS      Y6, 64(DI)
	VMOVUPS      Y7, 96(DI)
	VADDPS       Y5, Y4, Y4
	VADDPS       Y7, Y6, Y6
	VADDPS       Y6, Y4, Y4
	VEXTRACTF128 $1, Y4, X5
	VADDPS       X5, X4, X4
	VHADDPS      X4, X4, X4
	VHADDPS      X4, X4, X4
	VMOVSS       X4, ret+64(FP)
	VZEROUPPER
	RET
