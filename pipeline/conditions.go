package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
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
	again, err := storeConditions(ctx, ring, c)
	if err == nil && !slices.Equal(again.NotAllZero, stored.NotAllZero) {
		err = fmt.Errorf("not_all_zero and except disagree on the branch where %q vanish", stored.Zero)
	}
	return c, err
}
