#include "textflag.h"

// ROTATE turns each word of x left by n bits.
#define ROTATE(n, x) VPSLLQ $n, x, Y6; VPSRLQ $(64-n), x, x; VPOR Y6, x, x

// The twin of lookUpPortably. Each turn makes two words, and 16 bits of open.
TEXT ·lookUpAVX2(SB), NOSPLIT, $0-56
	MOVQ x+0(FP), AX
	MOVQ table+8(FP), SI
	MOVQ words_base+24(FP), DI
	MOVQ words_len+32(FP), CX
	MOVQ open+48(FP), DX
	VMOVDQU (AX), Y0
	VMOVDQU 32(AX), Y1
	VMOVDQU 64(AX), Y2
	VMOVDQU 96(AX), Y3
	MOVQ lastOwned+16(FP), BX
	VMOVQ BX, X11
	VPBROADCASTW X11, Y11
	VPCMPEQD Y14, Y14, Y14
	VPSRLW $2, Y14, Y12  // a cell's 14 bits, in each 16
	VPSRLD $16, Y14, Y13 // the low half of each 32
	VPSRLD $24, Y14, Y14 // the low byte of each 32

turn:
	// Y4 is the next output of the four generators.
	VPADDQ Y0, Y3, Y4
	ROTATE(23, Y4)
	VPADDQ Y0, Y4, Y4
	VPSLLQ $17, Y1, Y5
	VPXOR Y0, Y2, Y2
	VPXOR Y1, Y3, Y3
	VPXOR Y2, Y1, Y1
	VPXOR Y3, Y0, Y0
	VPXOR Y5, Y2, Y2
	ROTATE(45, Y3)

	// The patterns of the even cells go to Y7, and those of the odd ones to Y8.
	VPAND Y12, Y4, Y4
	VPAND Y13, Y4, Y5
	VPSRLD $16, Y4, Y6
	VPCMPEQD Y9, Y9, Y9
	VPXOR Y7, Y7, Y7
	VPGATHERDD Y9, (SI)(Y5*1), Y7
	VPCMPEQD Y10, Y10, Y10
	VPXOR Y8, Y8, Y8
	VPGATHERDD Y10, (SI)(Y6*1), Y8
	VPAND Y14, Y7, Y7
	VPAND Y14, Y8, Y8
	VPSLLD $16, Y8, Y8
	VPOR Y8, Y7, Y7

	// One packing serves the patterns, and the flags of the cells that are left over.
	VPCMPGTW Y11, Y4, Y4
	VPSRLW $8, Y4, Y4
	VPACKUSWB Y4, Y7, Y7
	VPERMQ $0xd8, Y7, Y7
	VMOVDQU X7, (DI)
	VPMOVMSKB Y7, BX
	SHRL $16, BX
	MOVW BX, (DX)
	ADDQ $16, DI
	ADDQ $2, DX
	SUBQ $2, CX
	JGT turn

	VMOVDQU Y0, (AX)
	VMOVDQU Y1, 32(AX)
	VMOVDQU Y2, 64(AX)
	VMOVDQU Y3, 96(AX)
	VZEROUPPER
	RET
