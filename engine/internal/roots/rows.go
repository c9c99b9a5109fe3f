package roots

import (
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
)

// tidy clears a row of the denominators that can change sign, and divides it by
// the common factors that cannot vanish.
func (r *reduction) tidy(row terms.Sum) terms.Sum {
	const mostCleared = 200 // terms; a longer row prunes worse than one with poles
	for _, p := range slices.Backward(r.table.Content(row)) {
		value := r.table.Factors()[p.Var].Value
		if p.Exp >= 0 || value == nil || r.signer.factor(int(p.Var)).Strict() != 0 {
			continue
		}
		for n := p.Exp; n < 0 && len(row)*len(value) <= mostCleared; n++ {
			row = r.table.Clear(row, int(p.Var))
		}
	}
	var common poly.Monomial
	for _, p := range r.table.Content(row) {
		exponent := p.Exp
		for _, e := range row {
			if p.Exp < 0 {
				exponent = min(0, max(exponent, int32(r.table.Term(e.Index).Exp(int(p.Var)))))
			}
		}
		if exponent < 0 || exponent > 0 && r.signer.factor(int(p.Var)).Strict() != 0 {
			common = append(common, poly.Power{Var: p.Var, Exp: exponent})
		}
	}
	r.solver.spent += int64(100 * len(row))
	return r.table.Divide(row, common)
}

// flatten puts rows over their common denominators where that cancels so much
// that it leaves one sign, a pivot or no more terms. It returns those rows.
func (r *reduction) flatten() (changed []int) {
	const mostTerms = 150
	for i, row := range r.equations {
		flat := r.flattened(row, mostTerms)
		if flat == nil {
			continue
		}
		shorter := len(flat) < len(row) || len(flat) == len(row) && len(r.pivotsOf(flat)) > len(r.pivotsOf(row))
		if shorter || !r.signer.sum(flat).Has(function.Zero) {
			r.equations[i], changed = flat, append(changed, i)
		}
	}
	return changed
}

// dropRedundant empties the equations that follow from others once all are tidied, and returns those.
func (r *reduction) dropRedundant() (dropped []int) {
	tidied := make([]terms.Sum, len(r.equations))
	for i, row := range r.equations {
		tidied[i] = r.tidy(row)
	}
	kept := r.solver.basis(tidied, indices.Below(len(tidied)))
	for i, row := range r.equations {
		if len(row) > 0 && !slices.Contains(kept, i) {
			r.equations[i], dropped = nil, append(dropped, i)
		}
	}
	return dropped
}

// flattened returns a row over its common denominator, or nil if that is no other or may be long.
func (r *reduction) flattened(row terms.Sum, mostTerms int) terms.Sum {
	size := r.expandedSize(row, mostTerms)
	// Flattening divides out common factors, so none may be able to vanish.
	if size == len(row) || size > mostTerms || r.hasFactor(row, func(f int) bool { return r.signer.factor(f).Strict() == 0 }) {
		return nil
	}
	r.solver.spent += int64(200 * size)
	if flat := r.table.Flatten([]terms.Sum{row})[0]; len(flat) > 0 {
		return flat
	}
	return terms.Sum{}
}

// expandedSize bounds the terms of a row over its common denominator, up to just over most.
func (r *reduction) expandedSize(row terms.Sum, most int) int {
	highest, lowest := map[int32]int32{}, map[int32]int32{}
	for _, e := range row {
		for _, p := range r.table.Term(e.Index) {
			highest[p.Var], lowest[p.Var] = max(highest[p.Var], p.Exp), min(lowest[p.Var], p.Exp)
		}
	}
	size := len(row)
	for _, factor := range slices.Sorted(maps.Keys(highest)) {
		if value := r.table.Factors()[factor].Value; value != nil {
			inner, n := r.expandedSize(value, most), int(highest[factor]-lowest[factor])
			for k := 0; k < n && size <= most; k++ {
				size = (size*(inner+k) + k) / (k + 1) // a power has a term for each multiset
			}
		}
	}
	return min(size, most+1)
}

// hasFactor reports whether some factor of a row, or of a bracket in it, matches.
func (r *reduction) hasFactor(row terms.Sum, matches func(factor int) bool) bool {
	return slices.ContainsFunc(row, func(e terms.Entry) bool {
		return slices.ContainsFunc(r.table.Term(e.Index), func(p poly.Power) bool {
			return matches(int(p.Var)) || r.hasFactor(r.table.Factors()[p.Var].Value, matches)
		})
	})
}
