#include "textflag.h"

// SWAP exchanges the bits of high under a mask with those of low that lie n places further up.
#define SWAP(n, mask, low, high) \
	VPSRLQ n, low, Y2; VPXOR high, Y2, Y2; VPAND mask, Y2, Y2; \
	VPXOR Y2, high, high; VPSLLQ n, Y2, Y2; VPXOR Y2, low, low

// The twin of turnPortably. It goes down through halves from firstHalf.
TEXT ·turnAVX2(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), DI
	MOVQ size+8(FP), R8
	MOVQ firstHalf+16(FP), SI
	LEAQ (R8*8), R9 // the bytes in use
	MOVQ R8, CX

round: // These pair words that are CX apart, four at a time.
	SHRQ $1, CX
	CMPQ CX, $4
	JLT within
	VPBROADCASTQ (SI), Y4
	SUBQ $8, SI
	VMOVQ CX, X5
	LEAQ (CX*8), DX
	LEAQ (DI)(DX*1), R10
	MOVQ DX, R11
	NOTQ R11
	XORQ AX, AX

pair:
	VMOVDQU (DI)(AX*1), Y0
	VMOVDQU (R10)(AX*1), Y1
	SWAP(X5, Y4, Y0, Y1)
	VMOVDQU Y0, (DI)(AX*1)
	VMOVDQU Y1, (R10)(AX*1)
	LEAQ 32(AX)(DX*1), AX
	ANDQ R11, AX
	CMPQ AX, R9
	JLT pair
	JMP round

within: // The last two rounds stay within four words, so each is done against a shuffled copy.
	VPBROADCASTQ (SI), Y4
	VPBROADCASTQ -8(SI), Y5
	VPBROADCASTQ keep+24(FP), Y6
	VMOVQ R8, X7
	XORQ AX, AX

four:
	VMOVDQU (DI)(AX*1), Y3
	VPERMQ $0x44, Y3, Y0
	VPERMQ $0xee, Y3, Y1
	SWAP($2, Y4, Y0, Y1)
	VPBLENDD $0xf0, Y1, Y0, Y3
	VPUNPCKLQDQ Y3, Y3, Y0
	VPUNPCKHQDQ Y3, Y3, Y1
	SWAP($1, Y5, Y0, Y1)
	VPBLENDD $0xcc, Y1, Y0, Y3
	MOVQ AX, BX

part: // Each word now holds 64/size of the results.
	VPAND Y6, Y3, Y0
	VMOVDQU Y0, (DI)(BX*1)
	VPSRLQ X7, Y3, Y3
	ADDQ R9, BX
	CMPQ BX, $512
	JLT part
	ADDQ $32, AX
	CMPQ AX, R9
	JLT four
	VZEROUPPER
	RET

// For each of 32 bytes: which byte of the members has its bit, and that bit.
DATA whichByte<>+0(SB)/8, $0x0000000000000000
DATA whichByte<>+8(SB)/8, $0x0101010101010101
DATA whichByte<>+16(SB)/8, $0x0202020202020202
DATA whichByte<>+24(SB)/8, $0x0303030303030303
GLOBL whichByte<>(SB), RODATA|NOPTR, $32
DATA whichBit<>+0(SB)/8, $0x8040201008040201
GLOBL whichBit<>(SB), RODATA|NOPTR, $8

// The twin of tallyPortably, for 32 members a turn.
TEXT ·tallyAVX2(SB), NOSPLIT, $0-48
	MOVQ counts+0(FP), DI
	MOVQ set+8(FP), SI
	MOVQ except+16(FP), DX
	MOVQ full+24(FP), R8
	MOVQ words+32(FP), CX
	VMOVDQU whichByte<>(SB), Y4
	VPBROADCASTQ whichBit<>(SB), Y5
	SHLQ $3, CX
	XORQ AX, AX
	XORQ R9, R9

half:
	VPBROADCASTD (SI)(AX*1), Y0
	VPBROADCASTD (DX)(AX*1), Y1
	VPANDN Y0, Y1, Y0
	VPSHUFB Y4, Y0, Y0
	VPAND Y5, Y0, Y0
	VPCMPEQB Y5, Y0, Y0
	VMOVDQU (DI)(AX*8), Y1
	VPSUBB Y0, Y1, Y1
	VMOVDQU Y1, (DI)(AX*8)
	VPMOVMSKB Y1, BX
	MOVL BX, (R8)(AX*1)
	ORQ BX, R9
	ADDQ $4, AX
	CMPQ AX, CX
	JLT half
	MOVQ R9, ret+40(FP)
	VZEROUPPER
	RET

