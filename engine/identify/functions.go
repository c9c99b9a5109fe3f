package identify

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Functions are what is identifiable where the unknowns themselves are not.
type Functions struct {
	// List has independent functions of the unknowns, the simplest first.
	List []Function
	// Complete says that every identifiable function is an algebraic function of these.
	Complete bool

	local     *Local
	thorough  bool
	global    *Global      // as Refine was given it
	orderings [][]int      // weights, the last to succeed first
	formulas  []*expr.Expr // those of List, in the constants' symbols
}

// A Function has finitely many values that fit the outputs. In it, a variable's
// name stands for its initial value.
type Function struct {
	Expr *expr.Expr
	// Unique says that it is proved to have just one.
	Unique bool
}

// A span collects functions that are identifiable and independent.
type span struct {
	local    *Local
	rows     *sparse.Echelon
	formulas []*expr.Expr
}

func (l *Local) newSpan() *span {
	s := &span{local: l, rows: sparse.NewEchelon(l.evidence.field)}
	for q, unit := range l.evidence.units() {
		if l.problem.constants[q].known {
			s.rows.Add(sparse.FromDenseMod(unit))
		}
	}
	return s
}

func (s *span) isComplete() bool {
	return s.rows.Rank() == len(s.local.problem.constants)-len(s.local.kernel)
}

// offer takes those candidates, the simplest first, that are constant along the
// kernel and independent of the rest. So no candidate has to be trusted.
func (s *span) offer(candidates []*expr.Expr) {
	slices.SortStableFunc(candidates, s.local.problem.compareFormulas)
	for _, e := range candidates {
		if s.isComplete() {
			return
		}
		_, gradients, err := s.local.evidence.differentiate(e)
		if err == nil && len(s.local.changes(gradients[0], s.local.kernel)) == 0 && s.rows.Add(sparse.FromDenseMod(gradients[0])) {
			s.formulas = append(s.formulas, e)
		}
	}
}

// compareFormulas puts short formulas first, and of those the ones with few initial values.
func (p *Problem) compareFormulas(a, b *expr.Expr) int {
	length := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) int) (sum int) {
		if base, n, whole := e.WholePower(); whole {
			return recur(base) + max(n, -n) - 1
		}
		if e.Kind() == expr.KindSymbol && p.constants[p.index[e.Name()]].initial {
			sum++
		}
		if e.Kind() == expr.KindSymbol {
			sum += 4
		}
		for _, arg := range e.Args() {
			sum = min(sum+recur(arg), 1<<20)
		}
		return sum
	})
	return cmp.Compare(length(a), length(b))
}

// Functions finds short identifiable functions. Unless it is thorough, it spends a
// fraction of a second. None is marked as unique before Refine. If ctx ends, it
// returns what it has.
func (l *Local) Functions(ctx context.Context, thorough bool) (*Functions, error) {
	s, p := l.newSpan(), l.problem
	s.offer(indices.Map(p.constantSymbols(), expr.Sym))
	err := l.newAnsatz(thorough).search(ctx, s)
	if err == nil && !s.isComplete() {
		s.offer(l.ownTerms())
	}
	if err == nil && !s.isComplete() && thorough {
		err = l.offerDerivatives(ctx, s)
	}
	f := &Functions{local: l, thorough: thorough, orderings: l.entrants(Race)}
	f.adopt(s, 0)
	return f, err
}

// adopt lists the functions of a span, of which the first are unique.
func (f *Functions) adopt(s *span, unique int) {
	f.Complete, f.formulas, f.List = s.isComplete() && len(f.local.kernel) == len(f.local.firm), s.formulas, nil
	for i, e := range s.formulas {
		f.List = append(f.List, Function{Expr: f.local.problem.named(e), Unique: i < unique})
	}
}

// ownTerms returns the constant parts of the model's sums and products.
func (l *Local) ownTerms() (terms []*expr.Expr) {
	const longest = 60
	moves := expr.Mentions(func(name string) bool { _, constant := l.problem.index[name]; return !constant })
	seen := map[uint64]bool{}
	for _, at := range l.evidence.legs {
		eachTerm(func(e *expr.Expr) {
			if e.Kind() == expr.KindSum || e.Kind() == expr.KindProduct {
				e = e.WithArgs(slices.DeleteFunc(slices.Clone(e.Args()), moves))
			}
			_, factors := e.Factors()
			if e = expr.Mul(factors...); !moves(e) && e.Size() <= longest && !seen[e.Hash()] {
				seen[e.Hash()], terms = true, append(terms, e)
			}
		}, slices.Concat(at.entry, at.rates, at.outputs)...)
	}
	return terms
}

// offerDerivatives offers the outputs' derivatives at the start, which are long, but generate all.
func (l *Local) offerDerivatives(ctx context.Context, s *span) error {
	const longest = 1500
	p, tidy := l.problem, formula.Tidier(ctx, poly.NewRing())
	moves := expr.Mentions(func(name string) bool { _, constant := p.index[name]; return !constant })
	var candidates []*expr.Expr
	for _, at := range l.evidence.legs {
		rates, starts := map[string]*expr.Expr{}, map[string]*expr.Expr{}
		for i, name := range p.states {
			rates[name], starts[name] = at.rates[i], at.from.formulas[i]
		}
		for j, e := range at.outputs {
			for order := 0; order < at.orders[j] && e != nil && e.Size() <= 20*longest && ctx.Err() == nil; order++ {
				if first := tidy(expr.Substitute(e, starts)); !moves(first) && first.Size() <= longest {
					candidates = append(candidates, first)
				}
				e, _ = expr.Along(e, rates)
			}
		}
	}
	s.offer(candidates)
	return ctx.Err()
}

// Check reports whether formulas in the unknowns are all identifiable, how many of them
// are independent, and how many independent ones there are in all.
func (l *Local) Check(formulas []*expr.Expr) (identifiable bool, independent, most int) {
	p, s := l.problem, l.newSpan()
	known, symbols := s.rows.Rank(), map[string]*expr.Expr{}
	for _, name := range p.listing {
		symbols[name] = p.formulaOf(name)
	}
	_, gradients, err := l.evidence.differentiate(indices.Map(formulas, expr.Substituter(symbols))...)
	identifiable = err == nil
	for _, gradient := range gradients {
		identifiable = identifiable && len(l.changes(gradient, l.kernel)) == 0
		s.rows.Add(sparse.FromDenseMod(gradient))
	}
	return identifiable, s.rows.Rank() - known, len(p.constants) - len(l.kernel) - known
}
