package steady

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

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
}

// A summand is a number times the unknown of a column, times other factors.
type summand struct {
	number  rat.Rat
	column  int
	others  poly.Monomial
	varying poly.Monomial // of all its factors
}

// findFace sets variables to zero until no rate constant has to be. Later
// attempts start with some at zero. It returns nil if that leads nowhere.
func (s *termSystem) findFace(ctx context.Context, random *rand.Rand, attempt int) (*face, error) {
	mod, dead := zp.Prime31(random.IntN(64)), make([]bool, len(s.Factors()))
	shuffled := func(from, to int) []int {
		list := span(from, to)
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
		return list
	}
	variables, parameters := shuffled(0, s.n), shuffled(s.n, s.named)
	tiers := [][][]int{{parameters, variables}, {variables, parameters}, {shuffled(0, s.named)}}[attempt%3]
	for range attempt / 3 {
		dead[random.IntN(s.n)] = true
	}
	for {
		f, err := s.newFace(ctx, dead, tiers, mod, random)
		if f == nil {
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
		random.Shuffle(len(doomed), func(i, j int) { doomed[i], doomed[j] = doomed[j], doomed[i] })
		var choice poly.Monomial
		for _, t := range doomed {
			variables, _ := t.varying.Split(s.n)
			variables = slices.DeleteFunc(slices.Clone(variables), func(p poly.Power) bool { return p.Exp < 0 })
			if len(variables) > 0 && (choice == nil || len(variables) < len(choice)) {
				choice = variables
			}
		}
		if choice == nil {
			return nil, nil
		}
		dead[choice[random.IntN(len(choice))].Var] = true
	}
}

// newFace picks the unknowns from the tiers in turn. It returns nil if a denominator is zero on the face, or no equation is left.
func (s *termSystem) newFace(ctx context.Context, dead []bool, tiers [][]int, mod zp.Field, random *rand.Rand) (*face, error) {
	f := &face{n: s.n, dead: slices.Clone(dead), brackets: make([][]summand, len(dead))}
	pole := false
	alive := func(sum terms.Sum) terms.Sum {
		return slices.DeleteFunc(slices.Clone(sum), func(e terms.Entry) (vanishes bool) {
			for _, p := range s.Term(e.Index) {
				vanishes, pole = vanishes || f.dead[p.Var], pole || f.dead[p.Var] && p.Exp < 0
			}
			return vanishes
		})
	}
	for v, factor := range s.Factors() {
		if factor.Value != nil {
			f.brackets[v] = f.summands(s, alive(factor.Value), nil)
			f.dead[v] = f.brackets[v] == nil
		}
	}
	rows := make([]terms.Sum, len(s.rows))
	for i, row := range s.rows {
		rows[i] = alive(row)
	}
	if pole || slices.ContainsFunc(s.divisors, func(d terms.Sum) bool { return len(alive(d)) == 0 }) {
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
	linear := s.linearPowers(basis, tiers...)
	for _, row := range basis {
		f.equations = append(f.equations, f.summands(s, row, linear))
	}
	return f, nil
}

func (f *face) summands(s *termSystem, sum terms.Sum, linear map[int]poly.Power) (list []summand) {
	for _, e := range sum {
		t := summand{number: e.Value, others: s.Term(e.Index)}
		t.varying = slices.DeleteFunc(slices.Clone(t.others), func(p poly.Power) bool { return !s.Factors()[p.Var].Varies })
		if unknown, ok := linear[e.Index]; ok {
			if !slices.Contains(f.unknowns, unknown) {
				f.unknowns = append(f.unknowns, unknown)
			}
			t.column, t.others = 1+slices.Index(f.unknowns, unknown), t.others.Quo(poly.Monomial{unknown})
		}
		list = append(list, t)
	}
	return list
}

// independent returns a basis of the rows at random parameter values.
func (s *termSystem) independent(ctx context.Context, f *face, rows []terms.Sum, mod zp.Field, random *rand.Rand) (basis []terms.Sum, err error) {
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

// A zero gives the factors and the unknowns of a face their values modulo a prime.
type zero struct {
	*face
	mod              zp.Field
	values, inverses []uint64 // by factor
	solution         []uint64 // by column
	pole             bool     // the prime divides the denominator of a number
}

// choose draws the symbols, and gives each unknown the value 1. It returns nil
// if a bracket vanishes.
func (f *face) choose(mod zp.Field, random *rand.Rand) *zero {
	at := &zero{
		face: f, mod: mod, values: make([]uint64, len(f.dead)), inverses: make([]uint64, len(f.dead)),
		solution: slices.Repeat([]uint64{1}, 1+len(f.unknowns)),
	}
	for v, bracket := range f.brackets {
		if bracket == nil {
			at.values[v] = mod.Random(random)
		}
		for _, t := range bracket {
			at.values[v] = mod.Add(at.values[v], at.value(t))
		}
		if at.values[v] == 0 {
			return nil
		}
		at.inverses[v] = mod.Inv(at.values[v])
	}
	return at
}

func (at *zero) value(t summand) uint64 {
	value, ok := at.mod.Rat(t.number)
	at.pole = at.pole || !ok
	for _, p := range t.others {
		base := at.values[p.Var]
		if p.Exp < 0 {
			base = at.inverses[p.Var]
		}
		if p.Exp*p.Exp != 1 {
			base = at.mod.Pow(base, uint64(max(p.Exp, -p.Exp)))
		}
		value = at.mod.Mul(value, base)
	}
	return at.mod.Mul(value, at.solution[t.column])
}

// A family holds the zeros that differ in the unknowns alone.
type family struct {
	zero
	kernel []sparse.Vector[uint64]
}

// newFamily returns nil if it draws a pole.
func (f *face) newFamily(ctx context.Context, mod zp.Field, random *rand.Rand) (*family, error) {
	at := f.choose(mod, random)
	if at == nil {
		return nil, ctx.Err()
	}
	matrix := make([]sparse.Vector[uint64], len(f.equations))
	for i, row := range f.equations {
		for _, t := range row {
			matrix[i] = append(matrix[i], sparse.Entry[uint64]{Index: t.column, Value: at.value(t)})
		}
		matrix[i] = sparse.CollectMod(mod, matrix[i])
	}
	kernel, err := sparse.KernelMod(ctx, mod, matrix, len(at.solution))
	if err != nil || at.pole {
		return nil, err
	}
	return &family{*at, kernel}, nil
}

// doomed returns the summands that vanish at all zeros of the family.
func (f *family) doomed() (list []summand) {
	possible := make([]bool, len(f.solution))
	for _, vector := range f.kernel {
		for _, e := range vector {
			possible[e.Index] = true
		}
	}
	return slices.DeleteFunc(slices.Concat(f.equations...), func(t summand) bool { return possible[t.column] })
}

// pick returns a random zero, or nil if that has a variable at 0 or infinity.
// A rate constant may be either.
func (f *family) pick(random *rand.Rand) *zero {
	at := f.zero
	at.solution = make([]uint64, len(f.solution))
	for _, vector := range f.kernel {
		weight := uint64(1)
		if vector[0].Index != 0 {
			weight = f.mod.Random(random)
		}
		for _, e := range vector {
			at.solution[e.Index] = f.mod.Add(at.solution[e.Index], f.mod.Mul(weight, e.Value))
		}
	}
	for i, unknown := range f.unknowns {
		if int(unknown.Var) < f.n && at.solution[1+i] == 0 {
			return nil
		}
	}
	if at.solution[0] == 0 {
		return nil
	}
	return &at
}
