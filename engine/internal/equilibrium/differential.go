package equilibrium

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An Operand is a sum on which a call depends.
type Operand struct {
	Sum newton.Sum
	// Slope is the derivative of the call by the sum. Only a Smooth problem has it.
	Slope newton.Sum
}

// A Differential is the sum of its Terms, each times the differential of the
// logarithm of its monomial in Along. That of a sum has each term along itself;
// that of u = x^n is n·u along x.
type Differential struct {
	Terms newton.Sum
	Along []poly.Monomial
}

// DifferentialOf returns the differential of s.
func DifferentialOf(s newton.Sum) Differential {
	d := Differential{Terms: s, Along: make([]poly.Monomial, len(s))}
	for k, t := range s {
		d.Along[k] = t.Mono
	}
	return d
}

// Euler returns symbol v times the derivative by v, the other symbols held.
func (d Differential) Euler(v int) (scaled newton.Sum) {
	for k, t := range d.Terms {
		if n := d.Along[k].Exp(v); n != 0 {
			scaled = append(scaled, poly.Term{Coef: t.Coef.Mul(rat.Int(int64(n))), Mono: t.Mono})
		}
	}
	return scaled
}

// change returns the differential of a bracket or a call in terms of earlier symbols.
func (p *Problem) change(v int) Differential {
	if p.IsBracket(v) {
		return DifferentialOf(slices.Clone(p.Symbols[v].Value))
	}
	var d Differential
	for _, operand := range p.Symbols[v].Operands {
		for _, t := range operand.Sum {
			d.Terms = append(d.Terms, operand.Slope.Times(t)...)
			d.Along = append(d.Along, slices.Repeat([]poly.Monomial{t.Mono}, len(operand.Slope))...)
		}
	}
	return d
}

// Definition returns the differential that is zero because a bracket, or a call
// of a Smooth problem, is what it stands for. Its derivative by v is -1.
func (p *Problem) Definition(v int) Differential {
	d, itself := p.change(v), poly.VarPower(v, 1)
	return Differential{Terms: append(d.Terms, poly.Term{Coef: rat.Int(-1), Mono: itself}), Along: append(d.Along, itself)}
}

// TotalEuler returns variable x times the derivative of s by x, through the
// brackets and calls. The problem must be Smooth or rational.
func (p *Problem) TotalEuler(s newton.Sum, x int) newton.Sum {
	return p.totalEuler(DifferentialOf(s), x, map[int]newton.Sum{})
}

func (p *Problem) totalEuler(d Differential, x int, known map[int]newton.Sum) newton.Sum {
	total := d.Euler(x)
	for k, t := range d.Terms {
		for _, power := range d.Along[k] {
			v := int(power.Var)
			if v < p.Named || !p.Symbols[v].Varies {
				continue
			}
			inner, done := known[v]
			if !done {
				inner = p.totalEuler(p.change(v), x, known)
				known[v] = inner
			}
			outer := poly.Term{Coef: t.Coef.Mul(rat.Int(int64(power.Exp))), Mono: t.Mono.Quo(poly.VarPower(v, 1))}
			total = append(total, inner.Times(outer)...)
		}
	}
	return newton.Collect(total)
}

// hasSlope reports whether e is a power, or a function with a formula for its derivative.
func hasSlope(e *expr.Expr) bool {
	f, known := function.Lookup(e.Name())
	return e.Kind() == expr.KindPower || e.Kind() == expr.KindCall && known && f.Derivative != "" && len(e.Args()) == 1
}

// addOperands gives the calls that vary their operands, and finds the kinks.
func (p *Problem) addOperands() error {
	sums := slices.Concat(p.Rows, p.Laws)
	for _, c := range p.Conditions {
		sums = append(sums, newton.Sum{c.Term})
	}
	for done := map[int]bool{}; len(sums) > 0; {
		reached := p.Reach(sums...)
		sums = nil
		for _, v := range reached {
			if done[v] || !p.IsCall(v) || !p.Symbols[v].Varies {
				continue
			}
			operands, err := p.operands(v)
			if err != nil {
				return err
			}
			p.describeSymbols()
			p.Symbols[v].Operands, done[v] = operands, true
			for _, operand := range operands {
				sums = append(sums, operand.Sum)
			}
			if p.isKink(v) {
				p.Kinks = append(p.Kinks, v)
			}
		}
	}
	return p.Table.Err()
}

// operands fails for a switch or a jump in a Smooth problem, and gives none in another.
func (p *Problem) operands(v int) ([]Operand, error) {
	call := p.Table.FactorExpr(v)
	if !hasSlope(call) {
		if p.Source.Smooth {
			return nil, limit.NotApplicable("%s has no derivative", call.Brief(80))
		}
		return nil, nil
	}
	args, itself := call.Args(), Unit(poly.VarPower(v, 1))
	first := Operand{Sum: p.expand(args[0])}
	// These have the derivative of a logarithm, so their operand is best a single term.
	logarithmic := call.Kind() == expr.KindPower || call.Name() == "ln" || call.Name() == "abs"
	if logarithmic {
		first.Sum = p.Sum(p.Table.Bracket(p.Table.Expand(args[0])))
	}
	operands := []Operand{first}
	if call.Kind() == expr.KindPower && p.Source.varies()(args[1]) {
		operands = append(operands, Operand{Sum: p.expand(args[1])})
	}
	if !p.Source.Smooth || len(first.Sum) == 0 {
		return operands, nil
	}
	reciprocal := newton.Sum{{Coef: first.Sum[0].Coef.Inv(), Mono: first.Sum[0].Mono.Pow(-1)}}
	switch {
	case call.Kind() == expr.KindPower:
		operands[0].Slope = p.expand(args[1]).Times(reciprocal[0]).Times(itself)
		if len(operands) > 1 {
			operands[1].Slope = p.expand(expr.Call("ln", args[0])).Times(itself)
		}
	case call.Name() == "ln":
		operands[0].Slope = reciprocal
	case call.Name() == "abs":
		operands[0].Slope = reciprocal.Times(itself)
	default:
		slope, err := expr.Derivative(expr.Call(call.Name(), expr.Sym("x")), "x")
		if err != nil {
			return nil, err
		}
		operands[0].Slope = p.expand(expr.Substitute(slope, map[string]*expr.Expr{"x": args[0]}))
	}
	return operands, nil
}

// smoothEverywhere are the functions that are analytic on the whole line.
var smoothEverywhere = []string{"exp", "sin", "cos", "sinh", "cosh", "tanh", "sech", "arctan", "arcsinh"}

func (p *Problem) isKink(v int) bool {
	call, operands := p.Table.FactorExpr(v), p.Symbols[v].Operands
	switch {
	case len(operands) == 0:
		return true
	case call.Kind() == expr.KindCall && call.Name() != "ln" && call.Name() != "abs":
		return !slices.Contains(smoothEverywhere, call.Name())
	}
	assumed := func(w int) bool { return p.Symbols[w].Assumed }
	return p.Sign(operands[0].Sum) == 0 || slices.ContainsFunc(p.Reach(operands[0].Sum), assumed)
}

// BySymbol returns, for each symbol, the part of d on which Euler by that symbol depends.
func (d Differential) BySymbol() map[int]Differential {
	parts := map[int]Differential{}
	for k, along := range d.Along {
		for _, power := range along {
			part := parts[int(power.Var)]
			parts[int(power.Var)] = Differential{Terms: append(part.Terms, d.Terms[k]), Along: append(part.Along, along)}
		}
	}
	return parts
}
