package roots

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/rat"
)

// mostFamilies are sought. A model with more has them on so many faces that no list would tell.
const mostFamilies = 12

// findFamily looks for a continuum on a piece with fewer equations than unknowns.
// It holds the surplus unknowns at short numbers and proves a regular root in the
// others, near which the solutions are then a manifold.
func (s *solver) findFamily(p *piece) {
	const mostTries = 12
	dimension := len(p.unknowns) - len(p.equations)
	if dimension <= 0 || p.settled || p.hasFamily || p.table.Err() != nil {
		return
	}
	if s.inLinearFamily(floatsOf(p.signs)) {
		p.hasFamily = true
		p.settle(nil)
		return
	}
	formulas := make([]*expr.Expr, len(p.equations))
	for i, row := range p.equations {
		formulas[i] = p.table.Expr(p.tidy(row))
	}
	all := newton.Compile(formulas, indices.Pick(s.Unknowns, p.unknowns))
	for try := 0; try < mostTries && len(s.families) < mostFamilies && s.within(0.8); try++ {
		start := indices.Pick(s.sizes, p.unknowns)
		for k := range start {
			start[k] *= math.Exp(float64(min(try, 2))*s.guesses.rng.NormFloat64() - float64(try%6*try)/4)
		}
		if example := s.memberNear(p, formulas, all, start); example != nil {
			s.addFamily(p, Family{Example: example.Values(), Dimension: dimension})
			break
		}
	}
	s.charge(all)
}

func floatsOf(signs []int) []float64 {
	x := make([]float64, len(signs))
	for j, sign := range signs {
		x[j] = float64(sign)
	}
	return x
}

func (s *solver) memberNear(p *piece, formulas []*expr.Expr, all *newton.Equations, start []float64) *Root {
	n, rows := len(start), len(formulas)
	jacobian := make([]float64, rows*n)
	if !all.Linearise(start, make([]float64, rows), jacobian) {
		return nil
	}
	columns := make([][]float64, n)
	for i := range rows {
		largest := 0.0
		for j := range n {
			largest = max(largest, math.Abs(jacobian[i*n+j]*start[j]))
		}
		for j := range n {
			columns[j] = append(columns[j], jacobian[i*n+j]*start[j]/largest)
		}
	}
	solved := newton.Basis(s.ctx, columns, 1e-12, indices.Below(n))
	if len(solved) != rows {
		return nil
	}
	names, held, box := indices.Pick(s.Unknowns, p.unknowns), map[string]*expr.Expr{}, make([]interval.Float, n)
	for _, j := range indices.Without(indices.Below(n), solved) {
		value, err := rat.Parse(strconv.FormatFloat(start[j], 'e', 1, 64))
		if err != nil {
			return nil
		}
		held[names[j]], box[j] = expr.Num(value), interval.Float{}.Rat(value)
	}
	e := newton.Compile(s.substituted(formulas, held), indices.Pick(names, solved))
	defer s.charge(e)
	x, converged := e.Solve(indices.Pick(start, solved), newton.Search{Positive: slices.Repeat([]bool{true}, rows), Steps: 40})
	if !converged {
		return nil
	}
	sides, proved := e.ProveQuickly(x)
	if !proved || slices.ContainsFunc(sides, func(side interval.Float) bool { return side.Lo <= 0 }) {
		return nil
	}
	for k, j := range solved {
		box[j] = sides[k]
	}
	if _, smooth := all.Slopes(box); !smooth {
		return nil
	}
	code, refs := p.lifting()
	root := &Root{Box: run(program.Enclose(code, interval.Float{}, refs), box, refs)}
	if !s.admits(root.Box) || !p.holds(root) {
		return nil
	}
	return root
}

func run[T interval.Number[T]](machine *program.Intervals[T], box []T, outputs []program.Ref) []T {
	machine.Run(box)
	values := make([]T, len(outputs))
	for j, ref := range outputs {
		values[j] = machine.Value(ref)
	}
	return values
}

// addFamily records a family. It is all that the piece has if the equations left are linear.
func (s *solver) addFamily(p *piece, f Family) {
	signed := map[string]*expr.Expr{}
	for j, name := range s.Unknowns {
		if p.signs[j] < 0 {
			signed[name] = expr.Neg(expr.Sym(name))
		}
	}
	rows := slices.Clone(p.stated)
	s.shorten(rows, indices.Below(len(rows)))
	for i, row := range rows {
		rows[i] = p.tidy(row)
	}
	for _, row := range indices.Pick(rows, s.basis(rows, indices.Below(len(rows)))) {
		f.Equations = append(f.Equations, expr.Substitute(p.table.Expr(sparse.Primitive(row)), signed))
	}
	unconditional := len(p.sides) == 0 && len(p.conditions) == 0
	// Across a switch the boundary may have other equations.
	f.linear = unconditional && !hasJumps(slices.Concat(s.Equations, s.Implied)) && !slices.ContainsFunc(p.stated, p.isNonlinear)
	p.hasFamily, p.obstacle = true, Continuum
	if !slices.ContainsFunc(s.families, f.isLike) {
		s.families = append(s.families, f)
	}
	if unconditional && !slices.ContainsFunc(p.equations, func(row terms.Sum) bool {
		flat := p.flattened(row, 40)
		return p.isNonlinear(p.tidy(row)) && (flat == nil || p.isNonlinear(flat))
	}) {
		p.settle(nil)
	}
}

// isLike reports whether two families have the same zeros and equations, and so differ only in signs.
func (f Family) isLike(g Family) bool {
	table := terms.NewTable(context.Background(), nil, nil)
	return f.linear == g.linear && slices.EqualFunc(f.Example, g.Example, func(x, y float64) bool { return (x == 0) == (y == 0) }) &&
		slices.EqualFunc(f.Equations, g.Equations, func(a, b *expr.Expr) bool {
			return (len(table.Expand(expr.Sub(a, b))) == 0 || len(table.Expand(expr.Add(a, b))) == 0) && table.Err() == nil
		})
}

func (p *piece) isNonlinear(row terms.Sum) bool {
	return slices.ContainsFunc(row, func(e terms.Entry) bool {
		degree := 0
		for _, power := range p.table.Term(e.Index) {
			switch {
			case int(power.Var) < len(p.names) && power.Exp > 0:
				degree += int(power.Exp)
			case p.table.Factors()[power.Var].Varies:
				return true
			}
		}
		return degree > 1
	})
}

// inLinearFamily reports whether any solution with the signs of x lies on a linear family.
func (s *solver) inLinearFamily(x []float64) bool {
	return slices.ContainsFunc(s.families, func(f Family) bool { return f.linear && borders(signsOf(x), signsOf(f.Example)) })
}
