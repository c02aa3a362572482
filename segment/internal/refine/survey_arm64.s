//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// ADDSQUARES adds the squares of the eight halfwords in register n to V8 and V9. Go's assembler lacks UMLAL and UMLAL2.
#define ADDSQUARES(n) WORD $(0x2e608000 | n<<16 | n<<5 | 8); WORD $(0x6e608000 | n<<16 | n<<5 | 9)

// FIELD adds a field's eight halfwords to own's sum where V20 is set, and to other's where V21 is.
// It leaves those that it added in V22.
#define FIELD(from, own, other) \
	VAND V20.B16, from.B16, V22.B16 \
	VAND V21.B16, from.B16, V23.B16 \
	VADD V22.H8, own.H8, own.H8     \
	VADD V23.H8, other.H8, other.H8 \
	VORR V23.B16, V22.B16, V22.B16

#define CHANNEL(from, own, other) VUXTL from.B8, from.H8; FIELD(from, own, other); ADDSQUARES(22)

#define ZERO(v) VEOR v.B16, v.B16, v.B16

// func surveyAsm(labels *uint16, pixels *uint8, own, other uint16) (ownTally, otherTally tally, squares uint32)
// V0 to V3 sum the four halfwords of own's tally, and V4 to V7 those of other's.
TEXT ·surveyAsm(SB), NOSPLIT, $0-44
	MOVD  labels+0(FP), R0
	MOVD  pixels+8(FP), R1
	MOVHU own+16(FP), R2
	MOVHU other+18(FP), R3
	VDUP  R2, V10.H8
	VDUP  R3, V11.H8
	MOVD  $·ballots(SB), R2
	MOVD  $const_surveySide, R3
	MOVD  $(2*const_patchSide), R4
	MOVD  $(4*const_patchSide), R5
	ZERO(V0); ZERO(V1); ZERO(V2); ZERO(V3); ZERO(V4); ZERO(V5); ZERO(V6); ZERO(V7); ZERO(V8); ZERO(V9)

row:
	VLD1.P (R0)(R4), [V12.H8]
	VLD4.P (R1)(R5), [V16.B8, V17.B8, V18.B8, V19.B8]
	VLD2.P 32(R2), [V13.H8, V14.H8]
	VCMTST V14.H8, V14.H8, V13.H8 // The eighth place has no ballot.
	VCMEQ  V10.H8, V12.H8, V20.H8
	VCMEQ  V11.H8, V12.H8, V21.H8
	VAND   V13.B16, V20.B16, V20.B16
	VAND   V13.B16, V21.B16, V21.B16
	CHANNEL(V16, V0, V4)
	CHANNEL(V18, V1, V5)
	CHANNEL(V17, V2, V6)
	FIELD(V14, V3, V7)
	SUBS   $1, R3
	BNE    row

	VADDP V1.H8, V0.H8, V0.H8
	VADDP V3.H8, V2.H8, V2.H8
	VADDP V5.H8, V4.H8, V4.H8
	VADDP V7.H8, V6.H8, V6.H8
	VADDP V2.H8, V0.H8, V0.H8
	VADDP V6.H8, V4.H8, V4.H8
	VADDP V4.H8, V0.H8, V0.H8
	VMOV  V0.D[0], R0
	VMOV  V0.D[1], R1
	MOVD  R0, ownTally+24(FP)
	MOVD  R1, otherTally+32(FP)
	VADD  V9.S4, V8.S4, V8.S4
	VADDV V8.S4, V8
	VMOV  V8.S[0], R0
	MOVW  R0, squares+40(FP)
	RET
