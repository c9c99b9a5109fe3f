package identify

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// maxRestWork is about a second of F4, which the attempts at a sample may repeat.
const maxRestWork = 50_000_000

// A restSystem is the equations of a steady state modulo a prime. Its variables
// are the inverses of what must not vanish, and then the moving states.
type restSystem struct {
	field     zp.Field
	states    int
	equations []modPoly
	poles     []modPoly
}

// A modPoly is a polynomial modulo a prime.
type modPoly []modTerm

type modTerm struct {
	coefficient uint64
	monomial    poly.Monomial
}

func pack(system *f4.System, terms modPoly) {
	var packed f4.Poly
	for _, term := range terms {
		packed.Terms, packed.Coeffs = append(packed.Terms, uint32(len(system.Monomials))), append(packed.Coeffs, uint32(term.coefficient))
		system.Monomials = append(system.Monomials, indices.Map(term.monomial, func(p poly.Power) f4.Power { return f4.Power(p) }))
	}
	system.Polys = append(system.Polys, packed)
}

// solve returns a steady state in a class, with as few zeros as can be.
func (w *world) solve(ctx context.Context, s *stretch, c *class, start *state, inputs []uint64) ([]uint64, error) {
	system, err := w.restSystem(ctx, s, c, start, inputs)
	var point []uint64
	if err == nil {
		point, err = system.solve(ctx)
	}
	if errors.Is(err, limit.ErrTooLarge) {
		return nil, errHardRest
	} else if err != nil {
		return nil, err
	}
	values := slices.Clone(start.values)
	for v, i := range c.moving {
		values[i] = point[v]
	}
	return values, nil
}

func (w *world) restSystem(ctx context.Context, s *stretch, c *class, start *state, inputs []uint64) (*restSystem, error) {
	names := indices.Map(c.moving, func(i int) string { return w.states[i] })
	ring := poly.NewRing(names...)
	fractions, err := ring.Fractions(ctx, indices.Map(c.moving, func(i int) *expr.Expr { return s.rates[i] })...)
	if err != nil {
		return nil, err
	}
	var atoms []program.Ref
	moves := expr.Mentions(func(name string) bool { return slices.Contains(names, name) })
	for v := len(names); v < ring.Len(); v++ {
		if moves(ring.Atom(v)) {
			return nil, errIrrational
		}
		atoms = append(atoms, s.code.Add(ring.Atom(v))...)
	}
	m, err := w.machine(s, atoms)
	if err == nil {
		err = w.runAt(m, start, inputs, nil)
	}
	if err != nil {
		return nil, err
	}
	f, values := w.field, append(make([]uint64, len(names)), indices.Map(atoms, m.Value)...)
	specialise := func(p poly.Poly) modPoly {
		return indices.Map(p.Collect(len(names)), func(g poly.Group) modTerm {
			coefficient, _ := sample.Poly(f, g.Coef, values)
			return modTerm{coefficient: coefficient, monomial: g.Mono}
		})
	}
	system := &restSystem{field: f, states: len(names)}
	var poles []poly.Poly
	for _, fraction := range fractions {
		system.equations = append(system.equations, specialise(fraction.Num))
		if vars := fraction.Den.Vars(); len(vars) > 0 && vars[0] < len(names) && !slices.ContainsFunc(poles, fraction.Den.Equal) {
			poles = append(poles, fraction.Den)
		}
	}
	system.poles = indices.Map(poles, specialise)
	for _, law := range c.laws {
		var equation modPoly
		for _, e := range law {
			equation = append(equation, modTerm{coefficient: e.Value, monomial: poly.VarPower(slices.Index(c.moving, e.Index), 1)},
				modTerm{coefficient: f.Neg(f.Mul(e.Value, start.values[e.Index]))})
		}
		system.equations = append(system.equations, equation)
	}
	return system, nil
}

