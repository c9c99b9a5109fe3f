package complete

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A multiple is one of a list of rows times a monomial that cannot vanish.
type multiple struct {
	row int
	by  poly.Monomial
}

func (m multiple) of(rows []newton.Sum) newton.Sum {
	return rows[m.row].Times(poly.Term{Coef: rat.Int(1), Mono: m.by})
}

// fluxMultiples scales each right-hand side so that one flux is one term.
func (f *form) fluxMultiples() []multiple {
	if f.fluxScales == nil {
		f.fluxScales = f.scales(f.rows[:f.variables], 0)
	}
	multiples := make([]multiple, f.variables)
	for i, scale := range f.fluxScales {
		multiples[i] = multiple{i, scale}
	}
	return multiples
}

func (f *form) fluxRows() []newton.Sum {
	rows := make([]newton.Sum, f.variables)
	for i, m := range f.fluxMultiples() {
		rows[i] = m.of(f.rows)
	}
	return rows
}

// farkas looks for a combination of the multiples in which every term is
// positive, so that the rows cannot all vanish. It returns the multiplier of
// each row, or nil. The work is that of an lp.Problem.
func (f *form) farkas(ctx context.Context, rows []newton.Sum, multiples []multiple, work int) ([]newton.Sum, error) {
	sums := make([]newton.Sum, len(multiples))
	for k, m := range multiples {
		sums[k] = m.of(rows)
	}
	// The unknown of a term is its magnitude less 1, or its value if its sign is unknown.
	s, v := stoichiometry(sums)
	p := lp.Problem{Variables: len(v), Free: make([]bool, len(v)), Work: work}
	signs := make([]rat.Rat, len(v))
	for j, m := range v {
		signs[j] = rat.Int(int64(f.termSign(poly.Term{Coef: rat.Int(1), Mono: m})))
		p.Free[j] = signs[j].IsZero()
	}
	for _, row := range s {
		bound := lp.Dot(row, signs).Neg()
		for k, e := range row {
			if !p.Free[e.Index] {
				row[k].Value = e.Value.Mul(signs[e.Index])
			}
		}
		p.Constraints = append(p.Constraints, lp.Constraint{Row: row, Bound: bound})
	}
	solution, err := lp.Solve(ctx, p)
	if err != nil || solution.Feasible {
		return nil, err
	}
	var unit rat.Rat
	for _, y := range solution.Farkas {
		unit = rat.GCD(unit, y)
	}
	multipliers := make([]newton.Sum, len(rows))
	for k, y := range solution.Farkas {
		if m := multiples[k]; !y.IsZero() {
			multipliers[m.row] = append(multipliers[m.row], poly.Term{Coef: y.Quo(unit), Mono: m.by})
		}
	}
	return multipliers, nil
}

// widen adds to multiples those that have two or more terms among theirs, the
// best matches first, for as long as the terms of all stay within limit. A
// linear program on these sees what terms with shared constants have in common.
func (f *form) widen(ctx context.Context, rows []newton.Sum, multiples []multiple, limit int) []multiple {
	var sums []newton.Sum
	have := map[int]map[string]bool{}
	for i := range rows {
		have[i] = map[string]bool{}
	}
	for _, m := range multiples {
		sums, have[m.row][m.by.Key()] = append(sums, m.of(rows)), true
		limit -= len(rows[m.row])
	}
	_, known := stoichiometry(sums)
	type candidate struct {
		multiple
		matches int
	}
	var candidates []*candidate
	for i, row := range rows {
		if len(row) > limit || ctx.Err() != nil {
			continue
		}
		byRatio := map[string]*candidate{}
		for _, t := range row {
			for _, m := range known {
				ratio := m.Quo(t.Mono)
				key := ratio.Key()
				if c := byRatio[key]; c == nil {
					byRatio[key] = &candidate{multiple{i, ratio}, 1}
				} else if c.matches++; c.matches == 2 && !have[i][key] && !f.mayVanish(ratio) {
					candidates = append(candidates, c)
				}
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b *candidate) int {
		return b.matches*len(rows[a.row]) - a.matches*len(rows[b.row])
	})
	for _, c := range candidates {
		if limit -= len(rows[c.row]); limit < 0 {
			break
		}
		multiples = append(multiples, c.multiple)
	}
	return multiples
}

func (f *form) mayVanish(m poly.Monomial) bool {
	return slices.ContainsFunc(m, func(p poly.Power) bool { return f.symbols[p.Var].mayVanish })
}

// refute is farkas on ever more multiples of the form's rows and some extra
// ones, which come last among the multipliers.
func (f *form) refute(ctx context.Context, extra ...newton.Sum) ([]newton.Sum, error) {
	const rounds, mostTerms, work = 3, 1500, 1_500_000
	rows, multiples := slices.Concat(f.rows, extra), f.fluxMultiples()
	for i := f.variables; i < len(rows); i++ {
		multiples = append(multiples, multiple{row: i})
	}
	for round := range rounds {
		wider := f.widen(ctx, rows, multiples, mostTerms*(round+1)/rounds)
		if len(wider) == len(multiples) && round > 0 {
			continue
		}
		multiples = wider
		if multipliers, err := f.farkas(ctx, rows, multiples, work); errors.Is(err, lp.ErrTooMuchWork) {
			break
		} else if multipliers != nil || err != nil {
			return multipliers, err
		}
	}
	return nil, ctx.Err()
}

// combination returns the sum of the rows times their multipliers.
func combination(rows, multipliers []newton.Sum) newton.Sum {
	var all []poly.Term
	for i, multiplier := range multipliers {
		for _, t := range multiplier {
			all = append(all, rows[i].Times(t)...)
		}
	}
	return newton.Collect(all)
}
