package persistence

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A net is the equations, in amounts, as flows with positive rates.
type net struct {
	ctx      context.Context
	names    []string
	index    map[string]int
	values   map[string]float64
	table    *terms.Table // species i is factor i
	flows    []flow
	rows     []lp.Vector // for each species, its count in each flow
	neededBy [][]int     // for each species, the flows that need it
	obstacle string

	moieties [][]int // the supports found so far
	work     int
}

// A flow is one term, times its sign.
type flow struct {
	term   int
	counts lp.Vector
	uses   []int // the species in its rate
	needs  []int // the rate is positive wherever these are
}

func newNet(ctx context.Context, s *ode.System) (*net, error) {
	n := &net{ctx: ctx, names: s.VariableNames(), values: s.Values(), table: terms.NewTable(ctx, s.VariableNames(), nil)}
	n.index, n.neededBy = flux.Positions(n.names), make([][]int, len(n.names))
	zeros := map[string]*expr.Expr{}
	for _, name := range s.ParameterNames() {
		if value, given := n.values[name]; given && value == 0 {
			zeros[name] = expr.Int(0)
		}
	}
	withoutZeros, fold := expr.Substituter(zeros), expr.Rewriter(formula.Fold)
	sums := make([]terms.Sum, len(n.names))
	for i, volume := range s.Volumes() {
		if n.values[n.names[i]] < 0 {
			return nil, limit.NotApplicable("%s starts negative, so it is no species", n.names[i])
		}
		sums[i] = n.table.Expand(fold(withoutZeros(expr.Mul(volume, s.Variables[i].RHS))))
	}
	if err := n.table.Err(); err != nil {
		return nil, err
	}
	var counts []lp.Vector
	for term, column := range sparse.Transpose(sums, n.table.Len()) {
		if len(column) > 0 {
			n.addFlows(term, column)
		}
	}
	for j, f := range n.flows {
		counts = append(counts, f.counts)
		for _, i := range f.needs {
			n.neededBy[i] = append(n.neededBy[i], j)
		}
	}
	n.rows = sparse.Transpose(counts, len(n.names))
	return n, n.checkRates(s)
}

func (n *net) rate(term int) *expr.Expr {
	return n.table.Expr(terms.Sum{{Index: term, Value: rat.Int(1)}})
}

func (n *net) object(format string, args ...any) {
	n.obstacle = cmp.Or(n.obstacle, fmt.Sprintf(format, args...))
}

// signs ignores poles, which checkRates looks after.
func (n *net) signs(e *expr.Expr, ofSpecies func(i int) function.Signs) function.Signs {
	return function.Any & formula.Oracle(func(name string) function.Signs {
		if i, isSpecies := n.index[name]; isSpecies {
			return ofSpecies(i)
		}
		if n.values[name] < 0 {
			return function.Negative
		}
		return function.Positive
	})(e)
}

// marking gives some species one set of signs, and the others another.
func marking(some []int, theirs, others function.Signs) func(int) function.Signs {
	return func(i int) function.Signs {
		if slices.Contains(some, i) {
			return theirs
		}
		return others
	}
}

// addFlows adds a term of unknown sign in both directions.
func (n *net) addFlows(term int, counts lp.Vector) {
	f, rate := flow{term: term, counts: counts}, n.rate(term)
	var stops []int // the species without which the rate is 0
	for _, name := range expr.Symbols(rate) {
		if i, isSpecies := n.index[name]; isSpecies {
			f.uses = append(f.uses, i)
			if n.signs(rate, marking([]int{i}, function.Zero, function.Positive)) == function.Zero {
				stops = append(stops, i)
			}
		}
	}
	// Needing more than it does makes a flow leave more siphons, which keeps a yes sound.
	if f.needs = stops; n.signs(rate, marking(stops, function.Positive, function.NonNegative)).Strict() == 0 {
		f.needs = f.uses
	}
	sign := n.signs(rate, marking(nil, 0, function.Positive)).Strict()
	if sign == 0 {
		n.object("the term %s has no fixed sign", rate.Brief(80))
	}
	for _, direction := range []int{1, -1} {
		if sign == -direction {
			continue
		}
		f.counts = lp.Scale(counts, rat.Int(int64(direction)))
		n.flows = append(n.flows, f)
		for _, count := range f.counts {
			if count.Value.Sign() < 0 && !slices.Contains(stops, count.Index) {
				n.object("the term %s goes on draining %s at 0", rate.Brief(80), n.names[count.Index])
			}
		}
	}
}