// basis returns the graded basis with some states not 0, or nil if there is no solution.
func (r *restSystem) basis(ctx context.Context, present []int) (*f4.Result, f4.Ring, error) {
	nonZero := slices.Clone(r.poles)
	for _, v := range present {
		nonZero = append(nonZero, modPoly{{coefficient: 1, monomial: poly.VarPower(v, 1)}})
	}
	times := func(p modPoly, inverse poly.Monomial) modPoly {
		return indices.Map(p, func(t modTerm) modTerm {
			shifted := indices.Map(t.monomial, func(p poly.Power) poly.Power { return poly.Power{Var: p.Var + int32(len(nonZero)), Exp: p.Exp} })
			return modTerm{coefficient: t.coefficient, monomial: inverse.Mul(shifted)}
		})
	}
	var system f4.System
	for _, equation := range r.equations {
		pack(&system, times(equation, nil))
	}
	for z, p := range nonZero {
		pack(&system, append(times(p, poly.VarPower(z, 1)), modTerm{coefficient: r.field.Neg(1)}))
	}
	ring := f4.Ring{Prime: uint32(r.field.P), Vars: len(nonZero) + r.states}
	result, err := f4.Basis(ctx, ring, system, f4.Options{MaxWork: maxRestWork})
	if err != nil || len(result.Polys) == 1 && len(result.Monomials[result.Polys[0].Terms[0]]) == 0 {
		return nil, ring, err
	}
	return result, ring, nil
}

// fullest returns the basis for a largest set of states that need not be 0.
func (r *restSystem) fullest(ctx context.Context) (best *f4.Result, ring f4.Ring, err error) {
	var all, present []int
	for v := range r.states {
		all = append(all, v)
	}
	if best, ring, err = r.basis(ctx, all); best != nil || err != nil {
		return best, ring, err
	}
	if best, ring, err = r.basis(ctx, nil); best == nil {
		return nil, ring, err
	}
	for _, v := range all {
		result, larger, err := r.basis(ctx, append(present, v))
		if err != nil {
			return nil, ring, err
		}
		if result != nil {
			best, ring, present = result, larger, append(present, v)
		}
	}
	return best, ring, nil
}

func (r *restSystem) solve(ctx context.Context) ([]uint64, error) {
	graded, ring, err := r.fullest(ctx)
	if err != nil {
		return nil, err
	} else if graded == nil {
		return nil, errNoRest
	}
	bounded := map[int32]bool{}
	for _, p := range graded.Polys {
		if lead := graded.Monomials[p.Terms[0]]; len(lead) == 1 {
			bounded[lead[0].Var] = true
		}
	}
	if len(bounded) < ring.Vars {
		return nil, errNotIsolated
	}
	ring.Order = f4.Lex(ring.Vars)
	lex, err := f4.Basis(ctx, ring, graded.System, f4.Options{MaxWork: maxRestWork})
	if err != nil {
		return nil, err
	}
	point := make([]uint64, ring.Vars)
	if found, err := r.backSubstitute(ctx, lex.System, point, ring.Vars-1); err != nil {
		return nil, err
	} else if !found {
		return nil, errNoRoot
	}
	return point[ring.Vars-r.states:], nil
}

// backSubstitute finds values for the states from variable v down, given those after it.
func (r *restSystem) backSubstitute(ctx context.Context, lex f4.System, point []uint64, v int) (bool, error) {
	if v < len(point)-r.states {
		return true, nil
	}
	f, ring := r.field, upoly.Ring{F: r.field}
	var common upoly.Poly
	for _, p := range lex.Polys {
		lead := lex.Monomials[p.Terms[0]][0]
		if int(lead.Var) != v {
			continue
		}
		line := make([]uint64, lead.Exp+1)
		for k, term := range p.Terms {
			value, degree := uint64(p.Coeffs[k]), int32(0)
			for _, power := range lex.Monomials[term] {
				if int(power.Var) == v {
					degree = power.Exp
				} else {
					value = f.Mul(value, f.Pow(point[power.Var], uint64(power.Exp)))
				}
			}
			line[degree] = f.Add(line[degree], value)
		}
		common = ring.GCD(common, upoly.Trim(line))
	}
	roots, err := ring.Roots(ctx, common)
	for _, point[v] = range roots {
		if found, err := r.backSubstitute(ctx, lex, point, v-1); found || err != nil {
			return found, err
		}
	}
	return false, err
}
