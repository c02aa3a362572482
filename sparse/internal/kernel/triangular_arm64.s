//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// Both solves keep x in R0, the supernodes in R1, how many are left in R2, the column's row numbers in R3, its values
// in R4, its height in R5 and the supernode's columns left in R6. They take four columns at a time while they can:
// R7, R8 and R9 then point to where the next three columns would have their values for the first one's top row.
// Those columns' rows of x are the Quads 0, 2, 4 and 6, at the addresses in R11 to R14.

// LOAD sets r to the address in x of the row number at the given address, and reads that row.
#define LOAD(row, r, lo, hi) \
	MOVWU row, r       \
	ADD   r<<5, R0, r  \
	FLDPQ (r), (lo, hi)

#define LOADFOUR \
	LOAD((R3), R11, F0, F1)   \
	LOAD(4(R3), R12, F2, F3)  \
	LOAD(8(R3), R13, F4, F5)  \
	LOAD(12(R3), R14, F6, F7) \
	ADD R5<<3, R4, R7         \
	SUB $8, R7                \
	ADD R5<<3, R7, R8         \
	SUB $16, R8               \
	ADD R5<<3, R8, R9         \
	SUB $24, R9

#define STOREFOUR \
	FSTPQ (F0, F1), (R11) \
	FSTPQ (F2, F3), (R12) \
	FSTPQ (F4, F5), (R13) \
	FSTPQ (F6, F7), (R14)

// SUBTRACT takes the Quad y, times the value at the given address, from the Quad sum.
#define SUBTRACT(at, y, sum) FMOVD at, F16; QUAD(MLSLANE, 16, 0, y, sum)

// SCALE multiplies the Quad y by a reciprocal diagonal.
#define SCALE(diagonal, y) FMOVD diagonal, F16; QUAD(MULLANE, 16, 0, y, y)

// func forwardAsm(x []Quad, nodes []Supernode, rows []int32, values []float64)
TEXT ·forwardAsm(SB), NOSPLIT, $0-96
	MOVD x_base+0(FP), R0
	MOVD nodes_base+24(FP), R1
	MOVD nodes_len+32(FP), R2
	MOVD rows_base+48(FP), R3
	MOVD values_base+72(FP), R4
	CBZ  R2, done

node:
	LDPW.P 8(R1), (R5, R6)
	CMP    $4, R6
	BLT    one

four:
	LOADFOUR
	SCALE((R4), 0)
	SUBTRACT(8(R4), 0, 2)
	SUBTRACT(16(R4), 0, 4)
	SUBTRACT(24(R4), 0, 6)
	SCALE(8(R7), 2)
	SUBTRACT(16(R7), 2, 4)
	SUBTRACT(24(R7), 2, 6)
	SCALE(16(R8), 4)
	SUBTRACT(24(R8), 4, 6)
	SCALE(24(R9), 6)
	STOREFOUR
	MOVD $4, R10
	CMP  R5, R10
	BGE  fourdone

fourrow:
	LOAD((R3)(R10<<2), R15, F8, F9)
	SUBTRACT((R4)(R10<<3), 0, 8)
	SUBTRACT((R7)(R10<<3), 2, 8)
	SUBTRACT((R8)(R10<<3), 4, 8)
	SUBTRACT((R9)(R10<<3), 6, 8)
	FSTPQ (F8, F9), (R15)
	ADD   $1, R10
	CMP   R5, R10
	BLT   fourrow

fourdone:
	ADD R5<<3, R9, R4
	ADD $16, R3
	SUB $4, R5
	SUB $4, R6
	CMP $4, R6
	BGE four
	CBZ R6, nodedone

one:
	LOAD((R3), R11, F0, F1)
	SCALE((R4), 0)
	FSTPQ (F0, F1), (R11)
	SUBS  $1, R5, R10
	BEQ   onedone

onerow:
	LOAD((R3)(R10<<2), R15, F8, F9)
	SUBTRACT((R4)(R10<<3), 0, 8)
	FSTPQ (F8, F9), (R15)
	SUBS  $1, R10
	BNE   onerow

onedone:
	ADD  R5<<3, R4
	ADD  $4, R3
	SUB  $1, R5
	SUBS $1, R6
	BNE  one

nodedone:
	ADD  R5<<2, R3
	SUBS $1, R2
	BNE  node

done:
	RET

// func backwardAsm(x []Quad, nodes []Supernode, rows []int32, values []float64)
// Sums run from the bottom row up, so that they can start before the rows just above are solved.
TEXT ·backwardAsm(SB), NOSPLIT, $0-96
	MOVD x_base+0(FP), R0
	MOVD nodes_base+24(FP), R1
	MOVD nodes_len+32(FP), R2
	ADD  R2<<3, R1
	MOVD rows_base+48(FP), R3
	MOVD rows_len+56(FP), R10
	ADD  R10<<2, R3
	MOVD values_base+72(FP), R4
	MOVD values_len+80(FP), R10
	ADD  R10<<3, R4
	CBZ  R2, done