// checkRates objects to a rate that is not a continuous function of the present state.
func (n *net) checkRates(s *ode.System) (err error) {
	varies := expr.Mentions(func(name string) bool { _, isSpecies := n.index[name]; return isSpecies })
	walk := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		switch name := e.Name(); {
		case e.Kind() == expr.KindSymbol && (name == s.Time || slices.Contains(s.Inputs, name)):
			n.object("the rates depend on the time, through %s", name)
		case !varies(e):
		case e.Kind() == expr.KindCall && !slices.Contains([]string{"exp", "tanh", "arctan", "abs", "min", "max"}, name):
			n.object("the term %s may jump, or have no value", e.Brief(80))
		case e.Kind() == expr.KindPower && err == nil && n.obstacle == "":
			var safe bool
			if safe, err = n.isSafePower(e.Args()[0], e.Args()[1]); !safe {
				n.object("the term %s may have no value where species vanish", e.Brief(80))
			}
		}
		return e
	})
	for _, f := range n.flows {
		walk(n.rate(f.term))
	}
	return cmp.Or(err, n.table.Err())
}

// isSafePower allows a division by a sum that has a term for each species of a moiety, as a population does.
func (n *net) isSafePower(base, exponent *expr.Expr) (bool, error) {
	anywhere := marking(nil, 0, function.NonNegative)
	signs := n.signs(base, anywhere)
	if n.signs(exponent, anywhere) == function.Positive || signs.Strict() != 0 {
		return true, nil
	}
	var enough []int
	for _, name := range expr.Symbols(base) {
		if i, isSpecies := n.index[name]; isSpecies && n.signs(base, marking([]int{i}, function.Positive, function.NonNegative)).Strict() != 0 {
			enough = append(enough, i)
		}
	}
	slices.Sort(enough)
	moiety, err := n.moietyWithin(enough)
	return moiety != nil, err
}

// moietyWithin returns the species of a moiety within an ascending set, or nil if there is none.
func (n *net) moietyWithin(set []int) ([]int, error) {
	for _, moiety := range n.moieties {
		if isSubset(moiety, set) {
			return moiety, nil
		}
	}
	rows, total := make([]lp.Vector, len(set)), lp.Constraint{Bound: rat.Int(1)}
	for k, i := range set {
		rows[k], total.Row = n.rows[i], append(total.Row, lp.Entry{Index: k, Value: rat.Int(1)})
	}
	problem := lp.Problem{Variables: len(set), Constraints: []lp.Constraint{total}}
	for _, column := range sparse.Transpose(rows, len(n.flows)) {
		if len(column) > 0 {
			problem.Constraints = append(problem.Constraints, lp.Constraint{Row: column})
		}
	}
	solution, err := lp.Solve(n.ctx, problem)
	if err != nil || !solution.Feasible {
		return nil, err
	}
	var moiety []int
	for _, weight := range sparse.FromDense(solution.Point) {
		moiety = append(moiety, set[weight.Index])
	}
	n.moieties = append(n.moieties, moiety)
	return moiety, nil
}

// isSubset needs the set in ascending order.
func isSubset(part, set []int) bool {
	return !slices.ContainsFunc(part, func(i int) bool { _, found := slices.BinarySearch(set, i); return !found })
}
