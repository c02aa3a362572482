//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// SOUGHT spreads a label over seven lanes of y. The eighth gets the ones in Y15, which match no label.
#define SOUGHT(label, x, y) \
	MOVWLZX      label, AX \
	VMOVD        AX, x     \
	VPBROADCASTD x, y      \
	VPBLENDD     $0x80, Y15, y, y

// ADDWHERE adds those lanes of from to sum that the mask picks.
#define ADDWHERE(mask, from, sum) \
	VPAND  mask, from, Y12 \
	VPADDD Y12, sum, sum

// ROW adds a row to the lower and upper halves of own's tally in Y0 and Y1, other's in Y2 and Y3, and the squares in Y4.
#define ROW(y) \
	VPMOVZXWD (2*y*const_patchSide)(SI), Y7 \
	VPCMPEQD  Y5, Y7, Y8                    \
	VPCMPEQD  Y6, Y7, Y7                    \
	VMOVDQU   (4*y*const_patchSide)(DI), Y9 \
	VPAND     Y15, Y9, Y10                  \
	VPSRLD    $8, Y9, Y9                    \
	VPAND     Y14, Y9, Y9                   \
	VPOR      (32*y)(BX), Y9, Y11           \
	ADDWHERE(Y8, Y10, Y0)                   \
	ADDWHERE(Y8, Y11, Y1)                   \
	ADDWHERE(Y7, Y10, Y2)                   \
	ADDWHERE(Y7, Y11, Y3)                   \
	VPMADDWD  Y9, Y9, Y9                    \
	VPMADDWD  Y10, Y10, Y10                 \
	VPADDD    Y10, Y9, Y9                   \
	VPOR      Y8, Y7, Y7                    \
	ADDWHERE(Y7, Y9, Y4)

// func surveyAsm(labels *uint16, pixels *uint8, own, other uint16) (ownTally, otherTally tally, squares uint32)
TEXT ·surveyAsm(SB), NOSPLIT, $0-44
	MOVQ     labels+0(FP), SI
	MOVQ     pixels+8(FP), DI
	LEAQ     ·ballots(SB), BX
	VPCMPEQD Y15, Y15, Y15
	SOUGHT(own+16(FP), X5, Y5)
	SOUGHT(other+18(FP), X6, Y6)
	VPSRLD   $24, Y15, Y14 // the lowest byte of a lane
	VPSRLW   $8, Y15, Y15  // its red and blue
	VPXOR    Y0, Y0, Y0
	VPXOR    Y1, Y1, Y1
	VPXOR    Y2, Y2, Y2
	VPXOR    Y3, Y3, Y3
	VPXOR    Y4, Y4, Y4
	ROW(0)
	ROW(1)
	ROW(2)
	ROW(3)
	ROW(4)
	ROW(5)
	ROW(6)

	VPHADDD      Y1, Y0, Y0
	VPHADDD      Y3, Y2, Y2
	VPHADDD      Y2, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VMOVQ        X0, ownTally+24(FP)
	VPEXTRQ      $1, X0, otherTally+32(FP)
	VEXTRACTI128 $1, Y4, X1
	VPADDD       X1, X4, X4
	VPHADDD      X4, X4, X4
	VPHADDD      X4, X4, X4
	VMOVD        X4, AX
	MOVL         AX, squares+40(FP)
	VZEROUPPER
	RET
