package f4

// Monomials are sparse, so their cost does not grow with the number of
// variables. Functions that build one append it to dst.

func appendProduct(dst, a, b Monomial) Monomial {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].Var < b[0].Var:
			dst, a = append(dst, a[0]), a[1:]
		case a[0].Var > b[0].Var:
			dst, b = append(dst, b[0]), b[1:]
		default:
			dst, a, b = append(dst, Power{a[0].Var, a[0].Exp + b[0].Exp}), a[1:], b[1:]
		}
	}
	return append(append(dst, a...), b...)
}

// appendQuotient appends a/gcd(a, b).
func appendQuotient(dst, a, b Monomial) Monomial {
	for _, p := range a {
		for len(b) > 0 && b[0].Var < p.Var {
			b = b[1:]
		}
		if len(b) > 0 && b[0].Var == p.Var {
			p.Exp -= b[0].Exp
		}
		if p.Exp > 0 {
			dst = append(dst, p)
		}
	}
	return dst
}

// covers reports whether p divides m. It also returns m without the
// variables before p's, for the next call.
func covers(m Monomial, p Power) (Monomial, bool) {
	for i, q := range m {
		if q.Var >= p.Var {
			return m[i:], q.Var == p.Var && q.Exp >= p.Exp
		}
	}
	return nil, false
}

func divides(a, b Monomial) bool {
	for _, p := range a {
		var ok bool
		if b, ok = covers(b, p); !ok {
			return false
		}
	}
	return true
}

// dividesLCM reports whether a divides lcm(b, c).
func dividesLCM(a, b, c Monomial) bool {
	for _, p := range a {
		var ok bool
		if b, ok = covers(b, p); ok {
			continue
		}
		if c, ok = covers(c, p); !ok {
			return false
		}
	}
	return true
}

func coprime(a, b Monomial) bool {
	for _, p := range a {
		var shared bool
		if b, shared = covers(b, Power{p.Var, 1}); shared {
			return false
		}
	}
	return true
}

func plainDegree(m Monomial) int32 {
	var d int32
	for _, p := range m {
		d += p.Exp
	}
	return d
}

// fingerprint is a random linear form in the exponents, so that of a product
// is a sum. Its 96 bits stand for the monomial: a product that is already in
// a table is found without being formed.
type fingerprint struct {
	lo uint64
	hi uint32
}

func (f fingerprint) plus(g fingerprint) fingerprint  { return fingerprint{f.lo + g.lo, f.hi + g.hi} }
func (f fingerprint) minus(g fingerprint) fingerprint { return fingerprint{f.lo - g.lo, f.hi - g.hi} }

func fingerprintOf(m Monomial) fingerprint {
	var f fingerprint
	for _, p := range m {
		f.lo += mix(2*uint64(p.Var)) * uint64(p.Exp)
		f.hi += uint32(mix(2*uint64(p.Var)+1)) * uint32(p.Exp)
	}
	return f
}

// mix returns output number i of the generator SplitMix64.
func mix(i uint64) uint64 {
	z := (i + 1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
