package steady

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Where no variable is zero, the zeros of a binomial ideal are cosets of one
// subtorus (Eisenbud and Sturmfels, "Binomial ideals", section 2). So they are
// smooth, and in logarithmic coordinates they all have one tangent space, which
// no parameter changes. That stays true once variables are set to zero or fixed.
//
// Take m equations that generate the ideal, and a zero of them modulo an odd
// prime p, at any parameter values. If the zeros near it have codimension m,
// Hensel's lemma lifts them to generic parameters. Hence either of these refutes
// binomiality, whatever the degree of the ideal:
//
//   - two smooth zeros with different tangent spaces;
//   - a zero that has multiplicity 2 once all but m variables are fixed: a fold.
//     Its two lifts would differ by roots of unity that are 1 modulo p, and
//     those come p at a time.
//
// Zeros are found by choosing the variables and solving for the rate constants.
// About one in p of them is a fold, so a small prime makes folds easy to meet.

// smallPrimes exceed the exponents of Hill kinetics. Each is twice a prime plus
// one, so that most odd roots exist.
var smallPrimes = []uint64{83, 107, 167}

// refuteLocally tries some faces, with at most the given number of zeros on each.
func (s faces) refuteLocally(ctx context.Context, random *rand.Rand, attempts, zeros int) (bool, error) {
	for i := range attempts {
		f, err := s.findFace(ctx, random, i)
		if err != nil {
			return false, err
		} else if f == nil {
			continue
		}
		mod := zp.Field{P: smallPrimes[random.IntN(len(smallPrimes))]}
		if refuted, err := f.refute(ctx, mod, random, zeros/(1+i/2)); refuted || err != nil {
			return refuted, err
		}
	}
	return false, nil
}

func (f *face) refute(ctx context.Context, mod zp.Field, random *rand.Rand, zeros int) (bool, error) {
	const zerosPerFamily, patience = 8, 12 // the zeros that may all be singular
	var first []sparse.Vector[uint64]
	for found := 0; zeros > 0 && (first != nil || found < patience); zeros-- {
		family, err := f.newFamily(ctx, mod, random)
		if err != nil {
			return false, err
		} else if family == nil {
			continue
		}
		picks := max(1, min(zerosPerFamily, len(family.kernel)-1))
		zeros -= picks - 1
		for range picks {
			at := family.pick(random)
			if at == nil {
				continue
			}
			found++
			jacobian := at.jacobian()
			reduced, err := sparse.ReduceMod(ctx, mod, jacobian, f.n)
			switch {
			case err != nil:
				return false, err
			case len(reduced) == len(jacobian) && first == nil:
				first = reduced
			case len(reduced) == len(jacobian) && !slices.EqualFunc(reduced, first, slices.Equal):
				return true, nil
			case len(reduced) == len(jacobian)-1:
				if fold, err := at.isFold(ctx, jacobian, reduced, random); fold || err != nil {
					return fold, err
				}
			}
		}
	}
	return false, nil
}

// isFold takes a Jacobian whose rank is short by one. It frees one variable
// beside the pivots, and reports whether the equation that is then left over
// has a second derivative other than zero.
func (at *zero) isFold(ctx context.Context, jacobian, reduced []sparse.Vector[uint64], random *rand.Rand) (bool, error) {
	free := slices.Clone(at.face.dead[:at.face.n])
	for v := range free {
		free[v] = !free[v]
	}
	for _, row := range reduced {
		free[row[0].Index] = false
	}
	candidates := slices.DeleteFunc(indices.Below(at.face.n), func(v int) bool { return !free[v] })
	if len(candidates) == 0 {
		return false, nil
	}
	v, direction := candidates[random.IntN(len(candidates))], make([]uint64, at.face.n)
	direction[v] = 1
	for _, row := range reduced {
		entry, _ := row.At(v)
		direction[row[0].Index] = at.mod.Neg(entry)
	}
	relations, err := sparse.KernelMod(ctx, at.mod, sparse.Transpose(jacobian, at.face.n), len(jacobian))
	if err != nil {
		return false, err
	}
	curvatures, sum := at.secondDerivatives(direction), uint64(0)
	for _, e := range relations[0] {
		sum = at.mod.Add(sum, at.mod.Mul(e.Value, curvatures[e.Index]))
	}
	return sum != 0, nil
}

// jacobian returns the derivatives of the rows by the logarithms of the variables.
func (at *zero) jacobian() []sparse.Vector[uint64] {
	slopes := make([]sparse.Vector[uint64], len(at.values)) // of the factors' logarithms
	gradient := func(sum []summand, scale uint64) (g sparse.Vector[uint64]) {
		for _, t := range sum {
			value := at.mod.Mul(scale, at.value(t))
			for _, p := range t.varying {
				weight := at.mod.Mul(value, at.mod.Int(int64(p.Exp)))
				for _, e := range slopes[p.Var] {
					g = append(g, sparse.Entry[uint64]{Index: e.Index, Value: at.mod.Mul(weight, e.Value)})
				}
			}
		}
		return sparse.CollectMod(at.mod, g)
	}
	for v := range slopes {
		if v < at.face.n {
			slopes[v] = sparse.Vector[uint64]{{Index: v, Value: 1}}
		} else if at.face.brackets[v] != nil {
			slopes[v] = gradient(at.face.brackets[v], at.inverses[v])
		}
	}
	jacobian := make([]sparse.Vector[uint64], len(at.face.equations))
	for i, row := range at.face.equations {
		jacobian[i] = gradient(row, 1)
	}
	return jacobian
}

// secondDerivatives returns those of the rows along a line in the logarithms of the variables.
func (at *zero) secondDerivatives(direction []uint64) []uint64 {
	mod := at.mod
	slope, bend := make([]uint64, len(at.values)), make([]uint64, len(at.values)) // of the factors' logarithms
	copy(slope, direction)
	derivatives := func(sum []summand) (first, second uint64) {
		for _, t := range sum {
			var a, b uint64
			for _, p := range t.varying {
				exp := mod.Int(int64(p.Exp))
				a, b = mod.Add(a, mod.Mul(exp, slope[p.Var])), mod.Add(b, mod.Mul(exp, bend[p.Var]))
			}
			value := at.value(t)
			first, second = mod.Add(first, mod.Mul(value, a)), mod.Add(second, mod.Mul(value, mod.Add(b, mod.Mul(a, a))))
		}
		return first, second
	}
	for v, bracket := range at.face.brackets {
		if bracket != nil {
			first, second := derivatives(bracket)
			slope[v] = mod.Mul(first, at.inverses[v])
			bend[v] = mod.Sub(mod.Mul(second, at.inverses[v]), mod.Mul(slope[v], slope[v]))
		}
	}
	result := make([]uint64, len(at.face.equations))
	for i, row := range at.face.equations {
		_, result[i] = derivatives(row)
	}
	return result
}
