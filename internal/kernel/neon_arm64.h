// Go's assembler lacks most of NEON's arithmetic, so these macros encode it. They take registers by number, in Arm's
// order: the destination first. All work on four 32-bit lanes.

#define ENCODE(code, d, n, m) WORD $((code) | (m)<<16 | (n)<<5 | (d))

#define VEC_MOV(d, n, unused) ENCODE(0x4ea01c00, d, n, n)
#define VEC_ADD(d, n, m) ENCODE(0x4ea08400, d, n, m)
#define VEC_SHL(d, n, bits) ENCODE(0x4f205400, d, n, bits)
#define VEC_SLI(d, n, bits) ENCODE(0x6f205400, d, n, bits)
#define VEC_FADD(d, n, m) ENCODE(0x4e20d400, d, n, m)
#define VEC_FADDP(d, n, m) ENCODE(0x6e20d400, d, n, m)
#define VEC_FSUB(d, n, m) ENCODE(0x4ea0d400, d, n, m)
#define VEC_FMUL(d, n, m) ENCODE(0x6e20dc00, d, n, m)
#define VEC_FDIV(d, n, m) ENCODE(0x6e20fc00, d, n, m)
#define VEC_FMLA(d, n, m) ENCODE(0x4e20cc00, d, n, m)
#define VEC_FMLS(d, n, m) ENCODE(0x4ea0cc00, d, n, m)
#define VEC_FMAX(d, n, m) ENCODE(0x4e20f400, d, n, m)
#define VEC_FMIN(d, n, m) ENCODE(0x4ea0f400, d, n, m)
#define VEC_FABS(d, n, unused) ENCODE(0x4ea0f800, d, n, 0)
#define VEC_FSQRT(d, n, unused) ENCODE(0x6ea1f800, d, n, 0)
#define VEC_SCVTF(d, n, unused) ENCODE(0x4e21d800, d, n, 0)
#define VEC_FCVTNS(d, n, unused) ENCODE(0x4e21a800, d, n, 0)

// FMLA_FIRST multiplies by the first lane of m.
#define FMLA_FIRST(d, n, m) ENCODE(0x4f801000, d, n, m)

// SMLAL and SMLAL2 add the lower or upper four 16-bit lanes of n, times one of the eight of m, which is under 16.
#define SMLAL(d, n, m, lane) ENCODE(0x0f402000 | ((lane)>>2)<<11 | ((lane)&3)<<20, d, n, m)
#define SMLAL2(d, n, m, lane) ENCODE(0x4f402000 | ((lane)>>2)<<11 | ((lane)&3)<<20, d, n, m)

// A row of a panel fills four registers, and is named by the first. ROW applies an instruction to rows.
#define ROW(op, d, n, m) op(d, n, m); op(d+1, n+1, m+1); op(d+2, n+2, m+2); op(d+3, n+3, m+3)

// ROW_BY is ROW with one m for all four.
#define ROW_BY(op, d, n, m) op(d, n, m); op(d+1, n+1, m); op(d+2, n+2, m); op(d+3, n+3, m)

// ROW_OF sets all four to one register.
#define ROW_OF(d, n) VEC_MOV(d, n, 0); VEC_MOV(d+1, n, 0); VEC_MOV(d+2, n, 0); VEC_MOV(d+3, n, 0)

#define ROW_ZERO(d) ROW_BY(ZERO_REGISTER, d, 0, 0)
#define ZERO_REGISTER(d, unusedN, unusedM) ENCODE(0x6f00e400, d, 0, 0)

// These move a row from or to the address in a general register. The NEXT forms then step past it.
#define ROW_LOAD(d, address) ENCODE(0x4c402800, d, address, 0)
#define ROW_STORE(d, address) ENCODE(0x4c002800, d, address, 0)
#define ROW_LOAD_NEXT(d, address) ENCODE(0x4cc02800, d, address, 31)
#define ROW_STORE_NEXT(d, address) ENCODE(0x4c802800, d, address, 31)

// HORNER sets the row d to term + x * p, where term is one register.
#define HORNER(d, term, x, p) ROW_OF(d, term); ROW(VEC_FMLA, d, x, p)

// SERIES sets row 8 to the polynomial in x whose seven terms are in V25 to V31. It uses row 12 too.
#define SERIES(x) \
	ROW_OF(12, 30); \
	ROW_BY(VEC_FMLA, 12, x, 31); \
	HORNER(8, 29, x, 12); \
	HORNER(12, 28, x, 8); \
	HORNER(8, 27, x, 12); \
	HORNER(12, 26, x, 8); \
	HORNER(8, 25, x, 12)

#define LOAD_SERIES(address) \
	VLD4R.P 16(address), [V25.S4, V26.S4, V27.S4, V28.S4]; \
	VLD3R   (address), [V29.S4, V30.S4, V31.S4]

// A tile's sums are in V8 to V31. EACH_ROW gives do a row's number and its first register.
#define EACH_ROW(do) do(0, 8); do(1, 12); do(2, 16); do(3, 20); do(4, 24); do(5, 28)
