package wire

import (
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// maxIndex bounds the variables and exponents of a message.
const maxIndex = 1 << 20

func convert[To, From ~int | ~uint32](numbers []From) []To {
	var converted []To
	for _, n := range numbers {
		converted = append(converted, To(n))
	}
	return converted
}

func encodePolynomial(p poly.Poly) *Polynomial {
	m := &Polynomial{}
	for _, t := range p.Terms() {
		term := &Term{Coefficient: t.Coef.String()}
		for _, power := range t.Mono {
			term.Variables = append(term.Variables, uint32(power.Var))
			term.Exponents = append(term.Exponents, uint32(power.Exp))
		}
		m.Terms = append(m.Terms, term)
	}
	return m
}

func (m *Polynomial) decode() (poly.Poly, error) {
	terms := make([]poly.Term, len(m.GetTerms()))
	for i, t := range m.GetTerms() {
		if err := terms[i].Coef.UnmarshalText([]byte(t.Coefficient)); err != nil {
			return poly.Poly{}, err
		}
		if len(t.Variables) != len(t.Exponents) {
			return poly.Poly{}, errors.New("a term has not one exponent for each variable")
		}
		for j, v := range t.Variables {
			n := t.Exponents[j]
			if v > maxIndex || n > maxIndex || n == 0 || j > 0 && v <= t.Variables[j-1] {
				return poly.Poly{}, errors.New("a term's variables or exponents are out of order or range")
			}
			terms[i].Mono = append(terms[i].Mono, poly.Power{Var: int32(v), Exp: int32(n)})
		}
	}
	return poly.New(terms...), nil
}

var (
	relations = [...]logic.Relation{
		Formula_EQ: logic.Eq, Formula_NE: logic.Ne, Formula_LT: logic.Lt,
		Formula_LE: logic.Le, Formula_GT: logic.Gt, Formula_GE: logic.Ge,
	}
	kinds = [...]Formula_Kind{
		logic.KindAnd: Formula_AND, logic.KindOr: Formula_OR,
		logic.KindExists: Formula_EXISTS, logic.KindForAll: Formula_FOR_ALL,
	}
)

// EncodeFormula returns the message for f.
func EncodeFormula(f logic.Formula) *Formula {
	if f.Kind() == logic.KindCompare {
		p, r := f.Comparison()
		return &Formula{Kind: Formula_Kind(slices.Index(relations[:], r)), Polynomial: encodePolynomial(p)}
	}
	m := &Formula{Kind: kinds[f.Kind()], Variables: convert[uint32](f.Bound())}
	for _, part := range f.Parts() {
		m.Parts = append(m.Parts, EncodeFormula(part))
	}
	return m
}

// Decode returns the formula of a message, which need not be well formed.
func (m *Formula) Decode() (f logic.Formula, err error) {
	parts := make([]logic.Formula, len(m.GetParts()))
	for i, part := range m.GetParts() {
		if parts[i], err = part.Decode(); err != nil {
			return f, err
		}
	}
	switch kind := m.GetKind(); {
	case kind == Formula_AND:
		return logic.And(parts...), nil
	case kind == Formula_OR:
		return logic.Or(parts...), nil
	case kind == Formula_EXISTS && len(parts) == 1:
		return logic.Exists(convert[int](m.Variables), parts[0]), nil
	case kind == Formula_FOR_ALL && len(parts) == 1:
		return logic.ForAll(convert[int](m.Variables), parts[0]), nil
	case Formula_EQ <= kind && kind <= Formula_GE && m.Polynomial != nil:
		p, err := m.Polynomial.decode()
		return logic.Compare(p, relations[kind]), err
	}
	return f, fmt.Errorf("a malformed formula of kind %v", m.GetKind())
}

var verdicts = [...]logic.Verdict{Decision_UNKNOWN: logic.Unknown, Decision_SAT: logic.Sat, Decision_UNSAT: logic.Unsat}

// EncodeDecision returns the message for d.
func EncodeDecision(d logic.Decision) *Decision {
	m := &Decision{Verdict: Decision_Verdict(slices.Index(verdicts[:], d.Verdict)), Reason: d.Reason, Model: map[uint32]string{}}
	for v, value := range d.Model {
		m.Model[uint32(v)] = value.String()
	}
	return m
}

// Decode returns the decision on a formula with so many free variables. Its
// model is yet to be checked.
func (m *Decision) Decode(variables int) (logic.Decision, error) {
	if m.Verdict < 0 || int(m.Verdict) >= len(verdicts) {
		return logic.Decision{}, fmt.Errorf("a malformed verdict %v", m.Verdict)
	}
	d := logic.Decision{Verdict: verdicts[m.Verdict], Reason: m.Reason}
	if d.Verdict != logic.Sat || len(m.Model) == 0 {
		return d, nil
	}
	d.Model = make([]rat.Rat, variables)
	for v := range d.Model {
		if err := d.Model[v].UnmarshalText([]byte(m.Model[uint32(v)])); err != nil {
			return logic.Decision{}, fmt.Errorf("a model with no value for variable %d: %w", v, err)
		}
	}
	return d, nil
}
