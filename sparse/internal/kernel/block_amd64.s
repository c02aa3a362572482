//go:build !noasm

#include "textflag.h"

// DOTS multiplies one row of a by one row of b in all sixteen ways, with two shuffles in place of four broadcasts.
// Lane j of s0, s1, s2 and s3 gets a[j]·b[j], a[j^1]·b[j], a[j]·b[j^2] and a[j^1]·b[j^2].
#define DOTS(at, s0, s1, s2, s3) \
	VMOVUPD     at(SI), Y8      \
	VMOVUPD     at(DI), Y9      \
	VPERMILPD   $5, Y8, Y10     \
	VPERM2F128  $1, Y9, Y9, Y11 \
	VFMADD231PD Y8, Y9, s0      \
	VFMADD231PD Y10, Y9, s1     \
	VFMADD231PD Y8, Y11, s2     \
	VFMADD231PD Y10, Y11, s3

#define ADDTO(at, y) \
	VADDPD  at(AX), y, y \
	VMOVUPD y, at(AX)

// func addDotsAsm(sum *Square, a, b []Quad)
TEXT ·addDotsAsm(SB), NOSPLIT, $0-56
	MOVQ   sum+0(FP), AX
	MOVQ   a_base+8(FP), SI
	MOVQ   a_len+16(FP), CX
	MOVQ   b_base+32(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	SUBQ   $2, CX
	JL     last

pair:
	DOTS(0, Y0, Y1, Y2, Y3)
	DOTS(32, Y4, Y5, Y6, Y7)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $2, CX
	JGE  pair

last:
	TESTQ $1, CX
	JZ    unshuffle
	DOTS(0, Y0, Y1, Y2, Y3)

unshuffle:
	VADDPD     Y4, Y0, Y0
	VADDPD     Y5, Y1, Y1
	VADDPD     Y6, Y2, Y2
	VADDPD     Y7, Y3, Y3
	VBLENDPD   $10, Y1, Y0, Y4     // 00 01 22 23
	VBLENDPD   $10, Y0, Y1, Y5     // 10 11 32 33
	VBLENDPD   $10, Y3, Y2, Y6     // 02 03 20 21
	VBLENDPD   $10, Y2, Y3, Y7     // 12 13 30 31
	VPERM2F128 $0x20, Y6, Y4, Y0
	VPERM2F128 $0x20, Y7, Y5, Y1
	VPERM2F128 $0x31, Y4, Y6, Y2
	VPERM2F128 $0x31, Y5, Y7, Y3
	ADDTO(0, Y0)
	ADDTO(32, Y1)
	ADDTO(64, Y2)
	ADDTO(96, Y3)
	VZEROUPPER
	RET

// PRODUCT stores Y4 plus a row of a times the square in Y0 to Y3, for each row. start sets Y4.
#define PRODUCT(start) \
	VMOVUPD      (AX), Y0   \
	VMOVUPD      32(AX), Y1 \
	VMOVUPD      64(AX), Y2 \
	VMOVUPD      96(AX), Y3 \
	TESTQ        CX, CX     \
	JZ           done       \
row:                        \
	start                   \
	VBROADCASTSD (SI), Y5   \
	VBROADCASTSD 8(SI), Y6  \
	VBROADCASTSD 16(SI), Y7 \
	VBROADCASTSD 24(SI), Y8 \
	VFMADD231PD  Y5, Y0, Y4 \
	VFMADD231PD  Y6, Y1, Y4 \
	VFMADD231PD  Y7, Y2, Y4 \
	VFMADD231PD  Y8, Y3, Y4 \
	VMOVUPD      Y4, (DI)   \
	ADDQ         $32, SI    \
	ADDQ         $32, DI    \
	DECQ         CX         \
	JNZ          row        \
done:                       \
	VZEROUPPER

#define FROMZERO VXORPD Y4, Y4, Y4
#define FROMDST VMOVUPD (DI), Y4

// func multiplyAsm(dst, a []Quad, c *Square)
TEXT ·multiplyAsm(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ c+48(FP), AX
	PRODUCT(FROMZERO)
	RET

// func addProductAsm(dst, a []Quad, c *Square)
TEXT ·addProductAsm(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ c+48(FP), AX
	PRODUCT(FROMDST)
	RET

// func scaleRowsAsm(dst, a []Quad, scale []float64)
TEXT ·scaleRowsAsm(SB), NOSPLIT, $0-72
	MOVQ  dst_base+0(FP), DI
	MOVQ  dst_len+8(FP), CX
	MOVQ  a_base+24(FP), SI
	MOVQ  scale_base+48(FP), AX
	TESTQ CX, CX
	JZ    done

row:
	VBROADCASTSD (AX), Y0
	VMULPD       (SI), Y0, Y0
	VMOVUPD      Y0, (DI)
	ADDQ         $8, AX
	ADDQ         $32, SI
	ADDQ         $32, DI
	DECQ         CX
	JNZ          row

done:
	VZEROUPPER
	RET

// func weightedSumAsm(sum *Quad, a []Quad, weights []float64)
TEXT ·weightedSumAsm(SB), NOSPLIT, $0-56
	MOVQ   sum+0(FP), AX
	MOVQ   a_base+8(FP), SI
	MOVQ   a_len+16(FP), CX
	MOVQ   weights_base+32(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	SUBQ   $2, CX
	JL     last

pair:
	VBROADCASTSD (DI), Y2
	VBROADCASTSD 8(DI), Y3
	VFMADD231PD  (SI), Y2, Y0
	VFMADD231PD  32(SI), Y3, Y1
	ADDQ         $16, DI
	ADDQ         $64, SI
	SUBQ         $2, CX
	JGE          pair

last:
	TESTQ        $1, CX
	JZ           done
	VBROADCASTSD (DI), Y2
	VFMADD231PD  (SI), Y2, Y0

done:
	VADDPD Y1, Y0, Y0
	ADDTO(0, Y0)
	VZEROUPPER
	RET

// func subtractOuterAsm(dst []Quad, weights []float64, c *Quad)
TEXT ·subtractOuterAsm(SB), NOSPLIT, $0-56
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    weights_base+24(FP), SI
	MOVQ    c+48(FP), AX
	VMOVUPD (AX), Y1
	TESTQ   CX, CX
	JZ      done

row:
	VBROADCASTSD (SI), Y0
	VFNMADD213PD (DI), Y1, Y0
	VMOVUPD      Y0, (DI)
	ADDQ         $8, SI
	ADDQ         $32, DI
	DECQ         CX
	JNZ          row

done:
	VZEROUPPER
	RET

// func sparseProductAsm(dst []Quad, start []int, cols []int32, values []float64, x []Quad)
TEXT ·sparseProductAsm(SB), NOSPLIT, $0-120
	MOVQ  dst_base+0(FP), DI
	MOVQ  dst_len+8(FP), CX
	MOVQ  start_base+24(FP), R8
	MOVQ  cols_base+48(FP), R9
	MOVQ  values_base+72(FP), R10
	MOVQ  x_base+96(FP), SI
	MOVQ  cols_len+56(FP), R12
	MOVQ  (R8), AX
	TESTQ CX, CX
	JZ    done

row:
	MOVQ   8(R8), BX
	VXORPD Y0, Y0, Y0
	CMPQ   AX, BX
	JGE    store

entry:
	// A graph without a factor has its neighbours all over memory, so a later entry's row of x is fetched now.
	LEAQ         32(AX), R11
	CMPQ         R11, R12
	CMOVQGE      AX, R11
	MOVL         (R9)(R11*4), R11
	SHLQ         $5, R11
	PREFETCHT0   (SI)(R11*1)
	MOVL         (R9)(AX*4), DX
	SHLQ         $5, DX
	VBROADCASTSD (R10)(AX*8), Y1
	VFMADD231PD  (SI)(DX*1), Y1, Y0
	INCQ         AX
	CMPQ         AX, BX
	JL           entry

store:
	VSUBPD  (DI), Y0, Y0
	VMOVUPD Y0, (DI)
	ADDQ    $32, DI
	ADDQ    $8, R8
	DECQ    CX
	JNZ     row

done:
	VZEROUPPER
	RET
