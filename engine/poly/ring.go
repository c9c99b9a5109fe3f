package poly

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// A Ring says what each variable stands for: a symbol, or an expression that is
// not rational, such as exp(x) or x^n, which is then a symbol of its own. A ring
// grows as it meets new ones, so it is not safe for concurrent use.
type Ring struct {
	atoms  []*expr.Expr
	byName map[string]int
	byHash map[uint64][]int // the atoms that are no symbols
}

// NewRing returns a ring whose first variables have the given distinct names.
func NewRing(names ...string) *Ring {
	r := &Ring{byName: make(map[string]int, len(names)), byHash: map[uint64][]int{}}
	for _, name := range names {
		r.Intern(expr.Sym(name))
	}
	return r
}

// Clone returns a copy of r that grows by itself.
func (r *Ring) Clone() *Ring {
	return &Ring{atoms: slices.Clone(r.atoms), byName: maps.Clone(r.byName), byHash: maps.Clone(r.byHash)}
}

// Len returns the number of variables.
func (r *Ring) Len() int { return len(r.atoms) }

// Atom returns what variable v stands for.
func (r *Ring) Atom(v int) *expr.Expr { return r.atoms[v] }

// Index returns the variable of the named symbol.
func (r *Ring) Index(name string) (v int, ok bool) {
	v, ok = r.byName[name]
	return v, ok
}

// Intern returns the variable that stands for atom, adding one if need be.
func (r *Ring) Intern(atom *expr.Expr) int {
	if atom.Kind() == expr.KindSymbol {
		if v, ok := r.byName[atom.Name()]; ok {
			return v
		}
		r.byName[atom.Name()] = len(r.atoms)
	} else {
		alike := r.byHash[atom.Hash()]
		if at := slices.IndexFunc(alike, func(v int) bool { return expr.Equal(r.atoms[v], atom) }); at >= 0 {
			return alike[at]
		}
		r.byHash[atom.Hash()] = append(slices.Clip(alike), len(r.atoms))
	}
	r.atoms = append(r.atoms, atom)
	return len(r.atoms) - 1
}

// Expr returns p as an expression.
func (r *Ring) Expr(p Poly) *expr.Expr { return r.ExprIn(p, 0) }

// ExprIn returns p as an expression in its first n variables, with the
// coefficient of each monomial gathered in front: (k1 + k2)*x - k3*y.
func (r *Ring) ExprIn(p Poly, n int) *expr.Expr {
	var terms []*expr.Expr
	if n == 0 {
		for _, t := range p.terms {
			terms = append(terms, expr.Mul(expr.Num(t.Coef), r.MonomialExpr(t.Mono)))
		}
		return expr.Add(terms...)
	}
	for _, g := range p.Collect(n) {
		sign := expr.Int(1)
		if g.Coef.Lead().Coef.Sign() < 0 && len(g.Mono) > 0 {
			sign, g.Coef = expr.Int(-1), g.Coef.Neg()
		}
		terms = append(terms, expr.Mul(sign, r.Expr(g.Coef), r.MonomialExpr(g.Mono)))
	}
	return expr.Add(terms...)
}

// MonomialExpr returns m as an expression.
func (r *Ring) MonomialExpr(m Monomial) *expr.Expr {
	factors := make([]*expr.Expr, len(m))
	for i, p := range m {
		factors[i] = expr.Pow(r.atoms[p.Var], expr.Int(int64(p.Exp)))
	}
	return expr.Mul(factors...)
}

// Format writes p as a formula.
func (r *Ring) Format(p Poly) string { return r.Expr(p).String() }

// ErrNotPolynomial is wrapped by the error for a division by what is no number.
var ErrNotPolynomial = limit.NotApplicable("not a polynomial")

// Poly expands e. Its errors name the term in the way, and wrap
// ErrNotPolynomial, ErrTooLarge or the error of ctx.
func (r *Ring) Poly(ctx context.Context, e *expr.Expr) (Poly, error) {
	var failure error
	p := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) Poly) Poly {
		if failure != nil {
			return Poly{}
		}
		p, err := r.expand(ctx, e, recur)
		if err != nil && failure == nil {
			failure = fmt.Errorf("%s: %w", e.Brief(60), err)
		}
		return p
	})(e)
	return p, failure
}

// Parse reads a formula and expands it.
func (r *Ring) Parse(ctx context.Context, text string) (Poly, error) {
	e, err := expr.Parse(text)
	if err != nil {
		return Poly{}, err
	}
	return r.Poly(ctx, e)
}

func (r *Ring) expand(ctx context.Context, e *expr.Expr, recur func(*expr.Expr) Poly) (Poly, error) {
	if base, n, ok := e.WholePower(); ok {
		p := recur(base)
		if n < 0 && (p.IsZero() || !p.IsConstant()) {
			return Poly{}, ErrNotPolynomial
		}
		if n < 0 {
			p, n = Const(p.Lead().Coef.Inv()), -n
		}
		return Raise(ctx, p, n)
	}
	if e.Kind() == expr.KindNumber {
		return Const(e.Value()), nil
	}
	if e.Kind() != expr.KindSum && e.Kind() != expr.KindProduct {
		return Var(r.Intern(e)), nil
	}
	parts := make([]Poly, len(e.Args()))
	for i, arg := range e.Args() {
		parts[i] = recur(arg)
	}
	if e.Kind() == expr.KindSum {
		return Sum(parts...), nil
	}
	return Product(ctx, parts...)
}

// The limits on a power bound its size before it is computed: its degree, the
// bits of one coefficient (128 KB) and those of all (32 MB).
const (
	maxRaisedDegree = 1_000_000
	maxRaisedBits   = 1 << 20
	maxRaisedTotal  = 1 << 28 // bits in all coefficients
)

// Raise returns p to the power n, which must not be negative. It refuses at
// once, with ErrTooLarge, a power that cannot fit.
func Raise(ctx context.Context, p Poly, n int) (Poly, error) {
	termCount, bitsPerFactor := 1.0, min(p.Len()-1, 1)
	for i, t := range p.terms {
		bitsPerFactor = max(bitsPerFactor, t.Coef.BitLen()-1)
		if i > 0 && i <= len(p.Lead().Mono)+2 { // a few terms give a fair lower estimate
			termCount *= float64(n+i) / float64(i)
		}
	}
	if vars := len(p.Vars()); vars == 1 {
		termCount = min(termCount, float64(n)*float64(p.Degree())+1)
	}
	bits := float64(n) * float64(bitsPerFactor)
	if n > 1 && (float64(n)*float64(p.Degree()) > maxRaisedDegree || bits > maxRaisedBits || termCount > maxProductTerms || termCount*bits > maxRaisedTotal) {
		return Poly{}, ErrTooLarge
	}
	if p.Len() <= 1 {
		return p.Pow(n), nil
	}
	return Product(ctx, slices.Repeat([]Poly{p}, n)...)
}
