// Package infix writes and reads formulas in the notations of QEPCAD, Redlog
// and Singular. Variable v is always called xv.
package infix

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Syntax is one solver's spelling.
type Syntax struct {
	Open, Close string // around formulas
	And, Or     string
	True, False string
	NotEqual    string
	Times       string
}

// Names returns the names of variables.
func Names(vars []int) []string {
	names := make([]string, len(vars))
	for i, v := range vars {
		names[i] = "x" + strconv.Itoa(v)
	}
	return names
}

// Write writes f, which has whole coefficients and is not constant, with
// brackets around every part. It leaves each quantifier, outer ones first, to a
// function that is given the means to write its body.
func (s Syntax) Write(f logic.Formula, quantifier func(q logic.Formula, body func() string) string) string {
	switch f.Kind() {
	case logic.KindCompare:
		p, r := f.Comparison()
		return s.Open + strings.ReplaceAll(p.String(), "*", s.Times) + " " + s.relation(r) + " 0" + s.Close
	case logic.KindExists, logic.KindForAll:
		return quantifier(f, func() string { return s.Write(f.Parts()[0], quantifier) })
	}
	parts, connective := make([]string, len(f.Parts())), s.And
	for i, part := range f.Parts() {
		parts[i] = s.Write(part, quantifier)
	}
	if f.Kind() == logic.KindOr {
		connective = s.Or
	}
	return s.Open + strings.Join(parts, " "+connective+" ") + s.Close
}

func (s Syntax) relation(r logic.Relation) string {
	if r == logic.Ne {
		return s.NotEqual
	}
	return r.String()
}

var polynomialText = regexp.MustCompile(`^(?:x?\d+|[-+*/^()\s])+$`)

// Polynomial reads a polynomial in the variables of the ring.
func Polynomial(ctx context.Context, ring *poly.Ring, text string) (poly.Poly, error) {
	if !polynomialText.MatchString(text) {
		return poly.Poly{}, fmt.Errorf("%.40q is no polynomial", text)
	}
	size := ring.Len()
	p, err := ring.Parse(ctx, text)
	if err == nil && ring.Len() > size {
		err = fmt.Errorf("%.40q is no polynomial in the question's variables", text)
	}
	return p, err
}

// Ring returns the ring of so many variables.
func Ring(variables int) *poly.Ring {
	vars := make([]int, variables)
	for v := range vars {
		vars[v] = v
	}
	return poly.NewRing(Names(vars)...)
}

// Read reads a formula without quantifiers or negations, whose polynomials are
// expanded, in so many variables.
func (s Syntax) Read(ctx context.Context, text string, variables int) (logic.Formula, error) {
	for _, mark := range []string{s.Open, s.Close, s.And, s.Or} {
		text = strings.ReplaceAll(text, mark, "\x00"+mark+"\x00")
	}
	r := reader{Syntax: s, ctx: ctx, ring: Ring(variables)}
	for token := range strings.SplitSeq(text, "\x00") {
		if token = strings.TrimSpace(token); token != "" {
			r.tokens = append(r.tokens, token)
		}
	}
	f, err := r.disjunction(0)
	if err == nil && len(r.tokens) > 0 {
		err = fmt.Errorf("unexpected %.40q", r.tokens[0])
	}
	return f, err
}

// A reader's tokens are brackets, connectives and whole comparisons.
type reader struct {
	Syntax
	ctx    context.Context
	ring   *poly.Ring
	tokens []string
}

func (r *reader) take(token string) bool {
	if len(r.tokens) == 0 || r.tokens[0] != token {
		return false
	}
	r.tokens = r.tokens[1:]
	return true
}

func (r *reader) disjunction(depth int) (logic.Formula, error) {
	var cases, conditions []logic.Formula
	for {
		f, err := r.operand(depth)
		if err != nil {
			return f, err
		}
		if conditions = append(conditions, f); r.take(r.And) {
			continue
		}
		if cases, conditions = append(cases, logic.And(conditions...)), nil; !r.take(r.Or) {
			return logic.Or(cases...), nil
		}
	}
}

func (r *reader) operand(depth int) (logic.Formula, error) {
	const maxDepth = 1000
	switch {
	case len(r.tokens) == 0 || depth > maxDepth:
		return logic.Formula{}, errors.New("the formula is cut short or nested too deeply")
	case r.take(r.True):
		return logic.Bool(true), nil
	case r.take(r.False):
		return logic.Bool(false), nil
	case r.take(r.Open):
		f, err := r.disjunction(depth + 1)
		if err == nil && !r.take(r.Close) {
			err = errors.New("a bracket is not closed")
		}
		return f, err
	}
	text := r.tokens[0]
	r.tokens = r.tokens[1:]
	return r.comparison(text)
}

var juxtaposed = regexp.MustCompile(`(\d)\s+x`)

func (r *reader) comparison(text string) (logic.Formula, error) {
	// Signs of two characters come before those that they contain.
	for _, relation := range []logic.Relation{logic.Ne, logic.Le, logic.Ge, logic.Lt, logic.Gt, logic.Eq} {
		if left, right, ok := strings.Cut(text, r.relation(relation)); ok {
			p, err := Polynomial(r.ctx, r.ring, juxtaposed.ReplaceAllString("("+left+")-("+right+")", "${1}*x"))
			return logic.Compare(p, relation), err
		}
	}
	return logic.Formula{}, fmt.Errorf("%.40q is no comparison", text)
}

// Decider returns the way to decide that a way to eliminate quantifiers gives.
func Decider(eliminate func(context.Context, logic.Formula) (logic.Formula, error)) func(context.Context, logic.Formula) (logic.Decision, error) {
	return func(ctx context.Context, f logic.Formula) (logic.Decision, error) {
		answer, err := eliminate(ctx, logic.Exists(f.Vars(), f))
		value, constant := answer.Constant()
		switch {
		case err != nil || !constant:
			return logic.Decision{Reason: "its answer is neither true nor false"}, err
		case value:
			return logic.Decision{Verdict: logic.Sat}, nil
		}
		return logic.Decision{Verdict: logic.Unsat}, nil
	}
}
