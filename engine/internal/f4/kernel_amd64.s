//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "residue_amd64.h"

// LOCATE points AX at column number (SI)[i] of the pages at DI.
#define LOCATE(i) \
	MOVL (SI)(i*4), AX           \
	MOVL AX, R12                 \
	SHRL $const_pageBits, R12    \
	ANDL $(const_pageSize-1), AX \
	SHLL $7, AX                  \
	ADDQ (DI)(R12*8), AX

// An accumulator's high word is below p. After a product is subtracted it is
// either still so, or has wrapped round and is put right by adding p: the
// unsigned minimum of the two chooses, and leaves the low word alone.
#define SUBTRACT(move, at, x, coeff, wrap, sum, t) \
	move     at, sum      \
	VPMULUDQ coeff, x, t  \
	VPSUBQ   t, sum, sum  \
	VPADDD   wrap, sum, t \
	VPMINUD  t, sum, sum  \
	move     sum, at

// SUBTRACT2 is the same for two products, in a register.
#define SUBTRACT2(x0, coeff0, x1, coeff1, wrap, sum, t, u) \
	VPMULUDQ x0, coeff0, t \
	VPMULUDQ x1, coeff1, u \
	VPADDQ   t, u, t       \
	VPSUBQ   t, sum, sum   \
	VPADDD   wrap, sum, t  \
	VPMINUD  t, sum, sum

// SUBTRACT1 is the same for one.
#define SUBTRACT1(x, coeff, wrap, sum, t) \
	VPMULUDQ x, coeff, t  \
	VPSUBQ   t, sum, sum  \
	VPADDD   wrap, sum, t \
	VPMINUD  t, sum, sum

// func subtractRowAVX512(sums columns, x *vector, cols, coeffs []uint32, f *field)
TEXT ·subtractRowAVX512(SB), NOSPLIT, $0-88
	MOVQ         sums_base+0(FP), DI
	MOVQ         x+24(FP), AX
	MOVQ         cols_base+32(FP), SI
	MOVQ         cols_len+40(FP), CX
	MOVQ         coeffs_base+56(FP), DX
	MOVQ         f+80(FP), BX
	VMOVDQU64    (AX), Z0
	VMOVDQU64    64(AX), Z1
	VPBROADCASTQ field_wrap(BX), Z4
	XORQ         BX, BX
	JMP          test

	PCALIGN $64

loop:
	LOCATE(BX)
	VPBROADCASTD (DX)(BX*4), Z5
	SUBTRACT(VMOVDQU64, (AX), Z0, Z5, Z4, Z6, Z7)
	SUBTRACT(VMOVDQU64, 64(AX), Z1, Z5, Z4, Z8, Z9)
	INCQ         BX

test:
	CMPQ BX, CX
	JLT  loop
	VZEROUPPER
	RET

// func subtractRowAVX2(sums columns, x *vector, cols, coeffs []uint32, f *field)
TEXT ·subtractRowAVX2(SB), NOSPLIT, $0-88
	MOVQ         sums_base+0(FP), DI
	MOVQ         x+24(FP), AX
	MOVQ         cols_base+32(FP), SI
	MOVQ         cols_len+40(FP), CX
	MOVQ         coeffs_base+56(FP), DX
	MOVQ         f+80(FP), BX
	VMOVDQU      (AX), Y0
	VMOVDQU      32(AX), Y1
	VMOVDQU      64(AX), Y2
	VMOVDQU      96(AX), Y3
	VPBROADCASTQ field_wrap(BX), Y4
	XORQ         BX, BX
	JMP          test

loop:
	LOCATE(BX)
	VPBROADCASTD (DX)(BX*4), Y5
	SUBTRACT(VMOVDQU, (AX), Y0, Y5, Y4, Y6, Y7)
	SUBTRACT(VMOVDQU, 32(AX), Y1, Y5, Y4, Y8, Y9)
	SUBTRACT(VMOVDQU, 64(AX), Y2, Y5, Y4, Y6, Y7)
	SUBTRACT(VMOVDQU, 96(AX), Y3, Y5, Y4, Y8, Y9)
	INCQ         BX

test:
	CMPQ BX, CX
	JLT  loop
	VZEROUPPER
	RET

