package algebraic

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A primeSource draws the primes to learn from. They divide no coefficient, and
// the coefficients are its seed, so that no input is unlucky by design. Lifting
// uses the primes just below.
type primeSource struct {
	random *rand.Rand
	polys  []poly.Poly
}

func newPrimeSource(s *system) *primeSource {
	polys := slices.Concat(s.equations, s.guards)
	var seed uint64
	for _, p := range polys {
		for _, t := range p.Terms() {
			image, _ := zp.Prime(0).Rat(t.Coef)
			seed = seed*0x9e3779b97f4a7c15 + image
		}
	}
	return &primeSource{random: rand.New(rand.NewPCG(seed, 14)), polys: polys}
}

func (s *primeSource) next() zp.Field {
	for {
		f := zp.Field{P: 1<<31 - 1 - 2*s.random.Uint64N(1<<27)}
		special := func(p poly.Poly) bool {
			return slices.ContainsFunc(p.Terms(), func(t poly.Term) bool { image, _ := f.Rat(t.Coef); return image == 0 })
		}
		if zp.IsPrime(f.P) && !slices.ContainsFunc(s.polys, special) {
			return f
		}
	}
}

// generators are polynomials with whole coefficients, as F4 takes them. The first
// variables are the inverses of some products of guards, and those of the system follow.
type generators struct {
	variables int
	inverted  []poly.Poly
	shape     f4.System
	coefs     [][]*big.Int
	images    [][]f4.Residues // of coefs, modulo the last primes
	words     int64           // in coefs
}

func newGenerators(variables int, equations, inverted []poly.Poly) *generators {
	inverted = multiplied(inverted)
	g := &generators{variables: variables + len(inverted), inverted: inverted}
	add := func(p poly.Poly, factor f4.Monomial) {
		g.shape.Polys, g.coefs = append(g.shape.Polys, f4.Poly{}), append(g.coefs, nil)
		for _, t := range p.Terms() {
			g.addTerm(t.Coef.Num(), slices.Concat(factor, f4.MonomialOf(t.Mono, len(inverted))))
		}
	}
	for _, p := range equations {
		add(p, nil)
	}
	for z, p := range inverted {
		add(p, f4.Monomial{{Var: int32(z), Exp: 1}})
		g.addTerm(big.NewInt(-1), nil)
	}
	return g
}

// multiplied merges guards while their product is short. On BioModels, one inverse for
// several takes F4 from 0.3 to 1.2 times the work of one for each.
func multiplied(guards []poly.Poly) (products []poly.Poly) {
	const mostTerms = 40
	for _, g := range guards {
		if last := len(products) - 1; last >= 0 && products[last].Len()*g.Len() <= mostTerms {
			products[last] = products[last].Mul(g)
		} else {
			products = append(products, g)
		}
	}
	return products
}

// addTerm adds to the last polynomial.
func (g *generators) addTerm(c *big.Int, m f4.Monomial) {
	last := len(g.coefs) - 1
	p := &g.shape.Polys[last]
	p.Terms, p.Coeffs = append(p.Terms, uint32(len(g.shape.Monomials))), append(p.Coeffs, 0)
	g.shape.Monomials, g.coefs[last] = append(g.shape.Monomials, m), append(g.coefs[last], c)
	g.words += int64(len(c.Bits()))
}

// fix adds the equation that variable v, counted with the inverses, has a value.
func (g *generators) fix(v int, value uint64) {
	g.shape.Polys, g.coefs = append(g.shape.Polys, f4.Poly{}), append(g.coefs, nil)
	g.addTerm(big.NewInt(-1), f4.Monomial{{Var: int32(v), Exp: 1}})
	g.addTerm(new(big.Int).SetUint64(value), nil)
}

// image returns the generators modulo a prime.
func (g *generators) image(f zp.Field) f4.System {
	for i, coefs := range g.coefs {
		for k, c := range coefs {
			g.shape.Polys[i].Coeffs[k] = uint32(f.BigInt(c))
		}
	}
	return g.shape
}

// residues returns their coefficients modulo several primes, until the next call.
func (g *generators) residues(primes *f4.Primes) [][]f4.Residues {
	for i, coefs := range g.coefs {
		if i == len(g.images) {
			g.images = append(g.images, make([]f4.Residues, len(coefs)))
		}
		for k, c := range coefs {
			for lane := range f4.PrimesAtOnce {
				g.images[i][k][lane] = uint32(zp.Field{P: primes.Prime(lane)}.BigInt(c))
			}
		}
	}
	return g.images
}

// imageWork is that of one prime.
func (g *generators) imageWork() int64 { return 30 + 4*g.words }
