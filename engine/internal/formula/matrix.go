package formula

import "github.com/moiety-crn/moiety/engine/expr"

// Pivot makes a column of a matrix of formulas that of the identity, by one step
// of Gauss–Jordan elimination. Nothing is multiplied out.
func Pivot(rows [][]*expr.Expr, row, column int) {
	top, divisor := rows[row], rows[row][column]
	for j, entry := range top {
		if !entry.IsZero() {
			top[j] = expr.Div(entry, divisor)
		}
	}
	top[column] = expr.Int(1)
	for i, other := range rows {
		factor := other[column]
		if i == row || factor.IsZero() {
			continue
		}
		for j, entry := range top {
			if !entry.IsZero() {
				other[j] = expr.Sub(other[j], expr.Mul(factor, entry))
			}
		}
		other[column] = expr.Int(0)
	}
}