// func subtractFourAVX512(sums columns, x *[4]vector, cols []uint32, coeffs *[4][]uint32, f *field)
TEXT ·subtractFourAVX512(SB), NOSPLIT, $0-72
	MOVQ         sums_base+0(FP), DI
	MOVQ         x+24(FP), DX
	MOVQ         cols_base+32(FP), SI
	MOVQ         cols_len+40(FP), CX
	MOVQ         coeffs+56(FP), AX
	MOVQ         f+64(FP), BX
	MOVQ         (AX), R8
	MOVQ         24(AX), R9
	MOVQ         48(AX), R10
	MOVQ         72(AX), R11
	VMOVDQU64    (DX), Z16
	VMOVDQU64    64(DX), Z17
	VMOVDQU64    128(DX), Z18
	VMOVDQU64    192(DX), Z19
	VMOVDQU64    256(DX), Z20
	VMOVDQU64    320(DX), Z21
	VMOVDQU64    384(DX), Z22
	VMOVDQU64    448(DX), Z23
	VPBROADCASTQ field_wrap(BX), Z4
	XORQ         BX, BX
	JMP          test

loop:
	LOCATE(BX)
	VPBROADCASTD (R8)(BX*4), Z0
	VPBROADCASTD (R9)(BX*4), Z1
	VPBROADCASTD (R10)(BX*4), Z2
	VPBROADCASTD (R11)(BX*4), Z3
	VMOVDQU64    (AX), Z5
	VMOVDQU64    64(AX), Z8
	SUBTRACT2(Z16, Z0, Z18, Z1, Z4, Z5, Z6, Z7)
	SUBTRACT2(Z17, Z0, Z19, Z1, Z4, Z8, Z9, Z10)
	SUBTRACT2(Z20, Z2, Z22, Z3, Z4, Z5, Z6, Z7)
	SUBTRACT2(Z21, Z2, Z23, Z3, Z4, Z8, Z9, Z10)
	VMOVDQU64    Z5, (AX)
	VMOVDQU64    Z8, 64(AX)
	INCQ         BX

test:
	CMPQ BX, CX
	JLT  loop
	VZEROUPPER
	RET

// A column stays in registers while all rows pass, two at a time. The processor
// foresees neither the columns nor so many rows, so each turn fetches a later
// column, and the later coefficients of two rows.
//
// func subtractMultiplesAVX2(sums columns, s *multiples, cols []uint32, f *field)
TEXT ·subtractMultiplesAVX2(SB), NOSPLIT, $0-64
	MOVQ         sums_base+0(FP), DI
	MOVQ         s+24(FP), R8
	MOVQ         cols_base+32(FP), SI
	MOVQ         cols_len+40(FP), CX
	MOVQ         f+56(FP), BX
	VPBROADCASTQ field_wrap(BX), Y4
	MOVQ         multiples_count(R8), R9
	ANDQ         $-2, R9
	LEAQ         (R9)(R9*2), R9
	LEAQ         multiples_coeffs(R8)(R9*8), R9 // the end of the pairs of rows
	MOVQ         R9, R13                        // the end of the pair to fetch
	XORQ         BX, BX
	JMP          test

column:
	LEAQ       6(BX), DX
	CMPQ       DX, CX
	CMOVQGE    BX, DX
	LOCATE(DX)
	PREFETCHT0 (AX)
	PREFETCHT0 64(AX)
	MOVQ       -48(R13), R11
	MOVQ       -24(R13), R12
	PREFETCHT0 192(R11)(BX*4)
	PREFETCHT0 192(R12)(BX*4)
	LEAQ       multiples_coeffs(R8), R10
	SUBQ       $48, R13
	CMPQ       R13, R10
	CMOVQEQ    R9, R13

	LOCATE(BX)
	VMOVDQU (AX), Y0
	VMOVDQU 32(AX), Y1
	VMOVDQU 64(AX), Y2
	VMOVDQU 96(AX), Y3
	MOVQ    multiples_x(R8), DX

pair:
	MOVQ         (R10), R11
	MOVQ         24(R10), R12
	VPBROADCASTD (R11)(BX*4), Y5
	VPBROADCASTD (R12)(BX*4), Y6
	SUBTRACT2((DX), Y5, 128(DX), Y6, Y4, Y0, Y7, Y8)
	SUBTRACT2(32(DX), Y5, 160(DX), Y6, Y4, Y1, Y7, Y8)
	SUBTRACT2(64(DX), Y5, 192(DX), Y6, Y4, Y2, Y7, Y8)
	SUBTRACT2(96(DX), Y5, 224(DX), Y6, Y4, Y3, Y7, Y8)
	ADDQ         $256, DX
	ADDQ         $48, R10
	CMPQ         R10, R9
	JNE          pair

	TESTB        $1, multiples_count(R8)
	JEQ          store
	MOVQ         (R10), R11
	VPBROADCASTD (R11)(BX*4), Y5
	SUBTRACT1((DX), Y5, Y4, Y0, Y7)
	SUBTRACT1(32(DX), Y5, Y4, Y1, Y7)
	SUBTRACT1(64(DX), Y5, Y4, Y2, Y7)
	SUBTRACT1(96(DX), Y5, Y4, Y3, Y7)

