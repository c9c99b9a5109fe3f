package roots

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/signomial"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A piece is a part of a face on which no switch changes. Its unknowns are the
// magnitudes of the problem's, and so positive.
type piece struct {
	signs []int
	names []string
	// sides are the piece's borders and the region's, before any elimination.
	sides    []side
	switched bool
	zeros    []*expr.Expr // the problem's equations and implied ones
	stated   []terms.Sum  // the equations, before any elimination
	reduction

	search    *signomial.Search
	spare     *piece // the same piece, reduced otherwise
	obstacle  Obstacle
	settled   bool // whether all its solutions are known
	roots     []*Root
	hasFamily bool
	byAlgebra bool
	modular   bool
}

// firstPruning is the work of the first attempt on a piece, which settles most.
const firstPruning = 1_500_000

// addPiece takes the problem's equations, implied ones and borders as they are on a piece.
func (s *solver) addPiece(signs []int, formulas []*expr.Expr, sides []side) {
	p := &piece{signs: signs, names: s.Unknowns, sides: slices.Clone(sides), switched: len(sides) > 0, obstacle: OutOfWork}
	zeros := formulas[:len(s.Equations)+len(s.Implied)]
	for _, border := range formulas[len(zeros):] {
		p.sides = append(p.sides, side{formula: border, signs: function.Positive})
	}
	p.zeros, p.reduction = zeros, s.newReduction(signs, zeros, p.sides)
	p.stated = slices.Clone(p.equations)
	if p.reduce(withoutGrowth); p.empty {
		return
	}
	s.pieces = append(s.pieces, p)
	switch {
	case p.table.Err() != nil:
		p.obstacle = Unbounded
	case len(p.unknowns) == 0 && s.solveByFormulas(p):
	default:
		s.attempt(p, firstPruning)
	}
}

func (p *piece) settle(roots []*Root) {
	p.settled, p.obstacle, p.roots, p.search = true, None, roots, nil
}

func (p *piece) signomials(sizes []float64) signomial.Problem {
	problem := signomial.Problem{Table: p.table, Unknowns: p.unknowns, Sizes: indices.Pick(sizes, p.unknowns)}
	for _, row := range p.equations {
		problem.Equations = append(problem.Equations, p.tidy(row))
	}
	slices.SortStableFunc(problem.Equations, func(a, b terms.Sum) int { return len(a) - len(b) })
	for _, row := range p.implied {
		problem.Implied = append(problem.Implied, p.tidy(row))
	}
	// Without denominators it shows which terms dominate towards 0 and infinity.
	for _, row := range problem.Equations {
		if flat := p.flattened(row, 40); len(flat) > 0 {
			problem.Implied = append(problem.Implied, flat)
		}
	}
	for _, c := range p.conditions {
		switch {
		case !c.signs.Has(function.Negative):
			problem.NonNegative = append(problem.NonNegative, c.sum)
		case !c.signs.Has(function.Positive):
			problem.NonNegative = append(problem.NonNegative, lp.Scale(c.sum, rat.Int(-1)))
		}
	}
	return problem
}

// lifting returns a program that computes all of the problem's unknowns from those that are left.
func (p *piece) lifting() (*program.Program, []program.Ref) {
	values := map[string]*expr.Expr{}
	for _, solved := range slices.Backward(p.solved) {
		values[p.names[solved.unknown]] = expr.Substitute(solved.value, values)
	}
	formulas := make([]*expr.Expr, len(p.names))
	for j, name := range p.names {
		formulas[j] = expr.Mul(expr.Int(int64(p.signs[j])), expr.Substitute(expr.Sym(name), values))
	}
	code := program.New(indices.Pick(p.names, p.unknowns))
	return code, code.Add(formulas...)
}

// lift returns the point of the problem that goes with the middle of a box of the unknowns that are left.
func (p *piece) lift(box []interval.Float) []float64 {
	middle := make([]float64, len(box))
	for j, side := range box {
		middle[j] = math.Sqrt(side.Lo) * math.Sqrt(side.Hi)
	}
	code, refs := p.lifting()
	machine := code.Floats(refs)
	machine.Run(middle)
	point := make([]float64, len(refs))
	for j, ref := range refs {
		point[j] = machine.Value(ref)
	}
	return point
}

// holds reports whether a root is proved to lie in the piece.
func (p *piece) holds(root *Root) bool {
	if !slices.Equal(signsOf(root.Values()), p.signs) {
		return false
	}
	code, magnitudes := program.New(p.names), make([]interval.Float, len(root.Box))
	for j, side := range root.Box {
		magnitudes[j] = side.Abs()
	}
	for _, side := range p.sides {
		refs := code.Add(side.formula)
		machine := program.Enclose(code, interval.Float{}, refs)
		machine.Run(magnitudes)
		low, high := machine.Value(refs[0]).Signs()
		if low != high || !side.signs.Has(function.SignsOf(low)) {
			return false
		}
	}
	return true
}
