//go:build !noasm

#include "textflag.h"

// Both solves keep x in DI, the supernode in R8, the supernodes left in R9, the column's row numbers in R10, its
// values in SI, its height in BX and the supernode's columns left in CX. They take four columns at a time while they
// can: R11, R12 and R13 then point to where the next three columns would have their values for the first one's top row.

// ROW sets r to the byte offset in x of the row number at the given address.
#define ROW(at, r) \
	MOVL at, r \
	SHLQ $5, r

// SUBTRACT takes y, times the value at the given address, from sum.
#define SUBTRACT(at, y, sum) \
	VBROADCASTSD at, Y15 \
	VFNMADD231PD Y15, y, sum

// FINISH multiplies y by a reciprocal diagonal and stores it in its row of x.
#define FINISH(diagonal, row, y) \
	VBROADCASTSD diagonal, Y15 \
	VMULPD       Y15, y, y     \
	ROW(row, DX)               \
	VMOVUPD      y, (DI)(DX*1)

#define LOAD(row, y) \
	ROW(row, DX) \
	VMOVUPD (DI)(DX*1), y

#define LOADFOUR \
	LOAD((R10), Y0)           \
	LOAD(4(R10), Y1)          \
	LOAD(8(R10), Y2)          \
	LOAD(12(R10), Y3)         \
	LEAQ -8(SI)(BX*8), R11    \
	LEAQ -16(R11)(BX*8), R12  \
	LEAQ -24(R12)(BX*8), R13

// func forwardAsm(x []Quad, nodes []Supernode, rows []int32, values []float64)
TEXT ·forwardAsm(SB), NOSPLIT, $0-96
	MOVQ  x_base+0(FP), DI
	MOVQ  nodes_base+24(FP), R8
	MOVQ  nodes_len+32(FP), R9
	MOVQ  rows_base+48(FP), R10
	MOVQ  values_base+72(FP), SI
	TESTQ R9, R9
	JZ    done

node:
	MOVL (R8), BX
	MOVL 4(R8), CX
	CMPQ CX, $4
	JL   one

four:
	LOADFOUR
	FINISH((SI), (R10), Y0)
	SUBTRACT(8(SI), Y0, Y1)
	SUBTRACT(16(SI), Y0, Y2)
	SUBTRACT(24(SI), Y0, Y3)
	FINISH(8(R11), 4(R10), Y1)
	SUBTRACT(16(R11), Y1, Y2)
	SUBTRACT(24(R11), Y1, Y3)
	FINISH(16(R12), 8(R10), Y2)
	SUBTRACT(24(R12), Y2, Y3)
	FINISH(24(R13), 12(R10), Y3)
	MOVQ $4, AX
	CMPQ AX, BX
	JGE  fourdone

fourrow:
	LOAD((R10)(AX*4), Y4)
	SUBTRACT((SI)(AX*8), Y0, Y4)
	SUBTRACT((R11)(AX*8), Y1, Y4)
	SUBTRACT((R12)(AX*8), Y2, Y4)
	SUBTRACT((R13)(AX*8), Y3, Y4)
	VMOVUPD Y4, (DI)(DX*1)
	INCQ    AX
	CMPQ    AX, BX
	JL      fourrow

fourdone:
	LEAQ  (R13)(BX*8), SI
	ADDQ  $16, R10
	SUBQ  $4, BX
	SUBQ  $4, CX
	CMPQ  CX, $4
	JGE   four
	TESTQ CX, CX
	JZ    nodedone

one:
	LOAD((R10), Y0)
	FINISH((SI), (R10), Y0)
	MOVQ $1, AX
	CMPQ AX, BX
	JGE  onedone

onerow:
	LOAD((R10)(AX*4), Y4)
	SUBTRACT((SI)(AX*8), Y0, Y4)
	VMOVUPD Y4, (DI)(DX*1)
	INCQ    AX
	CMPQ    AX, BX
	JL      onerow

onedone:
	LEAQ (SI)(BX*8), SI
	ADDQ $4, R10
	DECQ BX
	DECQ CX
	JNZ  one

nodedone:
	LEAQ (R10)(BX*4), R10
	ADDQ $8, R8
	DECQ R9
	JNZ  node

done:
	VZEROUPPER
	RET

// func backwardAsm(x []Quad, nodes []Supernode, rows []int32, values []float64)
// Sums run from the bottom row up, so that they can start before the rows just above are solved.
TEXT ·backwardAsm(SB), NOSPLIT, $0-96
	MOVQ  x_base+0(FP), DI
	MOVQ  nodes_base+24(FP), R8
	MOVQ  nodes_len+32(FP), R9
	MOVQ  rows_base+48(FP), R10
	MOVQ  rows_len+56(FP), AX
	LEAQ  (R10)(AX*4), R10
	MOVQ  values_base+72(FP), SI
	MOVQ  values_len+80(FP), AX
	LEAQ  (SI)(AX*8), SI
	TESTQ R9, R9
	JZ    done

