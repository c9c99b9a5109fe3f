package equilibrium

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// fluxes is a change of coordinates in which a rate constant stands for the
// whole of one of its terms. It maps the constant to that term. The equations
// are linear in all these together, and so stay rational when solved for them.
type fluxes map[int]poly.Monomial

// rateConstants picks parameters that occur with one exponent, 1 or -1, in the
// right-hand sides alone and never in the same term. Rare ones come first.
func (p *Problem) rateConstants() fluxes {
	occurs := map[int][]poly.Monomial{}
	for _, t := range slices.Concat(p.Rows[:p.Balances]...) {
		for _, power := range t.Mono {
			occurs[int(power.Var)] = append(occurs[int(power.Var)], t.Mono)
		}
	}
	elsewhere := p.Uses(slices.Concat(p.Rows[p.Balances:], p.Laws))
	candidates := indices.Span(p.Variables, p.Named)
	slices.SortStableFunc(candidates, func(a, b int) int { return len(occurs[a]) - len(occurs[b]) })
	chosen := fluxes{}
	for _, v := range candidates {
		if len(occurs[v]) == 0 || elsewhere[v] > 0 {
			continue
		}
		exponent := occurs[v][0].Exp(v)
		clash := func(m poly.Monomial) bool {
			return m.Exp(v) != exponent || slices.ContainsFunc(m, func(power poly.Power) bool { return chosen[int(power.Var)] != nil })
		}
		if exponent*exponent == 1 && !slices.ContainsFunc(occurs[v], clash) {
			chosen[v] = occurs[v][0]
		}
	}
	return chosen
}

// rewrite returns rows in the new coordinates.
func (x fluxes) rewrite(rows []newton.Sum) []newton.Sum {
	out := make([]newton.Sum, len(rows))
	for i, row := range rows {
		out[i] = slices.Clone(row)
		for k, t := range row {
			for _, power := range t.Mono {
				if term := x[int(power.Var)]; term != nil {
					out[i][k].Mono = t.Mono.Quo(term).Mul(poly.VarPower(int(power.Var), 1))
				}
			}
		}
	}
	return out
}

// forward returns p in the new coordinates.
func (x fluxes) forward(p newton.Point) newton.Point {
	out := newton.Point{Signs: slices.Clone(p.Signs), Logs: slices.Clone(p.Logs)}
	for v, term := range x {
		out.Signs[v], out.Logs[v] = newton.Sign(Unit(term), p.Signs), 0
		for _, power := range term {
			out.Logs[v] += float64(power.Exp) * p.Logs[power.Var]
		}
	}
	return out
}

// back returns a point of the new coordinates in the old.
func (x fluxes) back(point []rat.Rat) []rat.Rat {
	out := slices.Clone(point)
	for v, term := range x {
		exponent := term.Exp(v)
		out[v] = point[v].Quo(term.Quo(poly.VarPower(v, exponent)).Eval(point)).Pow(exponent)
	}
	return out
}
