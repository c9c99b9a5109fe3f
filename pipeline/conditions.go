package pipeline

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Conditions say which parameter values make up a branch: those in the domain
// where all of Zero vanish and, unless it is empty, not all of NotAllZero do.
type Conditions struct {
	Zero       []string `json:"zero"`
	NotAllZero []string `json:"not_all_zero"`
	// Except says what NotAllZero does, for readers: the branch leaves out the
	// values at which all formulas of any one list vanish.
	Except [][]string `json:"except,omitempty"`
	// Doubtful says that the branch may have no point in the domain.
	Doubtful bool `json:"doubtful,omitempty"`
}

// caseDomain returns the domain of the options, for the variables of System.Ring.
func (p *pass) caseDomain() cases.Domain {
	domain := domainOf(p.System, p.Options.Domain)
	domain.Solver = p.solver()
	return domain
}

func domainOf(s *ode.System, d Domain) cases.Domain {
	if d == Complex {
		return cases.Domain{}
	}
	return cases.Domain{Real: true, Signs: append(make([]int, len(s.Variables)), s.Signs()...)}
}

// storeConditions writes conditions with the names of a ring.
func storeConditions(ctx context.Context, ring *poly.Ring, c cases.Conditions) (Conditions, error) {
	format := func(polys ...poly.Poly) []string {
		texts := make([]string, len(polys))
		for i, p := range polys {
			texts[i] = ring.Format(p)
		}
		return texts
	}
	stored := Conditions{Zero: format(c.Zero...), NotAllZero: []string{}, Doubtful: c.Doubtful}
	for _, p := range c.NonZero {
		stored.Except = append(stored.Except, format(p))
	}
	for _, clause := range c.NotAllZero {
		stored.Except = append(stored.Except, format(clause...))
	}
	products := c.Products()
	for _, factors := range products {
		texts := format(factors...)
		for i, factor := range factors {
			if factor.Len() > 1 && len(factors) > 1 {
				texts[i] = "(" + texts[i] + ")"
			}
		}
		stored.NotAllZero = append(stored.NotAllZero, strings.Join(texts, "*"))
	}
	return stored, ctx.Err()
}

// readConditions undoes storeConditions, and checks that the two forms of the inequations agree.
func (a *audit) readConditions(ctx context.Context, ring *poly.Ring, stored Conditions) (cases.Conditions, error) {
	c := cases.Conditions{Doubtful: stored.Doubtful}
	for i, texts := range append([][]string{stored.Zero}, stored.Except...) {
		polys := make([]poly.Poly, len(texts))
		for j, text := range texts {
			e, err := a.parse(text)
			if err == nil {
				polys[j], err = ring.Poly(ctx, e)
			}
			if err != nil {
				return c, err
			}
			if vars := polys[j].Vars(); len(vars) > 0 && vars[0] < len(a.System.Variables) {
				return c, fmt.Errorf("the condition on %s has a variable", e.Brief(80))
			}
		}
		switch {
		case i == 0:
			c.Zero = polys
		case len(polys) == 1:
			c.NonZero = append(c.NonZero, polys[0])
		default:
			c.NotAllZero = append(c.NotAllZero, polys)
		}
	}
	return c, a.compareProducts(ctx, ring, c, stored)
}

// compareProducts compares values at one point, as the text of a product depends
// on the order in which the ring has met functions of the parameters.
func (a *audit) compareProducts(ctx context.Context, ring *poly.Ring, c cases.Conditions, stored Conditions) error {
	var point []rat.Rat
	source := rand.New(rand.NewPCG(1, 1))
	values := func(products [][]poly.Poly) []rat.Rat {
		for len(point) < ring.Len() {
			point = append(point, rat.Int(source.Int64N(1<<30)))
		}
		all := slices.Repeat([]rat.Rat{rat.Int(1)}, len(products))
		for i, factors := range products {
			for _, p := range factors {
				all[i] = all[i].Mul(p.Eval(point))
			}
		}
		return slices.SortedFunc(slices.Values(all), rat.Rat.Cmp)
	}
	products := make([][]poly.Poly, len(stored.NotAllZero))
	for i, text := range stored.NotAllZero {
		e, err := a.parse(text)
		if err != nil {
			return err
		}
		number, factors := e.Factors()
		products[i] = []poly.Poly{poly.Const(number)}
		for _, factor := range factors {
			p, err := ring.Poly(ctx, factor)
			if err != nil {
				return err
			}
			products[i] = append(products[i], p)
		}
	}
	if !slices.EqualFunc(values(products), values(c.Products()), rat.Rat.Equal) {
		return fmt.Errorf("not_all_zero and except disagree on the branch where %q vanish", stored.Zero)
	}
	return nil
}
