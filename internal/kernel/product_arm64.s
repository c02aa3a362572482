//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"
#include "integers_arm64.h"

// V0 to V5 hold eight steps of each row of a. V6 and V7 hold two steps of half a panel.

#define PAIR(step) HALF(0, step); HALF(2, step)

// WITH_TERMS rounds once, as AVX2 does.
#define WITH_TERMS(d, n, unit) VEC_MOV(6, 5, 0); VEC_FMLA(6, n, unit); VEC_MOV(d, 6, 0)

// Row 0 holds the columns' units, and V4 and V5 a row's terms.
#define SCALE(row, sums) \
	VLD2R.P 8(R1), [V4.S4, V5.S4]; \
	ROW(VEC_SCVTF, sums, sums, 0); \
	ROW(VEC_FMUL, sums, sums, 0); \
	ROW_BY(WITH_TERMS, sums, sums, 4)

#define STORE(row, sums) ROW_STORE(sums, 1); ADD R3<<2, R1

#define ADD_TO(row, sums) \
	ROW_LOAD(0, 1); \
	ROW(VEC_FADD, sums, sums, 0); \
	STORE(row, sums)

// func stripNEON(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns)
TEXT ·stripNEON(SB), NOSPLIT, $0-72
	MOVD p+0(FP), R0
	MOVD out_base+8(FP), R11
	MOVD b+64(FP), R1
	MOVD Columns_values(R1), R2
	MOVD Columns_units(R1), R15
	MOVD (Columns_units+8)(R1), R14
	MOVD Columns_stride(R1), R13

	// R12 runs through the next strip's rows, to fetch them from memory by the last panel. R16 is its pace.
	MOVD a_base+32(FP), R4
	ADD  R13<<1, R13, R12
	ADD  R12<<2, R4, R12
	MOVD $(16*const_TileRows), R16
	UDIV R14, R16

panel:
	EACH_ROW(ZERO)
	MOVD a_base+32(FP), R4
	ADD  R13<<1, R4, R5
	ADD  R13<<1, R5, R6
	ADD  R13<<1, R6, R7
	ADD  R13<<1, R7, R8
	ADD  R13<<1, R8, R9
	MOVD R13, R3

eight:
	PRFM   (R12), PLDL2KEEP
	ADD    R16, R12
	VLD1.P 16(R4), [V0.H8]
	VLD1.P 16(R5), [V1.H8]
	VLD1.P 16(R6), [V2.H8]
	VLD1.P 16(R7), [V3.H8]
	VLD1.P 16(R8), [V4.H8]
	VLD1.P 16(R9), [V5.H8]
	PAIR(0)
	PAIR(2)
	PAIR(4)
	PAIR(6)
	SUBS   $8, R3
	BNE    eight

	ROW_LOAD_NEXT(0, 15)
	MOVD  terms+56(FP), R1
	EACH_ROW(SCALE)
	MOVD  R11, R1
	MOVD  Product_OutRow(R0), R3
	MOVBU Product_Add(R0), R4
	CBNZ  R4, add
	EACH_ROW(STORE)
	B     next

add:
	EACH_ROW(ADD_TO)

next:
	MOVD Product_OutPanel(R0), R3
	ADD  R3<<2, R11
	SUBS $1, R14
	BNE  panel
	RET
