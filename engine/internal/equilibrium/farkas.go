package equilibrium

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Rows cannot all vanish if some multiples of them add up to positive terms.
// Write the multiples as S·v. Either some v of the right signs has S·v = 0, or
// such a combination exists (Farkas's lemma), and a linear program tells which.
// More multiples see more: what terms with shared constants have in common.

// A multiple is one of a list of rows times a monomial that cannot vanish.
type multiple struct {
	row int
	by  poly.Monomial
}

func (m multiple) of(rows []newton.Sum) newton.Sum { return rows[m.row].Times(Unit(m.by)) }

// fluxMultiples scales each balance so that one flux is one term.
func (p *Problem) fluxMultiples() []multiple {
	if p.fluxScales == nil {
		p.fluxScales = p.scales(p.Rows[:p.Balances], 0)
	}
	multiples := make([]multiple, p.Balances)
	for i, scale := range p.fluxScales {
		multiples[i] = multiple{row: i, by: scale}
	}
	return multiples
}

// farkas looks for a combination of the multiples in which no term is
// negative, and one is positive. It returns the multiplier of each row, or nil. The work is that of
// an lp.Problem.
func (p *Problem) farkas(ctx context.Context, rows []newton.Sum, multiples []multiple, work int) ([]newton.Sum, error) {
	sums := make([]newton.Sum, len(multiples))
	for k, m := range multiples {
		sums[k] = m.of(rows)
	}
	// The unknown of a term is its magnitude less 1, or its magnitude if it may
	// vanish, or its value if its sign is unknown.
	s, v := Stoichiometry(sums)
	program := lp.Problem{Variables: len(v), Free: make([]bool, len(v)), Work: work}
	signs, least := make([]rat.Rat, len(v)), make([]rat.Rat, len(v))
	for j, m := range v {
		possible := p.TermRange(Unit(m))
		signs[j], least[j] = rat.Int(int64((possible &^ function.Zero).Strict())), rat.Int(int64(possible.Strict()))
		program.Free[j] = signs[j].IsZero()
	}
	for _, row := range s {
		bound := lp.Dot(row, least).Neg()
		for k, e := range row {
			if !program.Free[e.Index] {
				row[k].Value = e.Value.Mul(signs[e.Index])
			}
		}
		program.Constraints = append(program.Constraints, lp.Constraint{Row: row, Bound: bound})
	}
	solution, err := lp.Solve(ctx, program)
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
// best matches first, for as long as the terms of all stay within mostTerms.
func (p *Problem) widen(ctx context.Context, rows []newton.Sum, multiples []multiple, mostTerms int) []multiple {
	var sums []newton.Sum
	have := make([]map[string]bool, len(rows))
	for i := range rows {
		have[i] = map[string]bool{}
	}
	for _, m := range multiples {
		sums = append(sums, m.of(rows))
		have[m.row][m.by.Key()] = true
		mostTerms -= len(rows[m.row])
	}
	_, known := Stoichiometry(sums)
	type candidate struct {
		multiple
		matches int
	}
	var candidates []*candidate
	for i, row := range rows {
		if len(row) > mostTerms || ctx.Err() != nil {
			continue
		}
		byRatio := map[string]*candidate{}
		for _, t := range row {
			for _, m := range known {
				ratio := m.Quo(t.Mono)
				key := ratio.Key()
				c := byRatio[key]
				if c == nil {
					c = &candidate{multiple: multiple{row: i, by: ratio}}
					byRatio[key] = c
				}
				c.matches++
				if c.matches == 2 && !have[i][key] && !p.MayVanish(ratio) {
					candidates = append(candidates, c)
				}
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b *candidate) int {
		return b.matches*len(rows[a.row]) - a.matches*len(rows[b.row])
	})
	for _, c := range candidates {
		mostTerms -= len(rows[c.row])
		if mostTerms < 0 {
			break
		}
		multiples = append(multiples, c.multiple)
	}
	return multiples
}

// The wider search solves refuteRounds linear programs, the last with up to
// refuteTerms terms, and gives up at one that takes more than refuteWork. Failing
// on a model of six variables took 0.8 s of processor time.
const (
	refuteRounds = 3
	refuteTerms  = 1500
	refuteWork   = 1_500_000
)

// refute is farkas on ever more multiples of the rows and some extra ones, which
// come last among the multipliers.
func (p *Problem) refute(ctx context.Context, extra ...newton.Sum) ([]newton.Sum, error) {
	rows, multiples := slices.Concat(p.Rows, extra), p.fluxMultiples()
	for i := p.Balances; i < len(rows); i++ {
		multiples = append(multiples, multiple{row: i})
	}
	for round := range refuteRounds {
		wider := p.widen(ctx, rows, multiples, refuteTerms*(round+1)/refuteRounds)
		if len(wider) == len(multiples) && round > 0 {
			continue
		}
		multiples = wider
		multipliers, err := p.farkas(ctx, rows, multiples, refuteWork)
		if errors.Is(err, lp.ErrTooMuchWork) {
			break
		}
		if multipliers != nil || err != nil {
			return multipliers, err
		}
	}
	return nil, ctx.Err()
}

// NeverZero reports whether s is proved to be zero at no steady state.
func (p *Problem) NeverZero(ctx context.Context, s newton.Sum) (bool, error) {
	multipliers, err := p.refute(ctx, s)
	return multipliers != nil, err
}
