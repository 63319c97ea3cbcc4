#include "textflag.h"

// ROTATE turns each word of x left by n bits.
#define ROTATE(n, x) VPSLLQ $n, x, Y6; VPSRLQ $(64-n), x, x; VPOR Y6, x, x
#define ROTATE512(n, x) VPROLQ $n, x, x

// The four generators live in Y0 to Y3.
#define LOAD(x) VMOVDQU (x), Y0; VMOVDQU 32(x), Y1; VMOVDQU 64(x), Y2; VMOVDQU 96(x), Y3
#define STORE(x) VMOVDQU Y0, (x); VMOVDQU Y1, 32(x); VMOVDQU Y2, 64(x); VMOVDQU Y3, 96(x)

// NEXT puts their next output into y.
#define NEXT(rotate, y) \
	VPADDQ Y0, Y3, y; rotate(23, y); VPADDQ Y0, y, y; \
	VPSLLQ $17, Y1, Y6; VPXOR Y0, Y2, Y2; VPXOR Y1, Y3, Y3; VPXOR Y2, Y1, Y1; VPXOR Y3, Y0, Y0; \
	VPXOR Y6, Y2, Y2; rotate(45, Y3)

// FOUR looks up four cells from the stack. A gather takes twice as long where it is microcoded, as on Zen 2.
#define FOUR(i) \
	MOVWLZX (2*i)(SP), R8; MOVWLZX (2*i+2)(SP), R9; MOVWLZX (2*i+4)(SP), R10; MOVWLZX (2*i+6)(SP), R11; \
	MOVBLZX (SI)(R8*1), R8; MOVBLZX (SI)(R9*1), R9; MOVBLZX (SI)(R10*1), R10; MOVBLZX (SI)(R11*1), R11; \
	MOVB R8, (i)(DI); MOVB R9, (i+1)(DI); MOVB R10, (i+2)(DI); MOVB R11, (i+3)(DI)

// The twin of lookUpPortably. Each turn makes two words, and 16 bits of open.
TEXT ·lookUpAVX2(SB), NOSPLIT, $32-56
	MOVQ x+0(FP), AX
	MOVQ table+8(FP), SI
	MOVQ words_base+24(FP), DI
	MOVQ words_len+32(FP), CX
	MOVQ open+48(FP), DX
	LOAD(AX)
	MOVQ lastOwned+16(FP), BX
	VMOVQ BX, X11
	VPBROADCASTW X11, Y11
	VPCMPEQD Y12, Y12, Y12
	VPSRLW $2, Y12, Y12 // a cell's 14 bits, in each 16

turn:
	NEXT(ROTATE, Y4)
	VPAND Y12, Y4, Y4
	VMOVDQU Y4, (SP)

	// The flags of the cells that are left over.
	VPCMPGTW Y11, Y4, Y4
	VEXTRACTI128 $1, Y4, X5
	VPACKSSWB X5, X4, X4
	VPMOVMSKB X4, BX
	MOVW BX, (DX)

	FOUR(0); FOUR(4); FOUR(8); FOUR(12)
	ADDQ $16, DI
	ADDQ $2, DX
	SUBQ $2, CX
	JGT turn

	STORE(AX)
	VZEROUPPER
	RET

// DESCEND takes each node in Z7 to its right child if the cell in Z4 lies beyond the node's split in Z8, and else to its left.
#define DESCEND VPSUBW Z4, Z8, Z8; VPSHLDW $1, Z8, Z7, Z7

// Another twin, which needs no table: it searches the tree of splits, held in Z16 to Z23. Each turn makes four words.
TEXT ·lookUpAVX512(SB), NOSPLIT, $0-56
	MOVQ x+0(FP), AX
	MOVQ splits+8(FP), SI
	MOVQ words_base+24(FP), DI
	MOVQ words_len+32(FP), CX
	MOVQ open+48(FP), DX
	LOAD(AX)
	VMOVDQU64 (SI), Z16
	VMOVDQU64 64(SI), Z17
	VMOVDQU64 128(SI), Z18
	VMOVDQU64 192(SI), Z19
	VMOVDQU64 256(SI), Z20
	VMOVDQU64 320(SI), Z21
	VMOVDQU64 384(SI), Z22
	VMOVDQU64 448(SI), Z23
	VPBROADCASTW 2(SI), Z10 // the root's split
	MOVQ lastOwned+16(FP), BX
	VPBROADCASTW BX, Z11
	MOVL $0x3fff, BX
	VPBROADCASTW BX, Z12 // a cell's 14 bits
	VPSRLW $13, Z12, Z13 // the root

turn:
	NEXT(ROTATE512, Y4)
	CMPQ CX, $2
	JEQ search
	NEXT(ROTATE512, Y5)
	VINSERTI64X4 $1, Y5, Z4, Z4

search:
	VPANDQ Z12, Z4, Z4
	VPSUBW Z4, Z10, Z8
	VPMOVW2M Z8, K2 // the right half of the tree
	VPSHLDW $1, Z8, Z13, Z7
	VPERMW Z16, Z7, Z8; DESCEND
	VPERMW Z16, Z7, Z8; DESCEND
	VPERMW Z16, Z7, Z8; DESCEND
	VPERMW Z16, Z7, Z8; DESCEND
	VPERMW Z17, Z7, Z8; DESCEND
	VPERMW Z18, Z7, Z8; VPERMW Z19, Z7, K2, Z8; DESCEND
	VMOVDQA64 Z7, Z8; VPERMI2W Z21, Z20, Z8
	VMOVDQA64 Z7, Z9; VPERMI2W Z23, Z22, Z9
	VMOVDQU16 Z9, K2, Z8; DESCEND

	// A leaf's low byte is its pattern.
	VPCMPW $2, Z11, Z4, K1 // the cells that are owned
	VPMOVWB.Z Z7, K1, Y7
	KMOVD K1, BX
	NOTL BX
	SUBQ $4, CX
	JLT pair
	VMOVDQU Y7, (DI)
	MOVL BX, (DX)
	LEAQ 32(DI), DI
	LEAQ 4(DX), DX
	JGT turn
	JMP done

pair:
	VMOVDQU X7, (DI)
	MOVW BX, (DX)

done:
	STORE(AX)
	VZEROUPPER
	RET