// The twin of countPortably.
TEXT ·countPOPCNT(SB), NOSPLIT, $0-32
	MOVQ words_base+0(FP), SI
	MOVQ words_len+8(FP), CX
	XORQ AX, AX
	TESTQ CX, CX
	JEQ done

word:
	MOVQ -8(SI)(CX*8), DX
	POPCNTQ DX, DX
	ADDQ DX, AX
	DECQ CX
	JNE word

done:
	MOVQ AX, ret+24(FP)
	RET

// Another twin of tallyPortably, for 64 members a turn.
TEXT ·tallyAVX512(SB), NOSPLIT, $0-48
	MOVQ counts+0(FP), DI
	MOVQ set+8(FP), SI
	MOVQ except+16(FP), DX
	MOVQ full+24(FP), R8
	MOVQ words+32(FP), CX
	VPTERNLOGD $0xff, Z1, Z1, Z1 // −1 in each byte
	SHLQ $3, CX
	XORQ AX, AX
	XORQ R9, R9

word:
	MOVQ (DX)(AX*1), BX
	NOTQ BX
	ANDQ (SI)(AX*1), BX
	KMOVQ BX, K1
	VMOVDQU64 (DI)(AX*8), Z0
	VPSUBB Z1, Z0, K1, Z0
	VMOVDQU64 Z0, (DI)(AX*8)
	VPMOVB2M Z0, K1
	KMOVQ K1, BX
	MOVQ BX, (R8)(AX*1)
	ORQ BX, R9
	ADDQ $8, AX
	CMPQ AX, CX
	JLT word
	MOVQ R9, ret+40(FP)
	VZEROUPPER
	RET

// WIDEN stores the 32 sets of 16 bits in z, whose lowest quarter is x, as whole words.
#define WIDEN(z, x, at) \
	VPMOVZXWQ x, Z3; VMOVDQU64 Z3, at(DI); \
	VEXTRACTI32X4 $1, z, X3; VPMOVZXWQ X3, Z3; VMOVDQU64 Z3, (at+64)(DI); \
	VEXTRACTI32X4 $2, z, X3; VPMOVZXWQ X3, Z3; VMOVDQU64 Z3, (at+128)(DI); \
	VEXTRACTI32X4 $3, z, X3; VPMOVZXWQ X3, Z3; VMOVDQU64 Z3, (at+192)(DI)

// The twin of Transpose for 1 to 16 members. Each word of src is the mask of the sets that get its member.
TEXT ·transposeFewAVX512(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ src_base+8(FP), SI
	MOVQ src_len+16(FP), CX
	VPXOR X0, X0, X0
	VPXOR X1, X1, X1
	MOVL $1, BX
	VPBROADCASTW BX, Z2

member:
	KMOVD (SI), K1
	KMOVD 4(SI), K2
	VPADDW Z2, Z0, K1, Z0
	VPADDW Z2, Z1, K2, Z1
	VPADDW Z2, Z2, Z2
	ADDQ $8, SI
	DECQ CX
	JNE member
	WIDEN(Z0, X0, 0)
	WIDEN(Z1, X1, 256)
	VZEROUPPER
	RET

// Another twin of countPortably, for eight words a turn.
TEXT ·countAVX512(SB), NOSPLIT, $0-32
	MOVQ words_base+0(FP), SI
	MOVQ words_len+8(FP), CX
	VPXOR X0, X0, X0

eight:
	CMPQ CX, $8
	JLE rest
	VPOPCNTQ (SI), Z1
	VPADDQ Z1, Z0, Z0
	ADDQ $64, SI
	SUBQ $8, CX
	JMP eight

rest: // The mask keeps the load within the words.
	MOVL $1, BX
	SHLL CX, BX
	DECL BX
	KMOVW BX, K1
	VPOPCNTQ.Z (SI), K1, Z1
	VPADDQ Z1, Z0, Z0
	VEXTRACTI64X4 $1, Z0, Y1
	VPADDQ Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDQ X1, X0, X0
	VPSRLDQ $8, X0, X1
	VPADDQ X1, X0, X0
	VMOVQ X0, ret+24(FP)
	VZEROUPPER
	RET
