package steady

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Where rate constants are too few to solve for, an equation can still be met
// last, by a symbol that no other has. Modulo a small prime that is a matter of
// trying each value.

// A peeled equation is solved for a symbol that no earlier one has.
type peeled struct {
	row, symbol int
	linear      bool
	brackets    []int // those that have the symbol
}

// separate combines rows so that terms with rare parameters occur in one alone.
func (s faces) separate(ctx context.Context, rows []terms.Sum) ([]terms.Sum, error) {
	order, users := terms.DistinctTerms(rows), map[int32]int{}
	for _, t := range order {
		for _, p := range s.Table.Term(t) {
			users[p.Var]++
		}
	}
	rarity := func(t int) int {
		least := len(order) + 1
		for _, p := range s.Table.Term(t) {
			if int(p.Var) >= s.Variables {
				least = min(least, users[p.Var])
			}
		}
		return least
	}
	slices.SortStableFunc(order, func(a, b int) int { return rarity(a) - rarity(b) })
	place := make([]int, s.Table.Len())
	for i, t := range order {
		place[t] = i
	}
	reduced, err := sparse.Reduce(ctx, renumber(rows, place), len(order))
	return renumber(reduced, order), err
}

func renumber(rows []terms.Sum, index []int) []terms.Sum {
	result := make([]terms.Sum, len(rows))
	for i, row := range rows {
		for _, e := range row {
			result[i] = append(result[i], terms.Entry{Index: index[e.Index], Value: e.Value})
		}
		result[i] = sparse.Collect(result[i])
	}
	return result
}

// peel returns the rows that can be solved one by one, in that order, once the others hold.
func (s faces) peel(rows []terms.Sum, preferred []int) (list []peeled) {
	within := s.symbolsWithin()
	symbols, users := make([][]int, len(rows)), make([]int, len(within))
	for i, row := range rows {
		symbols[i] = s.symbolsOf(row, within)
		for _, v := range symbols[i] {
			users[v]++
		}
	}
	for progress := true; progress; {
		progress = false
		for i, row := range rows {
			best := peeled{row: -1}
			for _, v := range preferred {
				if _, has := slices.BinarySearch(symbols[i], v); has && users[v] == 1 && !best.linear {
					if p, ok := s.solvable(row, v, within); ok && (best.row < 0 || p.linear) {
						best, best.row = p, i
					}
				}
			}
			if best.row == i {
				for _, v := range symbols[i] {
					users[v]--
				}
				list, symbols[i], progress = append(list, best), nil, true
			}
		}
	}
	slices.Reverse(list)
	return list
}

// symbolsWithin lists, for each factor, the symbols and calls that it consists of.
func (s faces) symbolsWithin() [][]int {
	within := make([][]int, len(s.Table.Factors()))
	for v, factor := range s.Table.Factors() {
		within[v] = s.symbolsOf(factor.Value, within)
		if factor.Value == nil {
			within[v] = []int{v}
		}
	}
	return within
}

func (s faces) symbolsOf(sum terms.Sum, within [][]int) (list []int) {
	for _, e := range sum {
		for _, p := range s.Table.Term(e.Index) {
			list = append(list, within[p.Var]...)
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}

// solvable is false if the symbol only scales the row.
func (s faces) solvable(row terms.Sum, symbol int, within [][]int) (p peeled, ok bool) {
	has := func(factor int) bool { return slices.Contains(within[factor], symbol) }
	p = peeled{symbol: symbol, brackets: slices.DeleteFunc(indices.Span(s.Named, len(within)), func(v int) bool { return !has(v) })}
	p.linear = len(p.brackets) == 0
	for _, e := range row {
		exp := s.Table.Term(e.Index).Exp(symbol)
		p.linear = p.linear && (exp == 0 || exp == 1)
		ok = ok || slices.ContainsFunc(s.Table.Term(e.Index).Quo(s.Table.Term(row[0].Index)), func(f poly.Power) bool { return has(int(f.Var)) })
	}
	return p, ok
}

// solvePeeled reports whether each peeled equation has a solution.
func (at *zero) solvePeeled(random *rand.Rand) bool {
	at.values, at.inverses = slices.Clone(at.values), slices.Clone(at.inverses)
	for i, unknown := range at.face.unknowns {
		value := at.solution[1+i]
		if unknown.Exp < 0 {
			value = at.mod.Inv(value)
		}
		if !at.set(int(unknown.Var), value) {
			return false
		}
	}
	return !slices.ContainsFunc(at.face.peeled, func(p peeled) bool { return !at.solve(p, random) }) && !at.pole
}

func (at *zero) solve(p peeled, random *rand.Rand) bool {
	row, mod := at.face.equations[p.row], at.mod
	if p.linear {
		at.values[p.symbol] = 0
		rest := at.sum(row)
		at.values[p.symbol] = 1
		return at.set(p.symbol, mod.Mul(rest, mod.Inv(mod.Sub(rest, at.sum(row)))))
	}
	start := mod.Random(random)
	for step := range mod.P {
		defined := at.set(p.symbol, mod.Add(start, step)) &&
			!slices.ContainsFunc(p.brackets, func(v int) bool { return at.face.brackets[v] != nil && !at.set(v, at.sum(at.face.brackets[v])) })
		if defined && at.sum(row) == 0 {
			return true
		}
	}
	return false
}
