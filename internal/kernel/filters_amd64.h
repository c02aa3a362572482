// SWEEP takes a panel across a band. It keeps the sweep in AX, a tile's cells in DX, its place in out in R11, and the
// number of windows left in R14. begin clears the sums, fourSteps adds the steps at SI and DI, and end stores the tile
// with CX values between its rows, or jumps to done after the last window.
#define SWEEP(begin, fourSteps, end) \
	MOVQ  s+0(FP), AX; \
	MOVQ  out+8(FP), R11; \
	MOVQ  cells+16(FP), DX; \
	MOVQ  sweep_windows(AX), R14; \
	ROW_STRIDES(sweep_inputs(AX)); \
	MOVQ  sweep_side(AX), R12; \
	IMULQ R8, R12; /* the bytes in one row of a window */ \
	MOVQ  sweep_stride(AX), R13; \
	SHLQ  $1, R13; \
	SUBQ  R12, R13; /* and from its end to the next */ \
tile: \
	begin; \
	MOVQ DX, SI; \
	MOVQ weights+24(FP), DI; \
	MOVQ sweep_side(AX), BX; \
run: \
	LEAQ (SI)(R12*1), CX; \
	PCALIGN $32; \
steps: \
	fourSteps; \
	ADDQ $8, SI; \
	ADDQ $128, DI; \
	CMPQ SI, CX; \
	JCS  steps; \
	ADDQ R13, SI; \
	DECQ BX; \
	JNZ  run; \
	MOVQ sweep_outputs(AX), CX; \
	end; \
	LEAQ (DX)(R9*2), DX; \
	JMP  tile; \
done: \
	VZEROUPPER

#define NEXT_WINDOW \
	LEAQ (R11)(CX*4), R11; \
	DECQ R14; \
	JZ   done
