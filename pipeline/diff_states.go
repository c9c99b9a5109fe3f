package pipeline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A StateChange is a steady state that moved or changed its stability, or that only one report has.
type StateChange struct {
	Old *ComparedState `json:"old"`
	New *ComparedState `json:"new"`
}

// A ComparedState is a steady state. If it has a partner, Values has only the variables that moved.
type ComparedState struct {
	Values    map[string]float64 `json:"values"`
	Stability string             `json:"stability"`
}

// storedStates is the part of the stage equilibria that is compared.
type storedStates struct {
	States     []ComparedState `json:"states"`
	Families   []struct{}      `json:"families"`
	Exhaustive bool            `json:"exhaustive"`
}

func (s storedStates) count(stability string) (n int) {
	for _, state := range s.States {
		if state.Stability == stability {
			n++
		}
	}
	return n
}

func (s storedStates) String() string {
	text := fmt.Sprintf("%d, of which %d stable", len(s.States), s.count("stable"))
	if len(s.Families) > 0 {
		text += ", and a continuum"
	}
	return text
}

// exceeds reports whether s is proved to have more states than t, or more of one stability.
func (s storedStates) exceeds(t storedStates) bool {
	open := t.count(verdictUnknown)
	return t.Exhaustive && len(t.Families) == 0 &&
		(len(s.States) > len(t.States) || len(s.Families) > 0 || s.count("stable") > t.count("stable")+open || s.count("unstable") > t.count("unstable")+open)
}

func (d *Difference) compareStates(before, after storedStates) {
	d.States = pairStates(before.States, after.States)
	switch {
	case before.exceeds(after) || after.exceeds(before):
		d.Verdicts = append(d.Verdicts, VerdictChange{Stage: "equilibria", Old: before.String(), New: after.String()})
	case before.String() != after.String():
		d.NotCompared = append(d.NotCompared, fmt.Sprintf("equilibria: the old model has %v, and the new one %v, but the difference is not proved", before, after))
	}
}

// pairStates joins the nearest states first.
func pairStates(before, after []ComparedState) (changes []StateChange) {
	type pair struct {
		old, new int
		distance float64
	}
	var pairs []pair
	for i, a := range before {
		for j, b := range after {
			pairs = append(pairs, pair{old: i, new: j, distance: distance(a, b)})
		}
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(p.distance, q.distance) })
	oldPaired, newPaired := make([]bool, len(before)), make([]bool, len(after))
	for _, p := range pairs {
		if oldPaired[p.old] || newPaired[p.new] {
			continue
		}
		oldPaired[p.old], newPaired[p.new] = true, true
		a, b := before[p.old].movedFrom(after[p.new]), after[p.new].movedFrom(before[p.old])
		if len(a.Values) > 0 || a.Stability != b.Stability {
			changes = append(changes, StateChange{Old: a, New: b})
		}
	}
	for i := range before {
		if !oldPaired[i] {
			changes = append(changes, StateChange{Old: &before[i]})
		}
	}
	for j := range after {
		if !newPaired[j] {
			changes = append(changes, StateChange{New: &after[j]})
		}
	}
	return changes
}

func relativeGap(x, y float64) float64 {
	if x == y {
		return 0
	}
	return math.Abs(x-y) / (math.Abs(x) + math.Abs(y))
}

// distance is the largest relative gap, which does not depend on the order of a map.
func distance(a, b ComparedState) (largest float64) {
	for name, x := range a.Values {
		if y, shared := b.Values[name]; shared {
			largest = max(largest, relativeGap(x, y))
		}
	}
	return largest
}

func (s ComparedState) movedFrom(other ComparedState) *ComparedState {
	const noise = 1e-9 // values are stored with 12 digits
	moved := &ComparedState{Values: map[string]float64{}, Stability: s.Stability}
	for name, x := range s.Values {
		if y, shared := other.Values[name]; shared && relativeGap(x, y) > noise {
			moved.Values[name] = x
		}
	}
	return moved
}
