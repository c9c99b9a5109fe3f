package steady

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// faces searches the faces of a problem for evidence against binomiality.
type faces struct{ *equilibrium.Problem }

// A face is what is left of the equations where some variables are zero and the
// others are not, made ready for finding zeros modulo a prime.
type face struct {
	n    int
	dead []bool // the factors that are zero
	// equations are linearly independent over Q(parameters), and span the rest.
	equations [][]summand
	brackets  [][]summand // by factor; nil for the others
	// unknowns are the powers in which the equations are linear. Column 0 stands
	// for the terms that have none, and column i+1 for unknowns[i].
	unknowns []poly.Power
	columns  map[poly.Power]int // of the unknowns
	// peeled equations have no columns, and are solved after the others.
	peeled []peeled
	joint  [][]summand // the others
}

// A summand is a number times the unknown of a column, times other factors.
type summand struct {
	number  rat.Rat
	column  int
	others  poly.Monomial
	varying poly.Monomial // of all its factors
}

// A plan says which symbols to solve for: those of earlier tiers first.
type plan struct {
	tiers [][]int
	peels bool
}

// findFace sets variables to zero until no rate constant has to be. Later
// attempts start with some at zero. It returns nil if that leads nowhere.
func (s faces) findFace(ctx context.Context, random *rand.Rand, attempt int) (*face, error) {
	mod, dead := zp.Prime31(random.IntN(64)), make([]bool, len(s.Table.Factors()))
	shuffled := func(from, to int) []int {
		list := indices.Span(from, to)
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
		return list
	}
	variables, parameters := shuffled(0, s.Variables), shuffled(s.Variables, s.Named)
	plans := []plan{
		{tiers: [][]int{parameters, variables}},
		{tiers: [][]int{parameters, variables}, peels: true},
		{tiers: [][]int{variables, parameters}},
		{tiers: [][]int{shuffled(0, s.Named)}, peels: true},
	}
	for range attempt / len(plans) {
		dead[random.IntN(s.Variables)] = true
	}
	for {
		f, err := s.newFace(ctx, dead, plans[attempt%len(plans)], mod, random)
		if f == nil || err != nil {
			return nil, err
		}
		family, err := f.newFamily(ctx, mod, random)
		if family == nil {
			return nil, err
		}
		doomed := family.doomed()
		if len(doomed) == 0 {
			return f, nil
		}
		if !kill(dead, s.Variables, doomed, random) {
			return nil, nil
		}
	}
}

// kill sets to zero each variable that is alone in a doomed summand, or else one
// of a summand with few. It reports whether it found any.
func kill(dead []bool, n int, doomed []summand, random *rand.Rand) bool {
	random.Shuffle(len(doomed), func(i, j int) { doomed[i], doomed[j] = doomed[j], doomed[i] })
	var fewest poly.Monomial
	for _, t := range doomed {
		variables, _ := t.varying.Split(n)
		variables = slices.DeleteFunc(slices.Clone(variables), func(p poly.Power) bool { return p.Exp < 0 })
		if len(variables) == 1 {
			dead[variables[0].Var] = true
		}
		if len(variables) > 0 && (fewest == nil || len(variables) < len(fewest)) {
			fewest = variables
		}
	}
	if fewest != nil {
		dead[fewest[random.IntN(len(fewest))].Var] = true
	}
	return fewest != nil
}

// newFace returns nil if a denominator is zero on the face, or no equation is left.
func (s faces) newFace(ctx context.Context, dead []bool, how plan, mod zp.Field, random *rand.Rand) (*face, error) {
	f := &face{n: s.Variables, dead: slices.Clone(dead), brackets: make([][]summand, len(dead))}
	pole := false
	alive := func(sum terms.Sum) terms.Sum {
		return slices.DeleteFunc(slices.Clone(sum), func(e terms.Entry) (vanishes bool) {
			for _, p := range s.Table.Term(e.Index) {
				vanishes, pole = vanishes || f.dead[p.Var], pole || f.dead[p.Var] && p.Exp < 0
			}
			return vanishes
		})
	}
	for v, factor := range s.Table.Factors() {
		if factor.Value != nil {
			f.brackets[v] = f.summands(s, alive(factor.Value), nil)
			f.dead[v] = f.brackets[v] == nil
		}
	}
	rows := make([]terms.Sum, len(s.Terms))
	for i, row := range s.Terms {
		rows[i] = alive(row)
	}
	if pole || slices.ContainsFunc(s.Divisors, func(d terms.Sum) bool { return len(alive(d)) == 0 }) {
		return nil, nil
	}
	var basis []terms.Sum
	for range 2 { // a sample can only lower the rank
		sampled, err := s.independent(ctx, f, rows, mod, random)
		if len(sampled) == 0 {
			return nil, err
		} else if len(sampled) > len(basis) {
			basis = sampled
		}
	}
	return f, f.arrange(ctx, s, basis, how)
}

func (f *face) arrange(ctx context.Context, s faces, rows []terms.Sum, how plan) (err error) {
	if how.peels {
		rows, err = s.separate(ctx, rows)
		if err != nil {
			return err
		}
		f.peeled = s.peel(rows, slices.Concat(how.tiers...))
	}
	f.equations, rows = make([][]summand, len(rows)), slices.Clone(rows)
	for _, p := range f.peeled {
		f.equations[p.row], rows[p.row] = f.summands(s, rows[p.row], nil), nil
	}
	linear := s.Table.LinearPowers(rows, how.tiers...)
	f.columns = make(map[poly.Power]int, len(linear))
	for i, row := range rows {
		if row != nil {
			f.equations[i] = f.summands(s, row, linear)
			f.joint = append(f.joint, f.equations[i])
		}
	}
	return nil
}

func (f *face) summands(s faces, sum terms.Sum, linear map[int]poly.Power) (list []summand) {
	for _, e := range sum {
		t := summand{number: e.Value, others: s.Table.Term(e.Index)}
		t.varying = slices.DeleteFunc(slices.Clone(t.others), func(p poly.Power) bool { return !s.Table.Factors()[p.Var].Varies })
		if unknown, ok := linear[e.Index]; ok {
			if f.columns[unknown] == 0 {
				f.unknowns = append(f.unknowns, unknown)
				f.columns[unknown] = len(f.unknowns)
			}
			t.column, t.others = f.columns[unknown], t.others.Quo(poly.Monomial{unknown})
		}
		list = append(list, t)
	}
	return list
}

// independent returns a basis of the rows at random parameter values.
func (s faces) independent(ctx context.Context, f *face, rows []terms.Sum, mod zp.Field, random *rand.Rand) (basis []terms.Sum, err error) {
	at := f.choose(mod, random)
	if at == nil {
		return nil, nil
	}
	// The values of what varies only scale the columns.
	columns, matrix := map[string]int{}, make([]sparse.Vector[uint64], len(rows))
	for i, row := range rows {
		for _, t := range f.summands(s, row, nil) {
			key := t.varying.Key()
			if _, known := columns[key]; !known {
				columns[key] = len(columns)
			}
			matrix[i] = append(matrix[i], sparse.Entry[uint64]{Index: columns[key], Value: at.value(t)})
		}
		matrix[i] = sparse.CollectMod(mod, matrix[i])
	}
	if at.pole {
		return nil, nil
	}
	chosen, err := sparse.IndependentMod(ctx, mod, matrix, len(columns))
	for _, i := range chosen {
		basis = append(basis, rows[i])
	}
	return basis, err
}
