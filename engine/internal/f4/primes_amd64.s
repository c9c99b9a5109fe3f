//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "residue_amd64.h"

// VPMULUDQ reads the even lanes of Residues, and VMOVSHDUP loads the odd ones there.

// HALF reduces four accumulators by the constants at byte offset k of the Primes at R8.
#define HALF(v, k, high, t) \
	RESIDUE(v, (Primes_p+k)(R8), (Primes_radix+k)(R8), (Primes_radixRatio+k)(R8), (Primes_unitRatio+k)(R8), high, t)

// PACK reduces the accumulators Y0 and Y1, and leaves the eight residues in Y0.
#define PACK \
	HALF(Y0, 0, Y8, Y9)       \
	HALF(Y1, 32, Y10, Y11)    \
	VPSLLQ $32, Y1, Y1 \
	VPOR   Y1, Y0, Y0

// TAKE subtracts a product from the accumulators at an address, as SUBTRACT does.
#define TAKE(at, coeff, x, wrap, sum, t) \
	VMOVDQU  at, sum      \
	VPMULUDQ coeff, x, t  \
	VPSUBQ   t, sum, sum  \
	VPADDD   wrap, sum, t \
	VPMINUD  t, sum, sum  \
	VMOVDQU  sum, at

// func subtractResiduesAVX2(sums []residueSums, x *Residues, cols []uint32, coeffs []Residues, ps *Primes)
TEXT ·subtractResiduesAVX2(SB), NOSPLIT, $0-88
	MOVQ      sums_base+0(FP), DI
	MOVQ      x+24(FP), AX
	MOVQ      cols_base+32(FP), SI
	MOVQ      cols_len+40(FP), CX
	MOVQ      coeffs_base+56(FP), DX
	MOVQ      ps+80(FP), R8
	VMOVDQU   (AX), Y0
	VMOVSHDUP (AX), Y1
	VMOVDQU   Primes_wrap(R8), Y2
	VMOVDQU   (Primes_wrap+32)(R8), Y3
	XORQ      BX, BX
	JMP       test

	PCALIGN $32

loop:
	MOVL (SI)(BX*4), AX
	SHLQ $6, AX
	ADDQ DI, AX
	VMOVSHDUP (DX), Y8
	TAKE((AX), (DX), Y0, Y2, Y4, Y5)
	TAKE(32(AX), Y8, Y1, Y3, Y6, Y7)
	ADDQ $32, DX
	INCQ BX

test:
	CMPQ BX, CX
	JLT  loop
	VZEROUPPER
	RET

// func nextResiduesAVX2(x *Residues, sums []residueSums, ps *Primes) int
TEXT ·nextResiduesAVX2(SB), NOSPLIT, $0-48
	MOVQ  x+0(FP), DI
	MOVQ  sums_base+8(FP), SI
	MOVQ  sums_len+16(FP), CX
	MOVQ  ps+32(FP), R8
	VPXOR Y3, Y3, Y3
	MOVQ  $-1, BX
	SUBQ  $64, SI

loop:
	INCQ    BX
	ADDQ    $64, SI
	CMPQ    BX, CX
	JGE     done
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1
	VPOR    Y0, Y1, Y2
	VPTEST  Y2, Y2
	JEQ     loop
	VMOVDQU Y3, (SI)
	VMOVDQU Y3, 32(SI)
	PACK
	VPTEST  Y0, Y0
	JEQ     loop
	VMOVDQU Y0, (DI)

done:
	MOVQ BX, ret+40(FP)
	VZEROUPPER
	RET

// func scaleResiduesAVX2(row []Residues, x *Residues, ps *Primes)
TEXT ·scaleResiduesAVX2(SB), NOSPLIT, $0-40
	MOVQ      row_base+0(FP), SI
	MOVQ      row_len+8(FP), CX
	MOVQ      x+24(FP), AX
	MOVQ      ps+32(FP), R8
	VMOVDQU   (AX), Y2
	VMOVSHDUP (AX), Y3
	JMP       test

loop:
	VMOVDQU   (SI), Y0
	VMOVSHDUP (SI), Y1
	VPMULUDQ  Y2, Y0, Y0
	VPMULUDQ  Y3, Y1, Y1
	PACK
	VMOVDQU   Y0, (SI)
	ADDQ      $32, SI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// PRODUCTS multiplies the Residues at byte offset k of SI and DX.
#define PRODUCTS(k, even, odd, t) \
	VMOVDQU   k(SI), even       \
	VMOVSHDUP k(SI), odd        \
	VMOVSHDUP k(DX), t          \
	VPMULUDQ  k(DX), even, even \
	VPMULUDQ  t, odd, odd

// GIVE adds up to two products to an accumulator, and brings its high word below p again.
#define GIVE(products, wrap, sum) \
	VPADDQ  products, sum, sum  \
	VPSUBD  wrap, sum, products \
	VPMINUD products, sum, sum

// func dotResiduesAVX2(sum *Residues, a, b []Residues, ps *Primes)
TEXT ·dotResiduesAVX2(SB), NOSPLIT, $0-64
	MOVQ    sum+0(FP), DI
	MOVQ    a_base+8(FP), SI
	MOVQ    a_len+16(FP), CX
	MOVQ    b_base+32(FP), DX
	MOVQ    ps+56(FP), R8
	VMOVDQU Primes_wrap(R8), Y2
	VMOVDQU (Primes_wrap+32)(R8), Y3
	VPXOR   Y0, Y0, Y0
	VPXOR   Y1, Y1, Y1
	JMP     test

loop:
	PRODUCTS(0, Y4, Y5, Y8)
	PRODUCTS(32, Y6, Y7, Y9)
	VPADDQ Y6, Y4, Y4
	VPADDQ Y7, Y5, Y5
	GIVE(Y4, Y2, Y0)
	GIVE(Y5, Y3, Y1)
	ADDQ   $64, SI
	ADDQ   $64, DX

test:
	SUBQ  $2, CX
	JGE   loop
	TESTQ $1, CX
	JEQ   done
	PRODUCTS(0, Y4, Y5, Y8)
	GIVE(Y4, Y2, Y0)
	GIVE(Y5, Y3, Y1)

done:
	PACK
	VMOVDQU Y0, (DI)
	VZEROUPPER
	RET
