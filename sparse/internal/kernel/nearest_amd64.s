//go:build !noasm

#include "textflag.h"

// SQUARE adds the squared differences between eight points and the coordinates in Y8 and Y9 to two sums.
#define SQUARE(at, sum, second) \
	VMOVUPS     at(AX), Y10   \
	VSUBPS      Y10, Y8, Y11  \
	VSUBPS      Y10, Y9, Y10  \
	VFMADD231PS Y11, Y11, sum \
	VFMADD231PS Y10, Y10, second

#define SQUAREONE(at, sum) \
	VSUBPS      at(AX), Y8, Y9 \
	VFMADD231PS Y9, Y9, sum

// CLAIM gives the label in Y8 to those of eight points whose distance is below their best.
#define CLAIM(at, distance, best) \
	VCMPPS    $1, best, distance, Y9 \
	VMINPS    best, distance, best   \
	VMOVUPS   (128+at)(DI), Y10      \
	VBLENDVPS Y9, Y8, Y10, Y10       \
	VMOVUPS   Y10, (128+at)(DI)

#define CLAIMALL(a, b, c, d) \
	VMOVD        BX, X8 \
	VPBROADCASTD X8, Y8 \
	CLAIM(0, a, Y12)    \
	CLAIM(32, b, Y13)   \
	CLAIM(64, c, Y14)   \
	CLAIM(96, d, Y15)   \
	INCL         BX

#define CLEAR(a, b, c, d) VXORPS a, a, a; VXORPS b, b, b; VXORPS c, c, c; VXORPS d, d, d

// func nearestAsm(best *Closest, tile, centres []float32, first int32) float32
// There is at least one centre and one dimension. Two centres at a time keep eight sums in flight.
TEXT ·nearestAsm(SB), NOSPLIT, $0-68
	MOVQ    best+0(FP), DI
	MOVQ    tile_base+8(FP), R8
	MOVQ    tile_len+16(FP), R11
	LEAQ    (R8)(R11*4), R9
	SHRQ    $3, R11 // the bytes of a centre
	MOVQ    centres_base+32(FP), SI
	MOVQ    centres_len+40(FP), R10
	LEAQ    (SI)(R10*4), R10
	MOVL    first+56(FP), BX
	VMOVUPS (DI), Y12
	VMOVUPS 32(DI), Y13
	VMOVUPS 64(DI), Y14
	VMOVUPS 96(DI), Y15

centres:
	MOVQ R8, AX
	CLEAR(Y0, Y1, Y2, Y3)
	LEAQ (SI)(R11*1), DX
	CMPQ DX, R10
	JEQ  one
	CLEAR(Y4, Y5, Y6, Y7)

two:
	VBROADCASTSS (SI), Y8
	VBROADCASTSS (SI)(R11*1), Y9
	SQUARE(0, Y0, Y4)
	SQUARE(32, Y1, Y5)
	SQUARE(64, Y2, Y6)
	SQUARE(96, Y3, Y7)
	ADDQ         $4, SI
	ADDQ         $128, AX
	CMPQ         AX, R9
	JB           two
	CLAIMALL(Y0, Y1, Y2, Y3)
	CLAIMALL(Y4, Y5, Y6, Y7)
	ADDQ         R11, SI
	CMPQ         SI, R10
	JB           centres
	JMP          done

one:
	VBROADCASTSS (SI), Y8
	SQUAREONE(0, Y0)
	SQUAREONE(32, Y1)
	SQUAREONE(64, Y2)
	SQUAREONE(96, Y3)
	ADDQ         $4, SI
	ADDQ         $128, AX
	CMPQ         AX, R9
	JB           one
	CLAIMALL(Y0, Y1, Y2, Y3)

done:
	VMOVUPS      Y12, (DI)
	VMOVUPS      Y13, 32(DI)
	VMOVUPS      Y14, 64(DI)
	VMOVUPS      Y15, 96(DI)
	VADDPS       Y13, Y12, Y4
	VADDPS       Y15, Y14, Y6
	VADDPS       Y6, Y4, Y4
	VEXTRACTF128 $1, Y4, X5
	VADDPS       X5, X4, X4
	VHADDPS      X4, X4, X4
	VHADDPS      X4, X4, X4
	VMOVSS       X4, ret+64(FP)
	VZEROUPPER
	RET
