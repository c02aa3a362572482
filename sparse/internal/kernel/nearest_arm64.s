//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// The distances to the current centre are in V0 to V7, and the best ones in V16 to V23.

#define EIGHT(op) op(0); op(1); op(2); op(3); op(4); op(5); op(6); op(7)

// SQUARE adds the squared differences between four points and the centre's coordinate in V24 to their distances.
#define SQUARE(i) SUB4S(24, 8+i, 8+i); MLA4S(8+i, 8+i, i)

// CLAIM gives the label in V24 to those of four points whose distance is below their best.
#define CLAIM(i, distance, best) \
	GREATER4S(i, 16+i, 25)                \
	VBIT  V25.B16, distance.B16, best.B16 \
	FMOVQ (128+16*i)(R0), F26             \
	VBIT  V25.B16, V24.B16, V26.B16       \
	FMOVQ F26, (128+16*i)(R0)

#define TOTAL(i) ADD4S(16+i, 0, 0)

// func nearestAsm(best *Closest, tile, centres []float32, first int32) float32
// There is at least one centre and one dimension.
TEXT ·nearestAsm(SB), NOSPLIT, $0-68
	MOVD best+0(FP), R0
	MOVD tile_base+8(FP), R1
	MOVD tile_len+16(FP), R2
	ADD  R2<<2, R1, R2
	MOVD centres_base+32(FP), R3
	MOVD centres_len+40(FP), R4
	ADD  R4<<2, R3, R4
	MOVW first+56(FP), R5
	ADD  $64, R0, R7
	VLD1 (R0), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1 (R7), [V20.S4, V21.S4, V22.S4, V23.S4]

centre:
	MOVD R1, R6
	ZEROEIGHT(0)

dimension:
	VLD1R.P 4(R3), [V24.S4]
	VLD1.P  64(R6), [V8.S4, V9.S4, V10.S4, V11.S4]
	VLD1.P  64(R6), [V12.S4, V13.S4, V14.S4, V15.S4]
	EIGHT(SQUARE)
	CMP     R2, R6
	BLO     dimension

	VDUP R5, V24.S4
	CLAIM(0, V0, V16)
	CLAIM(1, V1, V17)
	CLAIM(2, V2, V18)
	CLAIM(3, V3, V19)
	CLAIM(4, V4, V20)
	CLAIM(5, V5, V21)
	CLAIM(6, V6, V22)
	CLAIM(7, V7, V23)
	ADD  $1, R5
	CMP  R4, R3
	BLO  centre

	VST1  [V16.S4, V17.S4, V18.S4, V19.S4], (R0)
	VST1  [V20.S4, V21.S4, V22.S4, V23.S4], (R7)
	ZERO(0)
	EIGHT(TOTAL)
	ADDPAIRS4S(0, 0, 0)
	ADDPAIRS4S(0, 0, 0)
	FMOVS F0, ret+64(FP)
	RET
