package algebraic

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A system is a Problem made ready. Its polynomials have coprime whole coefficients.
type system struct {
	variables int
	equations []poly.Poly // none is 0
	// guards must not vanish. They are variables, or have no monomial factor.
	guards   []poly.Poly
	positive []bool
	work     int64
}

func newSystem(meter *limit.Meter, problem Problem) (*system, error) {
	s := &system{variables: problem.Variables, positive: make([]bool, problem.Variables), work: problem.Work}
	copy(s.positive, problem.Positive)
	nonzero := slices.Clone(s.positive)
	var others []poly.Poly
	for _, p := range problem.NonZero {
		if p.IsZero() {
			s.equations = []poly.Poly{poly.Int(1)}
			return s, nil
		}
		common, rest := p.SplitMonomial()
		for _, power := range common {
			nonzero[power.Var] = true
		}
		if _, rest = rest.Primitive(); !rest.IsConstant() && !slices.ContainsFunc(others, rest.Equal) {
			others = append(others, rest)
		}
	}
	for v := range nonzero {
		if nonzero[v] {
			s.guards = append(s.guards, poly.Var(v))
		}
	}
	s.guards = append(s.guards, others...)
	for _, p := range problem.Zero {
		if p.IsZero() {
			continue
		}
		common, _ := p.SplitMonomial()
		common = slices.DeleteFunc(slices.Clone(common), func(power poly.Power) bool { return !nonzero[power.Var] })
		_, p = p.MulTerm(poly.Term{Coef: rat.Int(1), Mono: common.Pow(-1)}).Primitive()
		s.equations = append(s.equations, p)
		if err := meter.Reserve(float64(p.Len()) * (100 + 5*limit.ProductWork(height(p), height(p)))); err != nil {
			return nil, err
		}
	}
	if len(s.equations) <= s.variables || s.variables <= 1 {
		return s, meter.Spend(0)
	}
	var err error
	s.equations, err = independent(meter, s.equations)
	return s, err
}

func (s *system) contradictory() bool { return slices.ContainsFunc(s.equations, poly.Poly.IsConstant) }

// independent leaves out the polynomials that are sums of multiples of others by numbers.
func independent(meter *limit.Meter, polys []poly.Poly) ([]poly.Poly, error) {
	rowOf := map[string]int{}
	var rows []sparse.Vector[rat.Rat]
	for i, p := range polys {
		for _, t := range p.Terms() {
			key := t.Mono.Key()
			if _, seen := rowOf[key]; !seen {
				rowOf[key], rows = len(rows), append(rows, nil)
			}
			rows[rowOf[key]] = append(rows[rowOf[key]], sparse.Entry[rat.Rat]{Index: i, Value: t.Coef})
		}
	}
	if err := meter.Spend(int64(100 * len(rows) * len(polys))); err != nil {
		return nil, err
	}
	relations, err := sparse.Kernel(meter.Context(), rows, len(polys))
	kept := slices.Clone(polys)
	for _, relation := range relations {
		kept[relation[0].Index] = poly.Poly{}
	}
	return slices.DeleteFunc(kept, poly.Poly.IsZero), err
}

// height returns the length of the longest coefficient.
func height(p poly.Poly) (bits int) {
	for _, t := range p.Terms() {
		bits = max(bits, t.Coef.BitLen())
	}
	return bits
}
