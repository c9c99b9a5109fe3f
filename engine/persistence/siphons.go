package persistence

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// A union of siphons is one, so every set has a largest siphon within it. Both
// searches here split the siphons that hold some required species by the first
// member of a set that they lack (Cordone, Ferrarini and Piroddi, "Enumeration
// algorithms for minimal siphons in Petri nets based on place constraints").
// All sets of species ascend, except for those that are required.

// searchWork bounds each search, in steps of largestSiphon: a few seconds at
// most (BenchmarkChain).
const searchWork = 150_000_000

var errTooMany = limit.TooLarge("the siphons are too many")

// largestSiphon drops from a set whatever can be made while the set is absent.
func (n *net) largestSiphon(set []int) []int {
	inside, lacking := make([]bool, len(n.names)), make([]int32, len(n.flows))
	n.work += len(n.flows) / 16
	for _, i := range set {
		inside[i], n.work = true, n.work+1+len(n.neededBy[i])+len(n.rows[i])
		for _, j := range n.neededBy[i] {
			lacking[j]++
		}
	}
	var made []int
	for _, i := range set {
		for _, e := range n.rows[i] {
			if inside[i] && lacking[e.Index] == 0 && e.Value.Sign() > 0 {
				inside[i], made = false, append(made, i)
			}
		}
	}
	for next := 0; next < len(made); next++ {
		for _, j := range n.neededBy[made[next]] {
			if lacking[j]--; lacking[j] > 0 {
				continue
			}
			for _, e := range n.flows[j].counts {
				if inside[e.Index] && e.Value.Sign() > 0 {
					inside[e.Index], made = false, append(made, e.Index)
				}
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(set), func(i int) bool { return !inside[i] })
}

func (n *net) largestWithout(set []int, i int) []int {
	return n.largestSiphon(indices.Without(set, []int{i}))
}

// shrink returns a siphon within one that is minimal among those with the required species.
func (n *net) shrink(siphon, required []int) []int {
	for _, i := range slices.Backward(indices.Without(siphon, required)) {
		if _, still := slices.BinarySearch(siphon, i); !still {
			continue
		}
		if smaller := n.largestWithout(siphon, i); len(smaller) > 0 && isSubset(required, smaller) {
			siphon = smaller
		}
	}
	return siphon
}

// search calls choose on each largest siphon that has the required species, and
// goes on with the siphons that lack a species of the set which choose returns.
func (n *net) search(siphon, required []int, choose func(siphon, required []int) ([]int, error)) error {
	if len(siphon) == 0 || !isSubset(required, siphon) {
		return nil
	}
	if n.work > searchWork {
		return errTooMany
	}
	set, err := choose(siphon, required)
	if err = cmp.Or(err, n.ctx.Err()); err != nil {
		return err
	}
	for _, i := range indices.Without(set, required) {
		if err := n.search(n.largestWithout(siphon, i), required, choose); err != nil {
			return err
		}
		required = append(slices.Clip(required), i)
	}
	return nil
}

// minimalSiphons fails with errTooMany beyond most of them, or its share of work.
func (n *net) minimalSiphons(most int) (all [][]int, err error) {
	n.work = 0
	err = n.search(n.largestSiphon(indices.Below(len(n.names))), nil, func(siphon, required []int) ([]int, error) {
		siphon = n.shrink(siphon, required)
		// A smaller siphon lacks a required species. Every other minimal one lacks one of its species too.
		for _, i := range required {
			if smaller := n.largestWithout(siphon, i); len(smaller) > 0 {
				return n.shrink(smaller, nil), nil
			}
		}
		if all = append(all, siphon); len(all) > most {
			return nil, errTooMany
		}
		return siphon, nil
	})
	slices.SortFunc(all, func(a, b []int) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) })
	return all, err
}

// criticalSiphon returns one minimal siphon that holds no moiety, or none if
// there is none. Such a siphon lacks a species of every moiety, so the search
// branches on moieties, however many siphons there are.
func (n *net) criticalSiphon() (found [][]int, err error) {
	n.work = 0
	err = n.search(n.largestSiphon(indices.Below(len(n.names))), nil, func(siphon, _ []int) ([]int, error) {
		if found != nil {
			return nil, nil
		}
		smallest := n.shrink(siphon, nil)
		moiety, err := n.moietyWithin(smallest)
		if moiety == nil && err == nil {
			found = [][]int{smallest}
		}
		return moiety, err
	})
	if found != nil {
		return found, nil
	}
	return nil, err
}
