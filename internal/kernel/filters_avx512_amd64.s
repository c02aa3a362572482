//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"
#include "filters_amd64.h"

// A window's sums fill one register. Each has two, for alternate pairs of steps, which hides the latency.

#define ACCUMULATE(a, weights, sums) \
	VPBROADCASTD a, Z14; \
	VPMADDWD     weights, Z14, Z14; \
	VPADDD       Z14, sums, sums

#define FIRST(row, a, first, second) ACCUMULATE(a, Z12, first)
#define SECOND(row, a, first, second) ACCUMULATE(a, Z13, second)
#define FIRST_VNNI(row, a, first, second) VPDPWSSD.BCST a, Z12, first
#define SECOND_VNNI(row, a, first, second) VPDPWSSD.BCST a, Z13, second

#define PAIRS(first, second) \
	VMOVDQU32 (DI), Z12; \
	VMOVDQU32 64(DI), Z13; \
	EACH_WIDE_ROW(first, 0); \
	EACH_WIDE_ROW(second, 4)

#define STORE(row, a, first, second) \
	VPADDD      second, first, first; \
	VCVTDQ2PS   first, first; \
	VFMADD213PS Z13, Z12, first; \
	VMAXPS      Z14, first, first; \
	VMOVUPS     first, (R11); \
	NEXT_WINDOW

#define BEGIN EACH_WIDE_ROW(WIDE_ZERO, 0)

#define FOUR_STEPS PAIRS(FIRST, SECOND)
#define FOUR_STEPS_VNNI PAIRS(FIRST_VNNI, SECOND_VNNI)

#define END \
	VMOVUPS      sweep_units(AX), Z12; \
	VMOVUPS      sweep_biases(AX), Z13; \
	VBROADCASTSS sweep_floor(AX), Z14; \
	EACH_WIDE_ROW(STORE, 0)

// func sweepAVX512(s *sweep, out *float32, cells, weights *int16)
TEXT ·sweepAVX512(SB), NOSPLIT, $0-32
	SWEEP(BEGIN, FOUR_STEPS, END)
	RET

// func sweepVNNI(s *sweep, out *float32, cells, weights *int16)
TEXT ·sweepVNNI(SB), NOSPLIT, $0-32
	SWEEP(BEGIN, FOUR_STEPS_VNNI, END)
	RET
