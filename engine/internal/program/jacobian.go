package program

import "slices"

// A Partial is the derivative of a step by one input.
type Partial struct {
	Input int
	Ref   Ref
}

// A Gradient lists, by rising input, the derivatives that are not 0 by their form.
type Gradient []Partial

// Refs returns the steps of all derivatives in rows.
func Refs(rows []Gradient) (refs []Ref) {
	for _, row := range rows {
		for _, partial := range row {
			refs = append(refs, partial.Ref)
		}
	}
	return refs
}

// Jacobian adds steps for the derivatives of outputs by the first n inputs. Where
// a formula switches or jumps, they are those of the piece that applies.
func (p *Program) Jacobian(outputs []Ref, n int) []Gradient {
	gradients := make([]Gradient, len(p.steps))
	for input := range n {
		gradients[input] = Gradient{{Input: input, Ref: p.one}}
	}
	_, varying := p.Needed(outputs)
	for _, ref := range varying {
		gradients[ref] = p.gradient(ref, gradients)
	}
	rows := make([]Gradient, len(outputs))
	for i, ref := range outputs {
		rows[i] = gradients[ref]
	}
	return rows
}

func (p *Program) gradient(ref Ref, known []Gradient) Gradient {
	s := p.steps[ref]
	a, b := known[s.A], known[s.B]
	either := func(test Ref) Gradient {
		return p.merge(a, b, func(x, y Ref) Ref { return p.choose(test, x, y) })
	}
	switch s.Op {
	case OpFloor, OpPositive, OpZero:
		return nil
	case OpAdd:
		return p.merge(a, b, p.add)
	case OpMul:
		return p.merge(p.scaled(a, s.B), p.scaled(b, s.A), p.add)
	case OpPow:
		return p.powerGradient(ref, a, b)
	case OpMin:
		return either(p.compare("lt", s.A, s.B))
	case OpMax:
		return either(p.compare("gt", s.A, s.B))
	case OpSelect:
		return either(s.C)
	case OpOpaque:
		return p.merge(a, b, func(_, _ Ref) Ref { return p.emit(Step{Op: OpUndefined}) })
	}
	if len(a) == 0 {
		return nil
	}
	return p.scaled(a, p.slope(ref))
}

// slope returns the derivative of a step by its only operand.
func (p *Program) slope(ref Ref) Ref {
	switch s := p.steps[ref]; s.Op {
	case OpInvert:
		return p.neg(p.power(ref, 2))
	case OpPowInt:
		return p.mul(p.whole(int64(s.N)), p.power(s.A, int(s.N)-1))
	case OpExp:
		return ref
	case OpLn:
		return p.unary(OpInvert, s.A)
	case OpSin:
		return p.unary(OpCos, s.A)
	case OpCos:
		return p.neg(p.unary(OpSin, s.A))
	case OpArctan:
		return p.unary(OpInvert, p.add(p.one, p.power(s.A, 2)))
	default: // OpAbs
		return p.choose(p.unary(OpPositive, s.A), p.one, p.whole(-1))
	}
}

// powerGradient writes b·a^(b−1) and not b·a^b/a, which is undefined at 0.
func (p *Program) powerGradient(ref Ref, base, exponent Gradient) Gradient {
	s := p.steps[ref]
	if len(base) > 0 {
		base = p.scaled(base, p.mul(s.B, p.emit(Step{Op: OpPow, A: s.A, B: p.sub(s.B, p.one)})))
	}
	if len(exponent) > 0 {
		exponent = p.scaled(exponent, p.mul(ref, p.unary(OpLn, s.A)))
	}
	return p.merge(base, exponent, p.add)
}

func (p *Program) scaled(g Gradient, factor Ref) Gradient {
	g = slices.Clone(g)
	for i := range g {
		g[i].Ref = p.mul(factor, g[i].Ref)
	}
	return g
}

// merge combines two gradients input by input, with 0 for what one lacks.
func (p *Program) merge(a, b Gradient, combine func(x, y Ref) Ref) Gradient {
	merged := make(Gradient, 0, max(len(a), len(b)))
	for len(a) > 0 || len(b) > 0 {
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].Input < b[0].Input:
			merged, a = append(merged, Partial{Input: a[0].Input, Ref: combine(a[0].Ref, p.zero)}), a[1:]
		case len(a) == 0 || b[0].Input < a[0].Input:
			merged, b = append(merged, Partial{Input: b[0].Input, Ref: combine(p.zero, b[0].Ref)}), b[1:]
		default:
			merged, a, b = append(merged, Partial{Input: a[0].Input, Ref: combine(a[0].Ref, b[0].Ref)}), a[1:], b[1:]
		}
	}
	return merged
}
