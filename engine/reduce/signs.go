package reduce

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/rat"
)

// attractsAlways decides for all values of the parameters, with the signs that they
// have in the model, and all points of the manifold at which the variables are
// positive. Variables that are 0 throughout, or may be negative, are taken as such.
func (r *reducer) attractsAlways(p *fastPart, jacobian matrix) (verdict attraction, reason string) {
	// A parameter that the model sets to 0 has no sign that a proof could use.
	used := expr.Symbols(p.field...)
	if slices.ContainsFunc(r.system.ParameterNames(), func(name string) bool {
		value, known := r.values[name]
		return known && value == 0 && slices.Contains(used, name)
	}) {
		return undecided, ""
	}
	signs, vanishing := r.symbolSigns(), map[string]*expr.Expr{}
	for name, solution := range r.solutions {
		if solution.IsZero() {
			vanishing[name] = solution
		}
	}
	if verdict := r.byHurwitz(p, jacobian, signs, vanishing); verdict != undecided {
		return verdict, "the Jacobian of the fast part meets the conditions of Routh and Hurwitz"
	}
	positive := !slices.ContainsFunc(used, func(name string) bool { return signs[name] != function.Positive })
	if positive && len(vanishing) == 0 && r.isComplexBalanced(p) {
		return attracts, "the fast part is a weakly reversible network of deficiency zero"
	}
	return undecided, ""
}

func (r *reducer) symbolSigns() map[string]function.Signs {
	s, signs := r.system, map[string]function.Signs{}
	for k, sign := range s.Signs() {
		signs[s.Parameters[k].Name] = function.SignsOf(sign)
	}
	reading, err := s.AtTime(rat.Int(1)).AsWritten(r.ctx)
	for _, name := range s.VariableNames() {
		if signs[name] = function.Positive; err != nil || r.values[name] < 0 || slices.Contains(reading.Region.Real, name) {
			signs[name] = function.Any
		}
	}
	// A total has the signs that its law can have.
	lawSigns := formula.Oracle(func(name string) function.Signs { return signs[name] })
	for _, law := range r.used {
		signs[law.name] = lawSigns(law.Law)
	}
	for name, isTotal := range r.totals {
		if isTotal {
			signs[name] = function.Any
		}
	}
	return signs
}

// byHurwitz reads the signs of the characteristic polynomial of each diagonal block of up to three rows.
func (r *reducer) byHurwitz(p *fastPart, jacobian matrix, signs map[string]function.Signs, vanishing map[string]*expr.Expr) attraction {
	const largest, longest = 3, 600
	pattern := make([][]int, len(jacobian))
	for i, row := range jacobian {
		pattern[i] = slices.DeleteFunc(indices.Below(len(row)), func(j int) bool { return j != i && row[j].IsZero() })
	}
	blocks, _ := pencil.Blocks(pattern)
	oracle := formula.Oracle(func(name string) function.Signs {
		if known, ok := signs[name]; ok {
			return known
		}
		return function.Any
	})
	tidy := formula.Tidier(r.ctx, r.system.Ring())
	sign := func(e *expr.Expr) int {
		e = expr.Substitute(e, vanishing)
		if e.Size() > longest || oracle(e).Strict() != 0 {
			return oracle(e).Strict()
		}
		if s := oracle(tidy(e)).Strict(); s != 0 {
			return s
		}
		if e = r.withConstantsSpelled(p, expr.Substitute(e, r.solutions)); e.Size() > longest {
			return 0
		}
		return oracle(tidy(e)).Strict()
	}
	verdict := attracts
	for _, block := range blocks {
		if len(block.Rows) > largest {
			verdict = undecided
			continue
		}
		for _, condition := range hurwitzConditions(newMatrix(len(block.Rows), len(block.Rows), func(i, j int) *expr.Expr { return jacobian[block.Rows[i]][block.Rows[j]] })) {
			switch sign(condition) {
			case -1:
				return repels
			case 0:
				verdict = undecided
			}
		}
	}
	return verdict
}

func (r *reducer) withConstantsSpelled(p *fastPart, e *expr.Expr) *expr.Expr {
	values := map[string]*expr.Expr{}
	for _, c := range p.writer.constants {
		values[c.Name] = c.Value
	}
	return expr.Substitute(e, values)
}

// hurwitzConditions returns formulas that are all positive just if the matrix, of
// up to three rows, is stable. If one is negative, an eigenvalue has a positive real part.
func hurwitzConditions(a matrix) []*expr.Expr {
	minor := func(i, k, j, l int) *expr.Expr {
		return expr.Sub(expr.Mul(a[i][j], a[k][l]), expr.Mul(a[i][l], a[k][j]))
	}
	var diagonal []*expr.Expr
	for i := range a {
		diagonal = append(diagonal, expr.Neg(a[i][i]))
	}
	first := expr.Add(diagonal...)
	switch len(a) {
	case 1:
		return []*expr.Expr{first}
	case 2:
		return []*expr.Expr{first, minor(0, 1, 0, 1)}
	}
	second := expr.Add(minor(0, 1, 0, 1), minor(0, 2, 0, 2), minor(1, 2, 1, 2))
	third := expr.Neg(dot(a[0], []*expr.Expr{minor(1, 2, 1, 2), minor(1, 2, 2, 0), minor(1, 2, 0, 1)}))
	return []*expr.Expr{first, third, expr.Sub(expr.Mul(first, second), third)}
}

// isComplexBalanced reports whether the fast part is a weakly reversible network of deficiency
// zero, whose rank is that of P. Its positive steady states are then linearly stable within their classes (Horn and Jackson; Feinberg).
func (r *reducer) isComplexBalanced(p *fastPart) bool {
	n, err := network.Recover(r.ctx, r.fastSystem(p))
	if err != nil {
		return false
	}
	structure, err := n.Structure(r.ctx)
	return err == nil && structure.Deficiency == 0 && structure.WeaklyReversible && structure.Rank == len(p.rows)
}
