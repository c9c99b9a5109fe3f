package identify

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
)

// Global splits the identifiable quantities by how many values, complex ones
// included, give the same outputs. Inside a function, values are real.
type Global struct {
	Unique  []string
	Several []string
	// Open are those left when the time or the memory ran out, or for the Reason given.
	Open []string
	// ErrorEstimate is the chance that the sample lies on one of the hypersurfaces
	// where the system is not generic. Each holds about one in p of the points
	// modulo the prime p (Lang and Weil); that there are few is assumed.
	ErrorEstimate float64
	// Reason says why some are open although the computation ended.
	Reason string
	// InputOutputEquations counts those that went into the basis.
	InputOutputEquations int

	work effort
	// Refine builds on these, if they were used. The consequences are those of the first sample.
	elimination  *elimination
	consequences *consequences
}

const (
	assumedHypersurfaces = 10_000
	// surplus is how many derivatives of each output are taken beyond those that
	// settle the question. They lower the degree that the basis must reach.
	surplus = 3
)

const relaxedReason = "polynomial equations allow further values, but leave out ties through functions, steps or the approach to a steady state"

// Global decides which identifiable quantities have just one value. If ctx ends,
// or the error is ErrTooLarge, the result holds what was proved until then.
func (l *Local) Global(ctx context.Context, ordering Ordering) (*Global, error) {
	return l.globalWithin(ctx, ordering, maxBytes)
}

func (l *Local) globalWithin(ctx context.Context, ordering Ordering, bytes int64) (*Global, error) {
	g := &Global{ErrorEstimate: assumedHypersurfaces / float64(l.problem.fields(true)(0).P)}
	known := l.problem.newDeduction()
	d := &decision{local: l, result: g, known: known, entrants: l.entrants(ordering), bytes: bytes}
	var err error
	if ordering == Race && l.problem.rational {
		err = d.withElimination(ctx)
	} else {
		err = d.within(ctx, 0)
	}
	switch {
	case errors.Is(err, limit.ErrTooLarge):
		err = ErrTooLarge
	case errors.Is(err, errInputInFunction):
		g.Reason, err = err.Error(), nil
	}
	for _, name := range l.Identifiable {
		switch {
		case known.isUnique(l.problem.formulaOf(name)):
			g.Unique = append(g.Unique, name)
		case err == nil && g.Reason == "":
			g.Several = append(g.Several, name)
		default:
			g.Open = append(g.Open, name)
		}
	}
	return g, err
}

// targets returns the identifiable quantities, and the functions of them that the model has.
func (l *Local) targets() []*expr.Expr {
	p := l.problem
	targets := indices.Map(l.Identifiable, p.formulaOf)
	isFree := expr.Mentions(func(symbol string) bool {
		q, constant := p.index[symbol]
		return !constant || !p.constants[q].known && !slices.Contains(l.Identifiable, p.constants[q].name)
	})
	for _, leg := range l.evidence.legs {
		eachTerm(func(e *expr.Expr) {
			if formula.IsFunction(e) && !isFree(e) && !slices.ContainsFunc(targets, func(other *expr.Expr) bool { return expr.Equal(e, other) }) {
				targets = append(targets, e)
			}
		}, slices.Concat(leg.entry, leg.rates, leg.outputs)...)
	}
	return targets
}

// formulaOf returns a listed quantity in the constants.
func (p *Problem) formulaOf(name string) *expr.Expr {
	if at := slices.IndexFunc(p.derived, func(d derived) bool { return d.name == name }); at >= 0 {
		return p.derived[at].formula
	}
	if _, renamed := p.index[name+"(0)"]; renamed {
		name += "(0)"
	}
	return expr.Sym(name)
}

// truncated returns the truncated system at a sample, with enough unidentifiable
// constants fixed to leave finitely many solutions. That changes no other verdict,
// and nor does fixing those that are known to have one value.
// All samples after the first have its prime. The consequences may be nil.
func (l *Local) truncated(ctx context.Context, sample, depth int, targets []*expr.Expr, known *deduction, c *consequences) (*truncation, error) {
	w, err := l.smallWorld(ctx, sample)
	if err != nil {
		return nil, err
	}
	design := plan{orders: l.ordersAt(depth), targets: targets, consequences: c}
	if c != nil {
		design.fixed = c.fixed
	} else if design.fixed, err = l.transcendenceBasis(ctx, w); err != nil {
		return nil, err
	}
	design.fixed = known.with(design.fixed)
	return w.truncate(ctx, design)
}

// ordersAt returns how often a truncation differentiates each output.
func (l *Local) ordersAt(depth int) func(at *leg, output int) int {
	return func(at *leg, output int) int {
		same := func(other *leg) bool { return other.stretch == at.stretch && other.first == at.first }
		settling := 0
		if i := slices.IndexFunc(l.evidence.legs, same); i >= 0 {
			settling = l.evidence.legs[i].orders[output]
		}
		if depth > 1 {
			settling = depth*settling + len(l.problem.states)
		}
		return settling + surplus
	}
}

func (l *Local) smallWorld(ctx context.Context, sample int) (*world, error) {
	const firstSeed = 1 << 20 // apart from those of the local question
	fields := l.problem.fields(true)
	if sample > 0 {
		fields = l.smallField.only
	}
	w, err := l.problem.sampleWorld(ctx, fields, firstSeed+uint64(sample))
	if err == nil {
		l.smallField = oneField(w.field)
	}
	return w, err
}

// transcendenceBasis marks the known constants, and a largest set of others that
// are independent over the outputs. It prefers those that occur in many products.
func (l *Local) transcendenceBasis(ctx context.Context, w *world) ([]bool, error) {
	p := l.problem
	fixed := indices.Map(p.constants, func(c constant) bool { return c.known })
	if len(l.firm) == 0 {
		return fixed, nil
	}
	t, err := w.truncate(ctx, plan{fixed: fixed, orders: l.ordersAt(1)})
	if err != nil {
		return nil, err
	}
	products := make([]int, len(p.constants))
	for _, monomial := range t.Monomials {
		for _, power := range monomial {
			if q := t.jets[power.Var].quantity; 0 <= q && q < len(products) {
				products[q] += int(power.Exp) * (len(monomial) - 1)
			}
		}
	}
	for _, q := range l.freeConstants(l.firm, func(q int) int { return products[q] }) {
		fixed[q] = true
	}
	return fixed, nil
}

// freeConstants returns as many constants as a kernel has vectors, whose values fix
// a point on it. It prefers those of a high merit.
func (l *Local) freeConstants(kernel []sparse.Vector[uint64], merit func(q int) int) []int {
	columns := sparse.Transpose(kernel, len(l.problem.constants))
	preference := make([]int, len(columns))
	for q := range preference {
		preference[q] = q
	}
	slices.SortStableFunc(preference, func(a, b int) int { return merit(b) - merit(a) })
	chosen := sparse.NewEchelon(l.evidence.field)
	return slices.DeleteFunc(preference, func(q int) bool { return !chosen.Add(columns[q]) })
}
