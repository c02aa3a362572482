// Go's assembler lacks these instructions. Their operands are the numbers of vector registers, the result last.

#define ENCODE(opcode, m, n, d) WORD $(opcode | (m)<<16 | (n)<<5 | (d))

// On two float64: n times one lane of m, which is stored in d, added to it or taken from it.
#define MULLANE(m, lane, n, d) ENCODE(0x4fc09000 | (lane)<<11, m, n, d)
#define MLALANE(m, lane, n, d) ENCODE(0x4fc01000 | (lane)<<11, m, n, d)
#define MLSLANE(m, lane, n, d) ENCODE(0x4fc05000 | (lane)<<11, m, n, d)
#define ADD2D(m, n, d) ENCODE(0x4e60d400, m, n, d)
#define SUB2D(m, n, d) ENCODE(0x4ee0d400, m, n, d)

// On four float32: n + m, n - m, d + n·m, ones where n > m, and the sums of neighbours in n and then m.
#define ADD4S(m, n, d) ENCODE(0x4e20d400, m, n, d)
#define SUB4S(m, n, d) ENCODE(0x4ea0d400, m, n, d)
#define MLA4S(m, n, d) ENCODE(0x4e20cc00, m, n, d)
#define GREATER4S(m, n, d) ENCODE(0x6ea0e400, m, n, d)
#define ADDPAIRS4S(m, n, d) ENCODE(0x6e20d400, m, n, d)

#define ZERO(d) ENCODE(0x6f00e400, 0, 0, d)

// A Quad takes two registers in a row, and goes by the number of the first. QUAD applies a lane's operation to both.
#define QUAD(op, m, lane, n, d) op(m, lane, n, d); op(m, lane, n+1, d+1)
#define ADDQUAD(m, n, d) ADD2D(m, n, d); ADD2D(m+1, n+1, d+1)
#define ZEROQUAD(d) ZERO(d); ZERO(d+1)
#define ZEROEIGHT(d) ZEROQUAD(d); ZEROQUAD(d+2); ZEROQUAD(d+4); ZEROQUAD(d+6)
