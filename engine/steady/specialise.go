package steady

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// maxSpecialisations caps the quotients that one search tests. It bounds the
// work alone, and was not tuned.
const maxSpecialisations = 60

// specialise looks for variables to fix, at zero or at random values, such
// that the quotient is small enough to compute and still refutes binomiality.
// It starts far from a probe, in large steps. A step that loses the evidence is
// taken back and halved. The values are nil if it finds none.
func (im *image) specialise(ctx context.Context, random *rand.Rand, work int64) (map[int32]uint64, error) {
	if len(im.probes) == 0 {
		return nil, nil
	}
	order := im.nearestFirst(im.probes[random.IntN(len(im.probes))], random)
	slices.Reverse(order)
	fixed := map[int32]uint64{}
	steps := [][]int32{order}
	for tests := 0; len(steps) > 0 && tests < maxSpecialisations; {
		step := steps[0]
		steps = steps[1:]
		result := passed
		for _, generic := range []bool{false, true} {
			if result != passed || len(step) == len(order) {
				continue
			}
			trial := maps.Clone(fixed)
			for _, v := range step {
				trial[v] = 0
				if generic {
					trial[v] = im.field.Mod.Random(random)
				}
			}
			var err error
			result, err = im.test(ctx, trial, work)
			if err != nil || result == refuted {
				return trial, err
			}
			tests++
			if result == tooHard {
				fixed = trial
			}
		}
		if result == passed && len(step) > 1 {
			steps = append(steps, step[:len(step)/2], step[len(step)/2:])
		}
	}
	return nil, nil
}

// nearestFirst lists the variables of the generators by their distance from a
// probe, where variables of one generator are neighbours.
func (im *image) nearestFirst(probe lazy.Poly, random *rand.Rand) []int32 {
	users, unvisited := map[int32][]int{}, make([][]int32, len(im.generators))
	for i, g := range im.generators {
		unvisited[i] = variablesOf(g)
		for _, v := range unvisited[i] {
			users[v] = append(users[v], i)
		}
	}
	var order []int32
	seen := map[int32]bool{}
	visit := func(variables []int32) {
		random.Shuffle(len(variables), func(i, j int) { variables[i], variables[j] = variables[j], variables[i] })
		for _, v := range variables {
			if !seen[v] {
				seen[v], order = true, append(order, v)
			}
		}
	}
	visit(variablesOf(probe))
	for next := 0; next < len(order); next++ {
		for _, i := range users[order[next]] {
			visit(unvisited[i])
			unvisited[i] = nil
		}
	}
	visit(slices.Sorted(maps.Keys(users)))
	return slices.DeleteFunc(order, func(v int32) bool { return int(v) >= im.n })
}

func variablesOf(p lazy.Poly) (variables []int32) {
	for _, t := range p {
		for _, v := range t.Mono {
			variables = append(variables, v.Var)
		}
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}