node:
	MOVL -8(R8)(R9*8), BX
	MOVL -4(R8)(R9*8), CX
	SUBQ CX, BX
	LEAQ (BX*4), AX
	SUBQ AX, R10
	CMPQ CX, $4
	JL   one

four:
	ADDQ $4, BX
	SUBQ $16, R10
	MOVQ BX, AX
	SHLQ $5, AX
	SUBQ AX, SI
	ADDQ $48, SI
	LOADFOUR
	LEAQ -1(BX), AX
	CMPQ AX, $4
	JL   fourdone

fourrow:
	LOAD((R10)(AX*4), Y4)
	SUBTRACT((SI)(AX*8), Y4, Y0)
	SUBTRACT((R11)(AX*8), Y4, Y1)
	SUBTRACT((R12)(AX*8), Y4, Y2)
	SUBTRACT((R13)(AX*8), Y4, Y3)
	DECQ AX
	CMPQ AX, $4
	JGE  fourrow

fourdone:
	FINISH(24(R13), 12(R10), Y3)
	SUBTRACT(24(R12), Y3, Y2)
	SUBTRACT(24(R11), Y3, Y1)
	SUBTRACT(24(SI), Y3, Y0)
	FINISH(16(R12), 8(R10), Y2)
	SUBTRACT(16(R11), Y2, Y1)
	SUBTRACT(16(SI), Y2, Y0)
	FINISH(8(R11), 4(R10), Y1)
	SUBTRACT(8(SI), Y1, Y0)
	FINISH((SI), (R10), Y0)
	SUBQ  $4, CX
	CMPQ  CX, $4
	JGE   four
	TESTQ CX, CX
	JZ    nodedone

one:
	MOVQ  BX, AX
	INCQ  BX
	SUBQ  $4, R10
	LEAQ  (BX*8), DX
	SUBQ  DX, SI
	LOAD((R10), Y0)
	TESTQ AX, AX
	JZ    onedone

onerow:
	LOAD((R10)(AX*4), Y4)
	SUBTRACT((SI)(AX*8), Y4, Y0)
	DECQ AX
	JNZ  onerow

onedone:
	FINISH((SI), (R10), Y0)
	DECQ CX
	JNZ  one

nodedone:
	DECQ R9
	JNZ  node

done:
	VZEROUPPER
	RET

// FOURCOLUMNS applies op to each of the four columns of c, at the given byte offset.
#define FOURCOLUMNS(op, at, y0, y1, y2, y3) \
	op(at(DI), y0)       \
	op(at(DI)(R8*1), y1) \
	op(at(DI)(R8*2), y2) \
	op(at(DI)(R9*1), y3)

#define READ(at, y) VMOVUPD at, y
#define WRITE(at, y) VMOVUPD y, at

#define SUBTRACTTWO(at, upper, lower) \
	SUBTRACT(at, Y8, upper) \
	VFNMADD231PD Y15, Y9, lower

// func updateColumnsAsm(c, a []float64, stride, height, depth int)
// The height is a multiple of four, and neither it nor the depth is zero.
TEXT ·updateColumnsAsm(SB), NOSPLIT, $0-72
	MOVQ c_base+0(FP), DI
	MOVQ a_base+24(FP), SI
	MOVQ stride+48(FP), R8
	MOVQ height+56(FP), BX
	SHLQ $3, R8
	LEAQ (R8)(R8*2), R9
	XORQ AX, AX

tile:
	MOVQ SI, DX
	MOVQ depth+64(FP), CX
	FOURCOLUMNS(READ, 0, Y0, Y1, Y2, Y3)
	CMPQ BX, $8
	JL   fourrows
	FOURCOLUMNS(READ, 32, Y4, Y5, Y6, Y7)

eightrows:
	VMOVUPD (DX)(AX*1), Y8
	VMOVUPD 32(DX)(AX*1), Y9
	SUBTRACTTWO((DX), Y0, Y4)
	SUBTRACTTWO(8(DX), Y1, Y5)
	SUBTRACTTWO(16(DX), Y2, Y6)
	SUBTRACTTWO(24(DX), Y3, Y7)
	ADDQ    R8, DX
	DECQ    CX
	JNZ     eightrows
	FOURCOLUMNS(WRITE, 0, Y0, Y1, Y2, Y3)
	FOURCOLUMNS(WRITE, 32, Y4, Y5, Y6, Y7)
	ADDQ    $64, DI
	ADDQ    $64, AX
	SUBQ    $8, BX
	JNZ     tile
	VZEROUPPER
	RET

fourrows:
	VMOVUPD (DX)(AX*1), Y8
	SUBTRACT((DX), Y8, Y0)
	SUBTRACT(8(DX), Y8, Y1)
	SUBTRACT(16(DX), Y8, Y2)
	SUBTRACT(24(DX), Y8, Y3)
	ADDQ    R8, DX
	DECQ    CX
	JNZ     fourrows
	FOURCOLUMNS(WRITE, 0, Y0, Y1, Y2, Y3)
	VZEROUPPER
	RET
