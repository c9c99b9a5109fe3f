package steady

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// Modulo a binomial ideal the monomials fall into classes of proportional
// ones, and distinct classes are linearly independent (Eisenbud and Sturmfels,
// "Binomial ideals", section 1). So the terms of any member of the ideal cancel
// class by class. A quotient by a larger ideal only merges classes, or sends
// them to zero. If the terms of a member, a probe, fail to cancel class by
// class in any such quotient, the ideal is not binomial.

const (
	// Both limits bound memory, and were not tuned. A longer row is no probe,
	// and a larger basis is tooHard.
	maxProbeTerms = 4000
	maxBasisBytes = 256 << 20
)

// An outcome is what a quotient says about binomiality.
type outcome int

const (
	tooHard outcome = iota // the quotient was not computed within the work allowed
	passed                 // the probes cancel class by class
	refuted
)

// An image is the steady-state ideal modulo a prime, at one point of parameters.
type image struct {
	field      *lazy.Field
	n          int         // the variables; reciprocals follow
	generators []lazy.Poly // with u*d - 1 for each reciprocal u
	probes     []lazy.Poly // in the variables alone
}

func newImage(ctx context.Context, r *binomial.Reduction, binomials *binomial.Rules) *image {
	im := &image{field: r.Field, n: r.Variables}
	for _, rule := range binomials.All() {
		// A variable that is replaced throughout is of no further interest.
		if rule[0].Mono.Degree() != 1 {
			im.generators = append(im.generators, append(lazy.Poly{rule[0]}, r.Rewrite(rule[1:])...))
		}
	}
	im.generators = slices.Concat(im.generators, r.Rows, r.Reciprocals())
	for _, row := range r.Rows {
		if ctx.Err() != nil {
			break // as every test will say
		}
		if probe, _, ok := r.Numerator(row, maxProbeTerms); ok {
			im.probes = append(im.probes, probe)
		}
	}
	return im
}

// test examines the quotient in which some variables are fixed. Work caps the
// Gröbner basis, unless it is zero.
func (im *image) test(ctx context.Context, fixed map[int32]uint64, work int64) (outcome, error) {
	if err := ctx.Err(); err != nil {
		return tooHard, err
	}
	s := specialiser{mod: im.field.Mod, fixed: fixed, index: map[int32]int32{}}
	var generators, terms f4.System
	for _, g := range im.generators {
		s.append(&generators, g)
	}
	for _, probe := range im.probes {
		for i := range probe {
			s.append(&terms, probe[i:i+1])
		}
	}
	ring := f4.Ring{Prime: uint32(s.mod.P), Vars: max(1, len(s.index))}
	basis, err := f4.Basis(ctx, ring, generators, f4.Options{MaxWork: work, MaxBytes: maxBasisBytes})
	if errors.Is(err, f4.ErrTooLarge) || errors.Is(err, f4.ErrOverflow) {
		return tooHard, nil
	} else if err != nil {
		return tooHard, err
	}
	forms, err := f4.NormalForms(ctx, ring, basis.System, terms)
	if err != nil {
		return tooHard, err
	}
	rest := forms.Polys
	for _, probe := range im.probes {
		if !cancelByClass(s.mod, rest[:len(probe)]) {
			return refuted, nil
		}
		rest = rest[len(probe):]
	}
	return passed, nil
}

// cancelByClass reports whether each set of proportional forms sums to zero.
func cancelByClass(mod zp.Field, forms []f4.Poly) bool {
	sums := map[string]uint64{}
	for _, form := range forms {
		if len(form.Terms) == 0 {
			continue
		}
		lead := uint64(form.Coeffs[0])
		scale := mod.Inv(lead)
		var class []byte
		for i, term := range form.Terms {
			class = binary.LittleEndian.AppendUint64(class, uint64(term)<<32|mod.Mul(scale, uint64(form.Coeffs[i])))
		}
		sums[string(class)] = mod.Add(sums[string(class)], lead)
	}
	return allZero(sums)
}

func allZero[K comparable](sums map[K]uint64) bool {
	for _, sum := range sums {
		if sum != 0 {
			return false
		}
	}
	return true
}

// A specialiser puts values in for the fixed variables, and numbers the others
// as it meets them.
type specialiser struct {
	mod   zp.Field
	fixed map[int32]uint64
	index map[int32]int32
}

func (s specialiser) append(system *f4.System, p lazy.Poly) {
	var result f4.Poly
	for _, t := range p {
		c := t.Coef.Image
		for _, v := range t.Mono {
			if value, ok := s.fixed[v.Var]; ok {
				c = s.mod.Mul(c, s.mod.Pow(value, uint64(v.Exp)))
			}
		}
		if c != 0 {
			result.Terms = append(result.Terms, uint32(len(system.Monomials)))
			result.Coeffs = append(result.Coeffs, uint32(c))
			system.Monomials = append(system.Monomials, s.rest(t.Mono))
		}
	}
	system.Polys = append(system.Polys, result)
}

func (s specialiser) rest(m poly.Monomial) (rest f4.Monomial) {
	for _, v := range m {
		if _, ok := s.fixed[v.Var]; ok {
			continue
		}
		if _, ok := s.index[v.Var]; !ok {
			s.index[v.Var] = int32(len(s.index))
		}
		rest = append(rest, f4.Power{Var: s.index[v.Var], Exp: v.Exp})
	}
	slices.SortFunc(rest, func(a, b f4.Power) int { return int(a.Var - b.Var) })
	return rest
}
