package epidemic

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A split has F and V, by the infected variables.
type split struct {
	f, v          [][]*expr.Expr
	entries       []int // the rows of F that are not zero
	newInfections []ode.Quantity
}

// A summand is a term of an infected variable's equation that is not negligible
// near the disease-free state.
type summand struct {
	formula *expr.Expr
	shape   *expr.Expr   // its factors that vary
	slopes  []*expr.Expr // by each infected variable, at the state
	target  int
	source  int  // the first infected variable with a slope
	gain    bool // it raises the target
	contact bool // it has an uninfected variable
}

// split takes as new infections the gains that no infected variable loses, and
// that need a contact with the uninfected or come from the target itself. So
// progression, relapse and the shedding of a pathogen are none. If no gain needs a
// contact, as when S is written N - I, all gains that no variable loses count.
func (m *model) split(s state) (*split, error) {
	summands, err := m.summands(s)
	if err != nil {
		return nil, err
	}
	isTransfer := m.transferTest(summands)
	byContact := slices.ContainsFunc(summands, func(t summand) bool { return t.gain && t.contact && !isTransfer(t) })
	isInfection := func(t summand) bool {
		return t.gain && !isTransfer(t) && (t.contact || t.source == t.target || !byContact)
	}
	n := len(m.infected)
	r := &split{f: zeros(n), v: zeros(n)}
	for i, name := range m.infected {
		receives := slices.ContainsFunc(summands, func(t summand) bool { return t.target == i && isInfection(t) })
		var infections []*expr.Expr
		for _, t := range summands {
			if t.target != i {
				continue
			}
			// A loss that another variable drives is a part of a factor such as 1 - v.
			isNew := isInfection(t) || receives && !t.gain && t.source != i
			if isNew {
				infections = append(infections, t.formula)
			}
			for j, slope := range t.slopes {
				if isNew {
					r.f[i][j] = expr.Add(r.f[i][j], slope)
				} else {
					r.v[i][j] = expr.Sub(r.v[i][j], slope)
				}
			}
		}
		if receives {
			r.entries, r.newInfections = append(r.entries, i), append(r.newInfections, ode.Quantity{Name: name, Expr: expr.Add(infections...)})
		}
	}
	if len(r.entries) == 0 {
		return nil, limit.NotApplicable("no term makes new infections at the disease-free state")
	}
	return r, nil
}

func zeros(n int) [][]*expr.Expr {
	rows := make([][]*expr.Expr, n)
	for i := range rows {
		rows[i] = slices.Repeat([]*expr.Expr{expr.Int(0)}, n)
	}
	return rows
}

func (m *model) summands(s state) (all []summand, err error) {
	varies := expr.Mentions(func(name string) bool { _, isVariable := m.index[name]; return isVariable })
	isUninfected := expr.Mentions(func(name string) bool { _, isVariable := m.index[name]; return isVariable && !m.isInfected(name) })
	for i, name := range m.infected {
		for _, e := range multipliedOut(m.rhs(name), varies) {
			_, shape := flux.Separate(e, varies)
			t := summand{formula: e, shape: shape, target: i, source: -1, contact: isUninfected(e)}
			for j, by := range m.infected {
				slope, err := m.slope(e, by, s)
				if err != nil {
					return nil, err
				}
				if t.slopes = append(t.slopes, slope); t.source < 0 && !slope.IsZero() {
					t.source, t.gain = j, m.isPositive(slope)
				}
			}
			if t.source >= 0 {
				all = append(all, t)
			}
		}
	}
	return all, nil
}

// isPositive takes a parameter whose value is 0 as slightly above it.
func (m *model) isPositive(e *expr.Expr) bool {
	nudged := map[string]float64{}
	for _, name := range expr.Symbols(e) {
		nudged[name] = cmp.Or(m.values[name], 1e-9)
	}
	return cmp.Or(expr.Float(e, m.values), expr.Float(e, nudged)) > 0
}

func (m *model) slope(e *expr.Expr, by string, s state) (*expr.Expr, error) {
	slope, err := expr.Derivative(e, by)
	if err != nil {
		return nil, limit.NotApplicable("the term %s has no derivative by %s", e.Brief(80), by)
	}
	fraction, err := m.ring.Fraction(m.ctx, s.at(slope))
	if err != nil {
		return nil, err
	}
	slope = m.ring.FractionExpr(fraction)
	return slope, m.needAutonomous(slope)
}

// maxSummands keeps a product of long sums closed.
const maxSummands = 256

// multipliedOut opens the sums that have a variable. Those of parameters, such as 1 - p, stay closed.
func multipliedOut(e *expr.Expr, varies func(*expr.Expr) bool) (summands []*expr.Expr) {
	switch {
	case !varies(e):
	case e.Kind() == expr.KindSum:
		for _, term := range e.Args() {
			summands = append(summands, multipliedOut(term, varies)...)
		}
		return summands
	case e.Kind() == expr.KindProduct:
		summands = []*expr.Expr{expr.Int(1)}
		for _, factor := range e.Args() {
			parts := multipliedOut(factor, varies)
			if len(parts)*len(summands) > maxSummands {
				parts = []*expr.Expr{factor}
			}
			var products []*expr.Expr
			for _, left := range summands {
				for _, right := range parts {
					products = append(products, expr.Mul(left, right))
				}
			}
			summands = products
		}
		return summands
	}
	return []*expr.Expr{e}
}

// transferTest returns a test for a gain that its source loses, term for term.
func (m *model) transferTest(summands []summand) func(summand) bool {
	table, totals := terms.NewTable(m.ctx, nil, nil), map[int]rat.Rat{}
	for _, t := range summands {
		for _, term := range table.Expand(t.formula) {
			totals[term.Index] = totals[term.Index].Add(term.Value)
		}
	}
	return func(t summand) bool {
		lost := slices.ContainsFunc(summands, func(other summand) bool {
			return other.target == t.source && !other.gain && table.IsZero(table.Expand(expr.Sub(other.shape, t.shape)))
		})
		return lost && t.source != t.target && !slices.ContainsFunc(table.Expand(t.formula), func(term terms.Entry) bool {
			return totals[term.Index].Sign() == term.Value.Sign()
		})
	}
}
