package binomial

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

const (
	// Both limits bound the work alone: a row that passes one stays a row, and
	// is left to the Gröbner basis. They were not tuned.

	// maxHarvestTerms caps the numerator of a row that is tried as a binomial.
	maxHarvestTerms = 256
	// maxEliminationWork caps the terms that one interreduction writes.
	maxEliminationWork = 5_000_000
)

// A Rewriter holds binomials, and reduces terms by them.
type Rewriter interface {
	// add takes in a reduced polynomial of one or two terms. It returns
	// polynomials that it no longer holds, to be reduced afresh.
	add(binomial lazy.Poly) (released []lazy.Poly)
	// rewrite returns an equal term that no binomial reduces, with a zero
	// coefficient if it vanishes.
	rewrite(t lazy.Term) lazy.Term
	// finish does what add has put off.
	finish()
}

// A Reduction moves the equations into a rewriter as they become
// binomials, by linear algebra on their coefficients and by rewriting with the
// binomials found so far (Conradi and Kahle, "Detecting binomiality"). The
// rewriter and the remaining rows always generate the ideal that the equations
// did, wherever no denominator vanishes.
type Reduction struct {
	Equations // its rows are those that remain
	binomials Rewriter
	units     poly.Monomial // the product of the variables that a denominator keeps from zero
	work      int
}

// Interreduce moves what it can of eq into binomials. It does not change eq.
func Interreduce(ctx context.Context, eq *Equations, binomials Rewriter) (*Reduction, error) {
	r := &Reduction{Equations: *eq, binomials: binomials}
	r.Denominators = slices.Clone(eq.Denominators)
	for eliminated := false; ctx.Err() == nil; {
		switch {
		case r.harvest(ctx):
			eliminated = false
		case eliminated || len(r.Rows) < 2 || r.work > maxEliminationWork:
			binomials.finish()
			return r, ctx.Err()
		default:
			r.eliminate(ctx)
			eliminated = true
		}
	}
	return nil, ctx.Err()
}

// harvest reduces every row, and reports whether that gave a new binomial.
func (r *Reduction) harvest(ctx context.Context) (found bool) {
	queue := append(r.reduceDenominators(), r.Rows...)
	r.Rows = nil
	for i := 0; i < len(queue) && ctx.Err() == nil; i++ {
		row := r.reduce(queue[i])
		numerator, _, ok := r.Numerator(row, maxHarvestTerms)
		if ok {
			numerator = r.reduce(numerator)
		}
		switch {
		case !ok || len(numerator) > 2:
			r.Rows = append(r.Rows, row)
		case len(numerator) > 0:
			queue = append(queue, r.binomials.add(numerator)...)
			found = true
		}
	}
	return found
}

// reduceDenominators rewrites the denominators. If one vanishes there is no
// steady state, and it returns the row 1.
func (r *Reduction) reduceDenominators() []lazy.Poly {
	for j, d := range r.Denominators {
		reduced := r.Rewrite(d)
		if len(reduced) == 0 {
			return []lazy.Poly{r.monomial(nil)}
		}
		r.Denominators[j] = reduced
		for _, v := range reduced.Content() {
			r.units = r.units.LCM(poly.VarPower(int(v.Var), 1))
		}
	}
	return nil
}

// reduce rewrites p, and divides it by the factors that cannot vanish.
func (r *Reduction) reduce(p lazy.Poly) lazy.Poly {
	p = r.Rewrite(p)
	if len(p) == 0 || len(r.Denominators) == 0 {
		return p
	}
	factor := slices.DeleteFunc(slices.Clone(p.Content()), func(v poly.Power) bool {
		return int(v.Var) < r.Variables && r.units.Exp(int(v.Var)) == 0
	})
	// A rewriter that allows negative exponents may undo the division.
	return r.Rewrite(p.Over(factor))
}

// Rewrite reduces each term of p by the binomials.
func (r *Reduction) Rewrite(p lazy.Poly) lazy.Poly {
	var terms []lazy.Term // nil while nothing has changed
	for i, t := range p {
		s := r.binomials.rewrite(r.withoutConstantDenominators(t))
		if terms == nil && (s.Coef.IsZero() || !s.Mono.Equal(t.Mono)) {
			terms = append(make([]lazy.Term, 0, len(p)), p[:i]...)
		}
		if terms != nil && !s.Coef.IsZero() {
			terms = append(terms, s)
		}
	}
	if terms == nil {
		return p
	}
	return r.Field.Collect(terms)
}

func (r *Reduction) withoutConstantDenominators(t lazy.Term) lazy.Term {
	_, reciprocals := t.Mono.Split(r.Variables)
	for _, u := range reciprocals {
		if d := r.Denominators[int(u.Var)-r.Variables]; IsConstant(d) {
			t = lazy.Term{Coef: r.Field.Mul(t.Coef, r.Field.Pow(d[0].Coef, -int(u.Exp))), Mono: t.Mono.Quo(poly.Monomial{u})}
		}
	}
	return t
}

// eliminate brings the rows to a reduced echelon form, short rows and rare
// monomials first. Whatever the pivots, that form consists of binomials if the
// rows span a space that has a basis of binomials.
func (r *Reduction) eliminate(ctx context.Context) {
	rows, uses := r.Rows, map[string]int{}
	for _, row := range rows {
		for _, t := range row {
			uses[t.Mono.Key()]++
		}
	}
	for done := 0; done < len(rows) && r.work <= maxEliminationWork && ctx.Err() == nil; done++ {
		for i := done + 1; i < len(rows); i++ {
			if len(rows[i]) < len(rows[done]) {
				rows[i], rows[done] = rows[done], rows[i]
			}
		}
		pivot := rows[done]
		if len(pivot) == 0 {
			continue
		}
		j := rarest(pivot, uses)
		for i, row := range rows {
			if at, ok := row.Find(pivot[j].Mono); ok && i != done {
				rows[i] = r.Field.Cancel(row, at, pivot, j)
				r.work += len(row) + len(pivot)
			}
		}
	}
}

func rarest(p lazy.Poly, uses map[string]int) (best int) {
	least := uses[p[0].Mono.Key()]
	for j, t := range p {
		if n := uses[t.Mono.Key()]; n < least {
			best, least = j, n
		}
	}
	return best
}
