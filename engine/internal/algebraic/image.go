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
// variables are the inverses of some guards, and those of the system follow.
type generators struct {
	variables int
	inverted  []poly.Poly
	shape     f4.System // with the coefficients of the last image
	coefs     [][]*big.Int
	words     int64 // in coefs
}

func newGenerators(variables int, equations, inverted []poly.Poly) *generators {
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

// reduce puts the image in g.shape, and returns its coefficients.
func (g *generators) reduce(f zp.Field) [][]uint32 {
	lists := make([][]uint32, len(g.coefs))
	for i, coefs := range g.coefs {
		lists[i] = g.shape.Polys[i].Coeffs
		for k, c := range coefs {
			lists[i][k] = uint32(f.BigInt(c))
		}
	}
	return lists
}

func (g *generators) reduceWork() int64 { return 30 + 2*g.words }