store:
	VMOVDQU Y0, (AX)
	VMOVDQU Y1, 32(AX)
	VMOVDQU Y2, 64(AX)
	VMOVDQU Y3, 96(AX)
	INCQ    BX

test:
	CMPQ BX, CX
	JLT  column
	VZEROUPPER
	RET

// func settleAVX512(x, sum *vector, f *field) bool
TEXT ·settleAVX512(SB), NOSPLIT, $0-25
	MOVQ      x+0(FP), DI
	MOVQ      sum+8(FP), SI
	MOVQ      f+16(FP), BX
	VMOVDQU64 (SI), Z0
	VMOVDQU64 64(SI), Z1
	VPORQ     Z0, Z1, Z2
	VPTESTMQ  Z2, Z2, K1
	KORTESTW  K1, K1
	JEQ       done

	VPXORQ       Z2, Z2, Z2
	VMOVDQU64    Z2, (SI)
	VMOVDQU64    Z2, 64(SI)
	VPBROADCASTQ field_p(BX), Z4
	VPBROADCASTQ field_radix(BX), Z5
	VPBROADCASTQ field_radixRatio(BX), Z6
	VPBROADCASTQ field_unitRatio(BX), Z7
	RESIDUE(Z0, Z4, Z5, Z6, Z7, Z8, Z9)
	RESIDUE(Z1, Z4, Z5, Z6, Z7, Z8, Z9)
	VMOVDQU64    Z0, (DI)
	VMOVDQU64    Z1, 64(DI)
	VPORQ        Z0, Z1, Z2
	VPTESTMQ     Z2, Z2, K1
	KORTESTW     K1, K1

done:
	SETNE ret+24(FP)
	VZEROUPPER
	RET

// func settleAVX2(x, sum *vector, f *field) bool
TEXT ·settleAVX2(SB), NOSPLIT, $0-25
	MOVQ    x+0(FP), DI
	MOVQ    sum+8(FP), SI
	MOVQ    f+16(FP), BX
	VMOVDQU (SI), Y0
	VPOR    32(SI), Y0, Y0
	VPOR    64(SI), Y0, Y0
	VPOR    96(SI), Y0, Y0
	VPTEST  Y0, Y0
	JEQ     done

	VPXOR        Y1, Y1, Y1
	VPXOR        Y2, Y2, Y2
	VPBROADCASTQ field_p(BX), Y4
	VPBROADCASTQ field_radix(BX), Y5
	VPBROADCASTQ field_radixRatio(BX), Y6
	VPBROADCASTQ field_unitRatio(BX), Y7
	MOVQ         $96, AX

loop:
	VMOVDQU (SI)(AX*1), Y0
	VMOVDQU Y2, (SI)(AX*1)
	RESIDUE(Y0, Y4, Y5, Y6, Y7, Y8, Y9)
	VMOVDQU Y0, (DI)(AX*1)
	VPOR    Y0, Y1, Y1
	SUBQ    $32, AX
	JGE     loop
	VPTEST  Y1, Y1

done:
	SETNE ret+24(FP)
	VZEROUPPER
	RET

// func firstMatchAVX2(masks []uint64, care, want uint64) int
TEXT ·firstMatchAVX2(SB), NOSPLIT, $0-48
	MOVQ         masks_base+0(FP), SI
	MOVQ         masks_len+8(FP), CX
	MOVQ         care+24(FP), R8
	MOVQ         want+32(FP), R9
	VMOVQ        R8, X0
	VMOVQ        R9, X1
	VPBROADCASTQ X0, Y0
	VPBROADCASTQ X1, Y1
	XORQ         BX, BX
	LEAQ         -8(CX), DI
	JMP          test

eight:
	VPAND     (SI)(BX*8), Y0, Y2
	VPAND     32(SI)(BX*8), Y0, Y3
	VPCMPEQQ  Y1, Y2, Y2
	VPCMPEQQ  Y1, Y3, Y3
	VMOVMSKPD Y2, AX
	VMOVMSKPD Y3, DX
	SHLL      $4, DX
	ORL       DX, AX
	JNE       found
	ADDQ      $8, BX

test:
	CMPQ BX, DI
	JLE  eight

one:
	CMPQ BX, CX
	JGE  done
	MOVQ (SI)(BX*8), AX
	ANDQ R8, AX
	CMPQ AX, R9
	JEQ  done
	INCQ BX
	JMP  one

found:
	BSFL AX, AX
	ADDQ AX, BX

done:
	MOVQ BX, ret+40(FP)
	VZEROUPPER
	RET
