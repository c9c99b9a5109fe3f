package logic

import (
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/poly"
)

// Format writes f for a reader, with the ring's names and with no minus sign in
// a comparison: "k1*k3 > k2 and (a = 1 or b != 0)".
func (f Formula) Format(ring *poly.Ring) string { return f.format(ring.Format) }

// String writes f as Format does, with the variables x0, x1, ...
func (f Formula) String() string { return f.format(poly.Poly.String) }

func (f Formula) format(write func(poly.Poly) string) string {
	if value, ok := f.Constant(); ok {
		return strconv.FormatBool(value)
	}
	var words []string
	switch f.kind {
	case KindCompare:
		left, relation, right := f.sides()
		return write(left) + " " + relation.String() + " " + write(right)
	case KindExists, KindForAll:
		for _, v := range f.bound {
			words = append(words, write(poly.Var(v)))
		}
		return keywords[f.kind] + strings.Join(words, ", ") + ": " + f.parts[0].format(write)
	}
	for _, part := range f.parts {
		text := part.format(write)
		if part.kind != KindCompare {
			text = "(" + text + ")"
		}
		words = append(words, text)
	}
	return strings.Join(words, keywords[f.kind])
}

var keywords = [...]string{KindAnd: " and ", KindOr: " or ", KindExists: "exists ", KindForAll: "for all "}

// sides puts the leading term, and all of its sign, on the left.
func (f Formula) sides() (left poly.Poly, r Relation, right poly.Poly) {
	content, p := f.poly.Primitive()
	if r = f.relation; content.Sign() < 0 {
		r = r.mirror()
	}
	var positive []poly.Term
	for _, t := range p.Terms() {
		if t.Coef.Sign() > 0 {
			positive = append(positive, t)
		}
	}
	left = poly.New(positive...)
	return left, r, left.Sub(p)
}
