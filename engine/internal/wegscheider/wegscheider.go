// Package wegscheider tests whether a mass-action network is detailed balanced for
// all values of its parameters (Feinberg, "Necessary and sufficient conditions for
// detailed balancing in mass action systems of arbitrary complexity").
package wegscheider

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/rat"
)

// IsReversible reports whether every reaction has a reverse.
func IsReversible(n *network.Network) bool {
	present := make(map[[2]int]bool, len(n.Reactions))
	for _, r := range n.Reactions {
		present[[2]int{r.From, r.To}] = true
	}
	return !slices.ContainsFunc(n.Reactions, func(r network.Reaction) bool { return !present[[2]int{r.To, r.From}] })
}

// Holds reports whether every reaction has a reverse, and the
// logarithms of the equilibrium constants are a linear function of the net changes.
func Holds(ctx context.Context, n *network.Network) (bool, error) {
	if !IsReversible(n) {
		return false, nil
	}
	constants := map[[2]int]*expr.Expr{}
	for _, r := range n.Reactions {
		constants[[2]int{r.From, r.To}] = r.Constant
	}
	logs := logarithms{table: terms.NewTable(ctx, nil, nil), columns: map[string]int{}, first: len(n.Species)}
	var rows []lp.Vector
	for _, r := range n.Reactions {
		reverse := constants[[2]int{r.To, r.From}]
		if r.From > r.To {
			continue
		}
		row := slices.Concat(logs.of(r.Constant, rat.Int(1)), logs.of(reverse, rat.Int(-1)))
		for _, power := range n.Complexes[r.To].Quo(n.Complexes[r.From]) {
			row = append(row, lp.Entry{Index: int(power.Var), Value: rat.Int(int64(power.Exp))})
		}
		rows = append(rows, sparse.Collect(row))
	}
	reduced, err := sparse.Reduce(ctx, rows, logs.first+len(logs.columns))
	if err = cmp.Or(err, logs.table.Err()); err != nil {
		return false, ctx.Err()
	}
	return !slices.ContainsFunc(reduced, func(row lp.Vector) bool { return row[0].Index >= logs.first }), nil
}

// logarithms writes those of magnitudes as vectors, with a column for each factor
// that cannot be taken apart.
type logarithms struct {
	table   *terms.Table
	columns map[string]int
	first   int // the number of the first column
}

func (l logarithms) entry(factor string, weight rat.Rat) lp.Entry {
	if _, known := l.columns[factor]; !known {
		l.columns[factor] = l.first + len(l.columns)
	}
	return lp.Entry{Index: l.columns[factor], Value: weight}
}

// of returns the entries of weight·ln|e|, in any order.
func (l logarithms) of(e *expr.Expr, weight rat.Rat) []lp.Entry {
	single := l.table.Bracket(l.table.Expand(e))
	if len(single) == 0 {
		return []lp.Entry{l.entry("0", weight)}
	}
	number := single[0].Value.Abs()
	entries := slices.Concat(l.ofWhole(number.Num(), weight), l.ofWhole(number.Denom(), weight.Neg()))
	for _, power := range l.table.Term(single[0].Index) {
		factor, own := l.table.FactorExpr(int(power.Var)), weight.Mul(rat.Int(int64(power.Exp)))
		_, _, whole := factor.WholePower()
		if args := factor.Args(); factor.Kind() == expr.KindPower && !whole && args[1].Kind() == expr.KindNumber {
			entries = append(entries, l.of(args[0], own.Mul(args[1].Value()))...)
		} else {
			entries = append(entries, l.entry(fmt.Sprint("factor ", power.Var), own))
		}
	}
	return entries
}

// ofWhole takes out the small primes, which count the ways in which a site can react.
func (l logarithms) ofWhole(n *big.Int, weight rat.Rat) (entries []lp.Entry) {
	rest := rat.FromBigInt(n)
	for _, prime := range []int64{2, 3, 5, 7, 11, 13} {
		for next := rest.Quo(rat.Int(prime)); next.IsInt(); next = rest.Quo(rat.Int(prime)) {
			entries, rest = append(entries, l.entry(fmt.Sprint(prime), weight)), next
		}
	}
	if !rest.IsOne() {
		entries = append(entries, l.entry(rest.String(), weight))
	}
	return entries
}
