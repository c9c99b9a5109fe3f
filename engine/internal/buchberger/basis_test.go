package buchberger

import (
	"errors"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

type primeField struct{ zp.Field }

func (primeField) One() uint64 { return 1 }
func (primeField) Settle(bool) {}
func (primeField) Err() error  { return nil }

func (f primeField) Sum(products []Product[uint64]) (sum uint64, nonzero bool) {
	for _, p := range products {
		sum = f.Add(sum, f.Mul(p.A, p.B))
	}
	return sum, sum != 0
}

var field = primeField{zp.Field{P: 101}}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomPoly(r *Ring[uint64], source *rand.Rand) (p Poly[uint64]) {
	terms := map[Monomial]uint64{}
	for range 4 {
		exponents := make([]int32, 3)
		for range source.IntN(4) {
			exponents[source.IntN(3)]++
		}
		terms[r.Intern(exponents)] = field.Random(source)
	}
	for _, m := range slices.Sorted(maps.Keys(terms)) {
		p.Monomials, p.Coefs = append(p.Monomials, m), append(p.Coefs, terms[m])
	}
	r.Sort(p)
	return p
}

// plainBasis is the textbook algorithm, which reduces every pair.
func plainBasis(t *testing.T, r *Ring[uint64], generators []Poly[uint64]) []Poly[uint64] {
	var basis []Poly[uint64]
	for _, p := range generators {
		basis = append(basis, r.Monic(p))
	}
	for j := 0; j < len(basis); j++ {
		for i := range j {
			a, b := basis[i], basis[j]
			lcm := r.lcm(a.Monomials[0], b.Monomials[0])
			r.add(1, r.quo(lcm, a.Monomials[0]), a, 0)
			r.add(field.Neg(1), r.quo(lcm, b.Monomials[0]), b, 0)
			if rest := must(r.drain(t.Context(), basis)); len(rest.Monomials) > 0 {
				basis = append(basis, r.Monic(rest))
			}
		}
	}
	return must(r.Interreduce(t.Context(), basis))
}

func TestBasisAgreesWithTheTextbook(t *testing.T) {
	ctx, source := t.Context(), rand.New(rand.NewPCG(1, 1))
	orders := [][]Block{{{Size: 3}}, {{Size: 3, Weights: []int{2, 1, 3}}}, {{Size: 1, Lex: true}, {Size: 2}}}
	for i := range 90 {
		r := NewRing(NewTable(orders[i%len(orders)]), Field[uint64](field))
		generators := []Poly[uint64]{randomPoly(r, source), randomPoly(r, source), randomPoly(r, source)}[:2+i%2]
		got, want := must(r.Basis(ctx, generators)), plainBasis(t, r, generators)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("case %d: got %v, want %v", i, got, want)
		}
		if !must(r.Spans(ctx, got, generators)) || must(r.Spans(ctx, got[1:], generators)) {
			t.Fatalf("case %d: Spans misjudges the basis, or that less an element", i)
		}
	}
}

func TestOrders(t *testing.T) {
	// x*z^2 against y^2*z, and against y^4.
	for _, c := range []struct {
		block         Block
		first, second int
	}{{Block{Size: 3}, -1, -1}, {Block{Size: 3, Lex: true}, 1, 1}, {Block{Size: 3, Weights: []int{2, 1, 1}}, 1, -1}} {
		table := NewTable([]Block{c.block})
		m := table.Intern([]int32{1, 0, 2})
		if table.Compare(m, table.Intern([]int32{0, 2, 1})) != c.first || table.Compare(m, table.Intern([]int32{0, 4, 0})) != c.second {
			t.Errorf("%+v orders wrongly", c.block)
		}
	}
}

func TestExponentsDoNotWrap(t *testing.T) {
	table := NewTable([]Block{{Size: 1}})
	m := table.Intern([]int32{MaxExponent})
	if table.mul(m, m); !errors.Is(table.Err(), ErrTooLarge) {
		t.Errorf("got %v", table.Err())
	}
}
