package steady

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// A zero gives the factors and the unknowns of a face their values modulo a prime.
type zero struct {
	face             *face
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
		value := at.sum(bracket)
		if bracket == nil {
			value = mod.Random(random)
		}
		if !at.set(v, value) {
			return nil
		}
	}
	return at
}

// set reports whether the value of a factor is other than zero.
func (at *zero) set(factor int, value uint64) bool {
	at.values[factor], at.inverses[factor] = value, at.mod.Inv(value)
	return value != 0
}

func (at *zero) sum(summands []summand) (sum uint64) {
	for _, t := range summands {
		sum = at.mod.Add(sum, at.value(t))
	}
	return sum
}

func (at *zero) value(t summand) uint64 {
	value, ok := at.mod.Rat(t.number)
	at.pole = at.pole || !ok
	value = at.mod.Mul(value, sample.Monomial(at.mod, t.others, at.values))
	return at.mod.Mul(value, at.solution[t.column])
}

// A family holds the zeros that differ in the unknowns alone.
type family struct {
	base   zero // with each unknown at 1
	kernel []sparse.Vector[uint64]
}

// newFamily returns nil if it draws a pole.
func (f *face) newFamily(ctx context.Context, mod zp.Field, random *rand.Rand) (*family, error) {
	at := f.choose(mod, random)
	if at == nil {
		return nil, ctx.Err()
	}
	matrix := make([]sparse.Vector[uint64], len(f.joint))
	for i, row := range f.joint {
		for _, t := range row {
			matrix[i] = append(matrix[i], sparse.Entry[uint64]{Index: t.column, Value: at.value(t)})
		}
		matrix[i] = sparse.CollectMod(mod, matrix[i])
	}
	kernel, err := sparse.KernelMod(ctx, mod, matrix, len(at.solution))
	if err != nil || at.pole || ctx.Err() != nil {
		return nil, cmp.Or(err, ctx.Err())
	}
	return &family{base: *at, kernel: kernel}, nil
}

// doomed returns the summands that vanish at all zeros of the family.
func (f *family) doomed() (list []summand) {
	possible := make([]bool, len(f.base.solution))
	for _, vector := range f.kernel {
		for _, e := range vector {
			possible[e.Index] = true
		}
	}
	return slices.DeleteFunc(slices.Concat(f.base.face.joint...), func(t summand) bool { return possible[t.column] })
}

// pick returns a random zero, or nil if that has a variable at 0 or infinity.
// A rate constant may be either.
func (f *family) pick(random *rand.Rand) *zero {
	at := f.base
	at.solution = make([]uint64, len(f.base.solution))
	for _, vector := range f.kernel {
		weight := uint64(1)
		if vector[0].Index != 0 {
			weight = at.mod.Random(random)
		}
		for _, e := range vector {
			at.solution[e.Index] = at.mod.Add(at.solution[e.Index], at.mod.Mul(weight, e.Value))
		}
	}
	for i, unknown := range at.face.unknowns {
		if int(unknown.Var) < at.face.n && at.solution[1+i] == 0 {
			return nil
		}
	}
	if at.solution[0] == 0 || len(at.face.peeled) > 0 && !at.solvePeeled(random) {
		return nil
	}
	return &at
}
