package reduce

import (
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
)

// A matrix has formulas as its entries, row after row.
type matrix [][]*expr.Expr

func newMatrix(rows, columns int, entry func(i, j int) *expr.Expr) matrix {
	m := make(matrix, rows)
	for i := range m {
		m[i] = make([]*expr.Expr, columns)
		for j := range m[i] {
			m[i][j] = entry(i, j)
		}
	}
	return m
}

func dot(a, b []*expr.Expr) *expr.Expr {
	var terms []*expr.Expr
	for k := range a {
		if !a[k].IsZero() && !b[k].IsZero() {
			terms = append(terms, expr.Mul(a[k], b[k]))
		}
	}
	return expr.Add(terms...)
}

// jacobian returns the derivatives of formulas along each direction, which has an entry for each variable.
func (r *reducer) jacobian(formulas []*expr.Expr, directions matrix) matrix {
	rates := make([]map[string]*expr.Expr, len(directions))
	for j, direction := range directions {
		rates[j] = r.named(direction)
	}
	return newMatrix(len(formulas), len(directions), func(i, j int) *expr.Expr {
		if !slices.ContainsFunc(expr.Symbols(formulas[i]), func(name string) bool { return rates[j][name] != nil }) {
			return expr.Int(0)
		}
		return r.along(formulas[i], rates[j])
	})
}

// named returns the entries of a vector that are not 0, by the names of their variables.
func (r *reducer) named(vector []*expr.Expr) map[string]*expr.Expr {
	entries := map[string]*expr.Expr{}
	for i, entry := range vector {
		if !entry.IsZero() {
			entries[r.system.Variables[i].Name] = entry
		}
	}
	return entries
}

// axes returns the directions of single variables.
func (r *reducer) axes(variables []int) matrix {
	return newMatrix(len(variables), len(r.kept), func(j, i int) *expr.Expr { return expr.Int(int64(penalty(variables[j] == i))) })
}

func (m matrix) transposed() matrix {
	if len(m) == 0 {
		return nil
	}
	return newMatrix(len(m[0]), len(m), func(i, j int) *expr.Expr { return m[j][i] })
}

var errSingular = errors.New("the Jacobian of the fast part is singular on the slow manifold, which therefore does not attract at any definite rate")

// divide returns the x for which the square m·x = b. Nothing is multiplied out, so
// the formulas grow no faster than the work of Gauss's elimination. isZero may err only towards yes.
func (m matrix) divide(b matrix, isZero func(*expr.Expr) bool) (matrix, error) {
	n := len(m)
	rows := make(matrix, n)
	for i := range rows {
		rows[i] = slices.Concat(m[i], b[i])
	}
	for k := range n {
		at := slices.IndexFunc(rows[k:], func(row []*expr.Expr) bool { return !isZero(row[k]) })
		if at < 0 {
			return nil, errSingular
		}
		rows[k], rows[k+at] = rows[k+at], rows[k]
		formula.Pivot(rows[k:], 0, k)
	}
	for k := n - 1; k >= 0; k-- {
		formula.Pivot(rows[:k+1], k, k)
	}
	for i := range rows {
		rows[i] = rows[i][n:]
	}
	return rows, nil
}
