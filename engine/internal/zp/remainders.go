package zp

import "math/big"

// Remainders finds whole numbers from their images modulo many primes below
// 2^31, all at once, along a tree of products. That is several times faster than
// a Lifter. It is not safe for concurrent use.
type Remainders struct {
	primes   []Field
	inverses []uint64 // of the product of the other primes
	weights  []uint64 // those times the factor
	root     *productNode
	half     big.Int
}

// A productNode stands for primes[from:to]. A leaf has one or two of them.
type productNode struct {
	from, to    int
	left, right *productNode
	product     big.Int
	sum, spare  big.Int
}

// NewRemainders prepares for distinct primes, of which there is at least one.
func NewRemainders(primes []Field) *Remainders {
	r := &Remainders{primes: primes, inverses: make([]uint64, len(primes)), weights: make([]uint64, len(primes))}
	r.root = r.build(0, len(primes))
	r.invert(r.root, big.NewInt(1))
	r.half.Rsh(&r.root.product, 1)
	copy(r.weights, r.inverses)
	return r
}

func (r *Remainders) build(from, to int) *productNode {
	n := &productNode{from: from, to: to}
	switch to - from {
	case 1:
		n.product.SetUint64(r.primes[from].P)
	case 2:
		n.product.SetUint64(r.primes[from].P * r.primes[from+1].P)
	default:
		middle := from + (to-from+2)/4*2
		n.left, n.right = r.build(from, middle), r.build(middle, to)
		n.product.Mul(&n.left.product, &n.right.product)
	}
	return n
}

// invert takes the product of the primes outside n, modulo those within.
func (r *Remainders) invert(n *productNode, outside *big.Int) {
	if n.left == nil {
		for i := n.from; i < n.to; i++ {
			f := r.primes[i]
			r.inverses[i] = f.Inv(f.Mul(f.BigInt(outside), n.product.Uint64()/f.P%f.P))
		}
		return
	}
	r.invert(n.left, n.sum.Mod(n.spare.Mul(outside, &n.right.product), &n.left.product))
	r.invert(n.right, n.sum.Mod(n.spare.Mul(outside, &n.left.product), &n.right.product))
}

// Modulus returns the product of the primes, which the caller must not modify.
func (r *Remainders) Modulus() *big.Int { return &r.root.product }

// Scale makes Lift multiply by a factor.
func (r *Remainders) Scale(factor *big.Int) {
	for i, f := range r.primes {
		r.weights[i] = f.Mul(r.inverses[i], f.BigInt(factor))
	}
}

// Lift sets x to the number of least magnitude with the given images times the factor.
func (r *Remainders) Lift(x *big.Int, images []uint64) *big.Int {
	r.root.spare.QuoRem(r.combine(r.root, images), r.Modulus(), x)
	if x.Cmp(&r.half) > 0 {
		x.Sub(x, r.Modulus())
	}
	return x
}

func (r *Remainders) combine(n *productNode, images []uint64) *big.Int {
	if n.left != nil {
		n.sum.Mul(r.combine(n.left, images), &n.right.product)
		return n.sum.Add(&n.sum, n.spare.Mul(r.combine(n.right, images), &n.left.product))
	}
	i := n.from
	sum := images[i] * r.weights[i] % r.primes[i].P
	if n.to > i+1 {
		p, q := r.primes[i].P, r.primes[i+1].P
		sum = sum*q + images[i+1]*r.weights[i+1]%q*p
	}
	return n.sum.SetUint64(sum)
}

// Slack is the number of bits by which a guess must be shorter than its modulus.
const Slack = 40

// Denominator guesses the positive den for which x·den has a residue num with
// |num·den| below modulus/2^Slack, however those two share the bits (Monagan,
// "Maximal quotient rational reconstruction"). Euclid's steps are taken many at
// a time on leading words, as in Lehmer's method, which cannot pass so large a quotient.
func Denominator(x, modulus *big.Int) (den *big.Int, ok bool) {
	r, nextR := new(big.Int).Set(modulus), new(big.Int).Mod(x, modulus)
	t, nextT := new(big.Int), big.NewInt(1)
	var u, v, w, word big.Int
	transform := func(first, second *big.Int, m [4]int64) {
		u.Mul(first, word.SetInt64(m[0]))
		v.Mul(second, word.SetInt64(m[1]))
		w.Mul(first, word.SetInt64(m[2]))
		first.Add(&u, &v)
		second.Add(&w, v.Mul(second, word.SetInt64(m[3])))
	}
	for r.BitLen()-nextR.BitLen() <= Slack {
		if nextR.Sign() == 0 {
			return nil, false
		}
		shift := uint(max(0, r.BitLen()-62))
		if m := leadingSteps(u.Rsh(r, shift).Int64(), v.Rsh(nextR, shift).Int64()); m[1] != 0 {
			transform(r, nextR, m)
			transform(t, nextT, m)
			continue
		}
		u.QuoRem(r, nextR, r)
		t.Sub(t, v.Mul(&u, nextT))
		r, nextR, t, nextT = nextR, r, nextT, t
	}
	return nextT.Abs(nextT), true
}

// leadingSteps returns the matrix of those steps of Euclid's algorithm that the
// leading words of two numbers decide (Knuth, algorithm 4.5.2 L).
func leadingSteps(x, y int64) [4]int64 {
	var a, b, c, d int64 = 1, 0, 0, 1
	for y+c > 0 && y+d > 0 {
		q := (x + a) / (y + c)
		if q != (x+b)/(y+d) {
			break
		}
		a, b, c, d, x, y = c, d, a-q*c, b-q*d, y, x-q*y
	}
	return [4]int64{a, b, c, d}
}

// Denominator is the function of that name, for entry i.
func (l *Lifter) Denominator(i int) (*big.Int, bool) { return Denominator(&l.residues[i], l.modulus) }