node:
	LDPW.W -8(R1), (R5, R6)
	SUB    R6, R5
	SUB    R5<<2, R3
	CMP    $4, R6
	BLT    one

four:
	ADD $4, R5
	SUB $16, R3
	SUB R5<<5, R4
	ADD $48, R4
	LOADFOUR
	SUB $1, R5, R10
	CMP $4, R10
	BLT fourdone

fourrow:
	LOAD((R3)(R10<<2), R15, F8, F9)
	SUBTRACT((R4)(R10<<3), 8, 0)
	SUBTRACT((R7)(R10<<3), 8, 2)
	SUBTRACT((R8)(R10<<3), 8, 4)
	SUBTRACT((R9)(R10<<3), 8, 6)
	SUB $1, R10
	CMP $4, R10
	BGE fourrow

fourdone:
	SCALE(24(R9), 6)
	SUBTRACT(24(R8), 6, 4)
	SUBTRACT(24(R7), 6, 2)
	SUBTRACT(24(R4), 6, 0)
	SCALE(16(R8), 4)
	SUBTRACT(16(R7), 4, 2)
	SUBTRACT(16(R4), 4, 0)
	SCALE(8(R7), 2)
	SUBTRACT(8(R4), 2, 0)
	SCALE((R4), 0)
	STOREFOUR
	SUB $4, R6
	CMP $4, R6
	BGE four
	CBZ R6, nodedone

one:
	MOVD R5, R10
	ADD  $1, R5
	SUB  $4, R3
	SUB  R5<<3, R4
	LOAD((R3), R11, F0, F1)
	CBZ  R10, onedone

onerow:
	LOAD((R3)(R10<<2), R15, F8, F9)
	SUBTRACT((R4)(R10<<3), 8, 0)
	SUBS $1, R10
	BNE  onerow

onedone:
	SCALE((R4), 0)
	FSTPQ (F0, F1), (R11)
	SUBS  $1, R6
	BNE   one

nodedone:
	SUBS $1, R2
	BNE  node

done:
	RET

// FOURROWS applies op to four rows of c's four columns, which start at R0 and R7 to R9, at the given byte offset.
#define FOURROWS(op, at, f0, f1, f2, f3, f4, f5, f6, f7) \
	op(at(R0), f0, f1) \
	op(at(R7), f2, f3) \
	op(at(R8), f4, f5) \
	op(at(R9), f6, f7)

#define UPPER(op) FOURROWS(op, 0, F0, F1, F2, F3, F4, F5, F6, F7)
#define LOWER(op) FOURROWS(op, 32, F8, F9, F10, F11, F12, F13, F14, F15)
#define READ(at, lo, hi) FLDPQ at, (lo, hi)
#define WRITE(at, lo, hi) FSTPQ (lo, hi), at

// UPDATE takes the Quad a, times each of the four numbers in V16 and V17, from the four Quads from c on.
#define UPDATE(a, c) \
	QUAD(MLSLANE, 16, 0, a, c)   \
	QUAD(MLSLANE, 16, 1, a, c+2) \
	QUAD(MLSLANE, 17, 0, a, c+4) \
	QUAD(MLSLANE, 17, 1, a, c+6)

// func updateColumnsAsm(c, a []float64, stride, height, depth int)
// The height is a multiple of four, and neither it nor the depth is zero.
TEXT ·updateColumnsAsm(SB), NOSPLIT, $0-72
	MOVD c_base+0(FP), R0
	MOVD a_base+24(FP), R1
	MOVD stride+48(FP), R2
	MOVD height+56(FP), R3
	LSL  $3, R2

tile:
	MOVD a_base+24(FP), R4
	MOVD R1, R5
	MOVD depth+64(FP), R6
	ADD  R2, R0, R7
	ADD  R2, R7, R8
	ADD  R2, R8, R9
	UPPER(READ)
	CMP  $8, R3
	BLT  fourrows
	LOWER(READ)

eightrows:
	VLD1.P (R4)(R2), [V16.D2, V17.D2]
	VLD1.P (R5)(R2), [V18.D2, V19.D2, V20.D2, V21.D2]
	UPDATE(18, 0)
	UPDATE(20, 8)
	SUBS   $1, R6
	BNE    eightrows
	UPPER(WRITE)
	LOWER(WRITE)
	ADD    $64, R0
	ADD    $64, R1
	SUBS   $8, R3
	BNE    tile
	RET

fourrows:
	VLD1.P (R4)(R2), [V16.D2, V17.D2]
	VLD1.P (R5)(R2), [V18.D2, V19.D2]
	UPDATE(18, 0)
	SUBS   $1, R6
	BNE    fourrows
	UPPER(WRITE)
	RET
