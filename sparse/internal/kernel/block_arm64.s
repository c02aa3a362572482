//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// OUTER adds the Quad b, times each number of the Quad a, to the four Quads from sum on.
#define OUTER(a, b, sum) \
	QUAD(MLALANE, a, 0, b, sum)     \
	QUAD(MLALANE, a, 1, b, sum+2)   \
	QUAD(MLALANE, a+1, 0, b, sum+4) \
	QUAD(MLALANE, a+1, 1, b, sum+6)

#define ADDSQUARE(m, d) ADDQUAD(m, d, d); ADDQUAD(m+2, d+2, d+2); ADDQUAD(m+4, d+4, d+4); ADDQUAD(m+6, d+6, d+6)

// LOADSQUARE reads the Square that r points to into V0 to V7.
#define LOADSQUARE(r) \
	FLDPQ (r), (F0, F1)   \
	FLDPQ 32(r), (F2, F3) \
	FLDPQ 64(r), (F4, F5) \
	FLDPQ 96(r), (F6, F7)

// func addDotsAsm(sum *Square, a, b []Quad)
TEXT ·addDotsAsm(SB), NOSPLIT, $0-56
	MOVD sum+0(FP), R0
	MOVD a_base+8(FP), R1
	MOVD a_len+16(FP), R2
	MOVD b_base+32(FP), R3
	ZEROEIGHT(8)
	ZEROEIGHT(16)
	SUBS $2, R2
	BLT  last

pair:
	VLD1.P 64(R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(R3), [V4.D2, V5.D2, V6.D2, V7.D2]
	OUTER(0, 4, 8)
	OUTER(2, 6, 16)
	SUBS   $2, R2
	BGE    pair

last:
	TBZ   $0, R2, done
	FLDPQ (R1), (F0, F1)
	FLDPQ (R3), (F4, F5)
	OUTER(0, 4, 8)

done:
	LOADSQUARE(R0)
	ADDSQUARE(16, 8)
	ADDSQUARE(8, 0)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	VST1   [V4.D2, V5.D2, V6.D2, V7.D2], (R0)
	RET

// PRODUCT leaves in V10 and V11 the next row of a times the Square in V0 to V7. first makes the first term.
#define PRODUCT(first) \
	FLDPQ.P 32(R1), (F8, F9)   \
	QUAD(first, 8, 0, 0, 10)   \
	QUAD(MLALANE, 8, 1, 2, 10) \
	QUAD(MLALANE, 9, 0, 4, 10) \
	QUAD(MLALANE, 9, 1, 6, 10)

// func multiplyAsm(dst, a []Quad, c *Square)
TEXT ·multiplyAsm(SB), NOSPLIT, $0-56
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD a_base+24(FP), R1
	MOVD c+48(FP), R3
	LOADSQUARE(R3)
	CBZ  R2, done

row:
	PRODUCT(MULLANE)
	FSTPQ.P (F10, F11), 32(R0)
	SUBS    $1, R2
	BNE     row

done:
	RET

// func addProductAsm(dst, a []Quad, c *Square)
TEXT ·addProductAsm(SB), NOSPLIT, $0-56
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD a_base+24(FP), R1
	MOVD c+48(FP), R3
	LOADSQUARE(R3)
	CBZ  R2, done

row:
	FLDPQ   (R0), (F10, F11)
	PRODUCT(MLALANE)
	FSTPQ.P (F10, F11), 32(R0)
	SUBS    $1, R2
	BNE     row

done:
	RET

// func scaleRowsAsm(dst, a []Quad, scale []float64)
TEXT ·scaleRowsAsm(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD a_base+24(FP), R1
	MOVD scale_base+48(FP), R3
	CBZ  R2, done

row:
	FLDPQ.P 32(R1), (F0, F1)
	FMOVD.P 8(R3), F2
	QUAD(MULLANE, 2, 0, 0, 0)
	FSTPQ.P (F0, F1), 32(R0)
	SUBS    $1, R2
	BNE     row

done:
	RET

// func weightedSumAsm(sum *Quad, a []Quad, weights []float64)
TEXT ·weightedSumAsm(SB), NOSPLIT, $0-56
	MOVD  sum+0(FP), R0
	MOVD  a_base+8(FP), R1
	MOVD  a_len+16(FP), R2
	MOVD  weights_base+32(FP), R3
	FLDPQ (R0), (F0, F1)
	ZEROQUAD(2)
	SUBS  $2, R2
	BLT   last

pair:
	VLD1.P  64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	FMOVQ.P 16(R3), F8
	QUAD(MLALANE, 8, 0, 4, 0)
	QUAD(MLALANE, 8, 1, 6, 2)
	SUBS    $2, R2
	BGE     pair

last:
	TBZ   $0, R2, done
	FLDPQ (R1), (F4, F5)
	FMOVD (R3), F8
	QUAD(MLALANE, 8, 0, 4, 0)

done:
	ADDQUAD(2, 0, 0)
	FSTPQ (F0, F1), (R0)
	RET

// func subtractOuterAsm(dst []Quad, weights []float64, c *Quad)
TEXT ·subtractOuterAsm(SB), NOSPLIT, $0-56
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	MOVD  weights_base+24(FP), R1
	MOVD  c+48(FP), R3
	FLDPQ (R3), (F0, F1)
	CBZ   R2, done

row:
	FLDPQ   (R0), (F2, F3)
	FMOVD.P 8(R1), F4
	QUAD(MLSLANE, 4, 0, 0, 2)
	FSTPQ.P (F2, F3), 32(R0)
	SUBS    $1, R2
	BNE     row

done:
	RET

// func sparseProductAsm(dst []Quad, start []int, cols []int32, values []float64, x []Quad)
TEXT ·sparseProductAsm(SB), NOSPLIT, $0-120
	MOVD   dst_base+0(FP), R0
	MOVD   dst_len+8(FP), R2
	MOVD   start_base+24(FP), R3
	MOVD   cols_base+48(FP), R4
	MOVD   values_base+72(FP), R5
	MOVD   x_base+96(FP), R1
	MOVD.P 8(R3), R6
	CBZ    R2, done

row:
	MOVD.P 8(R3), R7
	ZEROQUAD(0)
	CMP    R7, R6
	BGE    store

entry:
	MOVWU (R4)(R6<<2), R8
	ADD   R8<<5, R1, R8
	FLDPQ (R8), (F2, F3)
	FMOVD (R5)(R6<<3), F4
	QUAD(MLALANE, 4, 0, 2, 0)
	ADD   $1, R6
	CMP   R7, R6
	BLT   entry

store:
	FLDPQ   (R0), (F2, F3)
	SUB2D(2, 0, 0)
	SUB2D(3, 1, 1)
	FSTPQ.P (F0, F1), 32(R0)
	SUBS    $1, R2
	BNE     row

done:
	RET
