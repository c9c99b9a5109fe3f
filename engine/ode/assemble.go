package ode

import (
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Assemble returns s with the right-hand side of each variable that has a
// Conversion worked out from the reactions and the change of its Size. In every
// formula it replaces rateOf(e) by the rate of change of e, where e has one.
func (s *System) Assemble() (*System, error) {
	c := *s
	c.Variables = slices.Clone(s.Variables)
	changing := map[string]bool{s.Time: true}
	for _, v := range s.Variables {
		changing[v.Name] = true
	}
	changes := expr.Mentions(func(name string) bool { return changing[name] })
	var sizes []*expr.Expr // that change
	diluted := map[*expr.Expr][]*Variable{}
	for i, terms := range s.production() {
		v := &c.Variables[i]
		if v.Conversion == nil {
			continue
		}
		v.RHS = expr.Add(terms...)
		if v.Size != nil && changes(v.Size) {
			if diluted[v.Size] == nil {
				sizes = append(sizes, v.Size)
			}
			diluted[v.Size] = append(diluted[v.Size], v)
		}
	}
	for _, size := range sizes {
		dilute(size, diluted[size])
	}
	return c.withoutRateOf()
}

// production returns, for each variable that has a Conversion, the terms of its
// rate of change: one for each reaction that changes it.
func (s *System) production() [][]*expr.Expr {
	index, scales := make(map[string]int, len(s.Variables)), make([]*expr.Expr, len(s.Variables))
	for i, v := range s.Variables {
		if scales[i] = v.Conversion; v.Conversion == nil {
			continue
		}
		if index[v.Name] = i; v.Size != nil {
			scales[i] = expr.Div(v.Conversion, v.Size)
		}
	}
	terms, net := make([][]*expr.Expr, len(s.Variables)), make([]*expr.Expr, len(s.Variables))
	var involved []int
	count := func(species string, n *expr.Expr) {
		if i, ok := index[species]; ok && net[i] == nil {
			net[i], involved = n, append(involved, i)
		} else if ok {
			net[i] = expr.Add(net[i], n)
		}
	}
	for _, r := range s.Reactions {
		for _, p := range r.Reactants {
			count(p.Species, expr.Neg(p.Stoichiometry))
		}
		for _, p := range r.Products {
			count(p.Species, p.Stoichiometry)
		}
		for _, i := range involved {
			term := r.Rate
			if !net[i].IsOne() || !scales[i].IsOne() {
				term = expr.Mul(net[i], r.Rate, scales[i])
			}
			terms[i], net[i] = append(terms[i], term), nil
		}
		involved = involved[:0]
	}
	return terms
}

// dilute subtracts x*V'/V from the right-hand side f of each concentration x in
// a compartment of size V. If V depends on those x, then V' stands on both
// sides of V' = rest + sum of dV/dx*(f - x*V'/V), which is solved for it.
func dilute(size *expr.Expr, contents []*Variable) {
	rates, own := map[string]*expr.Expr{}, map[string]*expr.Expr{}
	for _, name := range expr.Symbols(size) {
		rates[name] = expr.Call(rateOf, expr.Sym(name))
	}
	for _, v := range contents {
		if rates[v.Name] != nil {
			rates[v.Name], own[v.Name] = v.RHS, expr.Sym(v.Name)
		}
	}
	growth := expr.Div(expr.Call(rateOf, size), size)
	if len(own) > 0 {
		pace, err := expr.Along(size, rates)
		feedback, _ := expr.Along(size, own)
		if err == nil && feedback != nil {
			growth = expr.Div(pace, expr.Add(size, feedback))
		}
	}
	for _, v := range contents {
		v.RHS = expr.Sub(v.RHS, expr.Mul(growth, expr.Sym(v.Name)))
	}
}

const rateOf = "rateOf"

func isRateOf(e *expr.Expr) bool {
	return e.Kind() == expr.KindCall && e.Name() == rateOf && len(e.Args()) == 1
}

func (s *System) withoutRateOf() (*System, error) {
	found, find := false, finder(isRateOf)
	s.eachFormula(func(e *expr.Expr) { found = found || find(e) != nil })
	if !found {
		return s, nil
	}
	written := map[string]*expr.Expr{}
	for _, v := range s.Variables {
		written[v.Name] = v.RHS
	}
	rates, begun := map[string]*expr.Expr{s.Time: expr.Int(1)}, map[string]bool{}
	var err error
	var resolve func(*expr.Expr) *expr.Expr
	depth, differentiated := 0, 0
	resolve = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if !isRateOf(e) || err != nil {
			return e
		}
		if size := e.Size(); size > 20 { // small ones recur with each species of a compartment
			differentiated += size
		}
		if differentiated > maxDifferentiated || e.Depth() > maxDepth {
			err = fmt.Errorf("the formulas whose rates of change are needed pass the limit of %d parts or %d levels", maxDifferentiated, maxDepth)
			return e
		}
		for _, name := range expr.Symbols(e) {
			switch {
			case err != nil || written[name] == nil || rates[name] != nil:
			case depth > maxChainDepth:
				err = fmt.Errorf("rates of change are nested deeper than the limit of %d", maxChainDepth)
			case begun[name]:
				err = fmt.Errorf("the rules form a cycle: the rate of change of %s depends on itself", name)
			default:
				begun[name], depth = true, depth+written[name].Depth()
				rates[name] = resolve(written[name])
				depth -= written[name].Depth()
			}
		}
		if rate, jumps := expr.Along(e.Args()[0], rates); jumps == nil {
			return rate
		}
		return e
	})
	c := s.rewritten(resolve)
	return c, err
}
