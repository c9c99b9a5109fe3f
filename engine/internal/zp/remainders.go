package zp

import (
	"math/big"
	"math/bits"
)

// Remainders finds whole numbers from their images modulo many primes below
// 2^31, all at once, along a tree of products. That is several times faster than
// a Lifter. It is not safe for concurrent use.
type Remainders struct {
	primes []Field
	shares []share
	root   *productNode
	half   big.Int
	// wraps is the sum so far over the modulus. It tells which multiple of that to take away.
	wraps    float64
	quotient big.Int
}

// A share turns an image into the multiplier of the product of the other primes.
type share struct {
	inverse    uint64 // of that product
	weight     uint64 // the inverse times the factor
	ratio      uint64 // ⌊weight·2^32/p⌋, for Shoup's multiplication
	reciprocal float64
}

// A productNode stands for primes[from:to].
type productNode struct {
	from, to    int
	left, right *productNode
	product     big.Int
	sum, spare  big.Int
	// A leaf cuts its primes into groups that fit a word. cofactors has the lowest
	// word of the product over each group's, then the next word of each, and so on.
	cofactors []uint
}

const (
	primesInWord = bits.UintSize / 32
	// Up to wordsInLeaf, the calls to math/big would cost more than the arithmetic.
	wordsInLeaf = 16
)

// NewRemainders prepares for distinct primes, of which there is at least one.
func NewRemainders(primes []Field) *Remainders {
	r := &Remainders{primes: primes, shares: make([]share, len(primes))}
	r.root = r.build(0, len(primes))
	r.invert(r.root, big.NewInt(1))
	r.half.Rsh(&r.root.product, 1)
	r.Scale(big.NewInt(1))
	return r
}

func (r *Remainders) build(from, to int) *productNode {
	n := &productNode{from: from, to: to}
	groups := (to - from + primesInWord - 1) / primesInWord
	if groups > wordsInLeaf {
		middle := from + groups/2*primesInWord
		n.left, n.right = r.build(from, middle), r.build(middle, to)
		n.product.Mul(&n.left.product, &n.right.product)
		return n
	}
	moduli := make([]big.Int, groups)
	n.product.SetInt64(1)
	for g := range moduli {
		modulus := uint64(1)
		for _, f := range r.primes[from+g*primesInWord : min(to, from+(g+1)*primesInWord)] {
			modulus *= f.P
		}
		n.product.Mul(&n.product, moduli[g].SetUint64(modulus))
	}
	n.cofactors = make([]uint, groups*max(1, groups-1))
	for g := range moduli {
		for k, word := range n.spare.Quo(&n.product, &moduli[g]).Bits() {
			n.cofactors[k*groups+g] = uint(word)
		}
	}
	return n
}

// invert takes the product of the primes outside n, modulo those within.
func (r *Remainders) invert(n *productNode, outside *big.Int) {
	if n.left != nil {
		r.invert(n.left, n.sum.Mod(n.spare.Mul(outside, &n.right.product), &n.left.product))
		r.invert(n.right, n.sum.Mod(n.spare.Mul(outside, &n.left.product), &n.right.product))
		return
	}
	for i := n.from; i < n.to; i++ {
		f := r.primes[i]
		others := f.BigInt(outside)
		for j := n.from; j < n.to; j++ {
			if j != i {
				others = others * r.primes[j].P % f.P
			}
		}
		r.shares[i] = share{inverse: f.Inv(others), reciprocal: 1 / float64(f.P)}
	}
}

// Modulus returns the product of the primes, which the caller must not modify.
func (r *Remainders) Modulus() *big.Int { return &r.root.product }

// Scale makes Lift multiply by a factor.
func (r *Remainders) Scale(factor *big.Int) {
	for i, f := range r.primes {
		s := &r.shares[i]
		s.weight = f.Mul(s.inverse, f.BigInt(factor))
		s.ratio = s.weight << 32 / f.P
	}
}

// Lift sets x to the number of least magnitude with the given images times the factor.
func (r *Remainders) Lift(x *big.Int, images []uint64) *big.Int {
	r.wraps = 0.5
	sum := r.combine(r.root, images)
	x.Sub(sum, r.root.spare.Mul(r.Modulus(), r.quotient.SetInt64(int64(r.wraps))))
	// Rounding can make the quotient wrong by one, where x is near a half of the modulus.
	if x.CmpAbs(&r.half) > 0 {
		if x.Sign() > 0 {
			return x.Sub(x, r.Modulus())
		}
		return x.Add(x, r.Modulus())
	}
	return x
}

func (r *Remainders) combine(n *productNode, images []uint64) *big.Int {
	if n.left != nil {
		n.sum.Mul(r.combine(n.left, images), &n.right.product)
		return n.sum.Add(&n.sum, n.spare.Mul(r.combine(n.right, images), &n.left.product))
	}
	var store [wordsInLeaf]uint
	multipliers, wraps := store[:0], r.wraps
	primes, shares := r.primes[n.from:n.to], r.shares[n.from:n.to]
	for i, image := range images[n.from:n.to] {
		s, p := &shares[i], primes[i].P
		y := image*s.weight - image*s.ratio>>32*p
		y = min(y, y-p)
		wraps += float64(int64(y)) * s.reciprocal
		if i%primesInWord == 0 {
			multipliers = append(multipliers, uint(y))
		} else {
			multipliers[i/2] = multipliers[i/2]*uint(p) + uint(y*primes[i-1].P)
		}
	}
	r.wraps = wraps
	words := n.sum.Bits()[:0]
	var low, high uint
	for rest := n.cofactors; len(rest) > 0; rest = rest[len(multipliers):] {
		var word uint
		word, low, high = addProducts(low, high, multipliers, rest)
		words = append(words, big.Word(word))
	}
	return n.sum.SetBits(append(words, big.Word(low), big.Word(high)))
}
