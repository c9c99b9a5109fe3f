package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/plugins"
)

// The questions' variables.
const x, y, z, a, b = 0, 1, 2, 3, 4

func parse(texts ...string) []poly.Poly {
	polys := make([]poly.Poly, len(texts))
	for i, text := range texts {
		p, err := poly.NewRing("x", "y", "z", "a", "b").Parse(context.Background(), text)
		if err != nil {
			panic(err)
		}
		polys[i] = p
	}
	return polys
}

// are says that all the polynomials have the relation to zero.
func are(r logic.Relation, texts ...string) logic.Formula { return logic.All(parse(texts...), r) }

func decisions() []check {
	const huge = "100000000000000000000"
	positive := are(logic.Gt, "x", "y", "a", "b")
	return []check{
		decision("inequalities with a solution", logic.Sat, logic.And(are(logic.Gt, "x - y", "y - 1"), are(logic.Le, "x - 3"))),
		decision("a strict inequality", logic.Unsat, logic.And(are(logic.Ge, "x - y"), are(logic.Lt, "x - y"))),
		decision("a weak inequality", logic.Sat, logic.And(are(logic.Ge, "x - y"), are(logic.Le, "x - y"))),
		decision("disjunction and inequation", logic.Unsat, logic.And(logic.Or(are(logic.Eq, "x"), are(logic.Eq, "x - 1")), are(logic.Ne, "x", "1 - x"))),
		decision("numbers beyond 64 bits", logic.Sat, logic.And(are(logic.Gt, "x - "+huge), are(logic.Lt, "x - "+huge+" - 1/"+huge))),
		decision("a square is not negative", logic.Unsat, are(logic.Lt, "x^2 + y^2")),
		decision("no positive steady state", logic.Unsat, logic.And(positive, are(logic.Eq, "-a*x*y - b*x"))),
		decision("an irrational solution", logic.Sat, are(logic.Eq, "x^2 - 2")),
		decision("a universal quantifier", logic.Unsat, logic.ForAll([]int{y}, are(logic.Gt, "x - y"))),
		decision("alternating quantifiers", logic.Sat, logic.ForAll([]int{y}, logic.Exists([]int{x}, are(logic.Gt, "x - y")))),
		model("whole numbers", are(logic.Eq, "x + b - 1", "x - b - 3")),
		model("negative fractions", are(logic.Eq, "3*x + 1", "2*y - x")),
	}
}

func decide(ctx context.Context, host *plugins.Host, f logic.Formula, want logic.Verdict) (logic.Decision, error) {
	d, err := host.Decide(ctx, f)
	switch {
	case err != nil || d.Verdict == want:
		return d, err
	case d.Verdict == logic.Unknown:
		return d, noAnswer(d.Reason)
	}
	return d, fmt.Errorf("it says %v for %v", d.Verdict, f)
}

func decision(name string, want logic.Verdict, f logic.Formula) check {
	return check{plugins.Decide, name, func(ctx context.Context, host *plugins.Host) error {
		_, err := decide(ctx, host, f, want)
		return err
	}}
}

func model(name string, f logic.Formula) check {
	return check{plugins.Model, name, func(ctx context.Context, host *plugins.Host) error {
		d, err := decide(ctx, host, f, logic.Sat)
		if err == nil && d.Model == nil {
			return noAnswer("it gives no model")
		}
		return err
	}}
}

func eliminations() []check {
	some := func(f logic.Formula) logic.Formula { return logic.Exists([]int{x}, f) }
	return []check{
		elimination("a point between two", some(are(logic.Lt, "a - x", "x - b")), are(logic.Lt, "a - b")),
		elimination("a linear equation", some(are(logic.Eq, "a*x + b")), logic.Or(are(logic.Ne, "a"), are(logic.Eq, "b"))),
		elimination("a positive root", some(logic.And(are(logic.Gt, "x"), are(logic.Eq, "x^2 + a*x + b"))),
			logic.Or(are(logic.Lt, "b"), logic.And(are(logic.Lt, "a"), are(logic.Ge, "a^2 - 4*b")))),
		elimination("a universal quantifier", logic.ForAll([]int{x}, are(logic.Gt, "x^2 + a*x + b")), are(logic.Lt, "a^2 - 4*b")),
		elimination("quantifiers within a connective", logic.And(some(are(logic.Eq, "x^2 - a")), logic.Not(some(are(logic.Eq, "x^2 - b")))),
			logic.And(are(logic.Ge, "a"), are(logic.Lt, "b"))),
	}
}

// elimination compares formulas in a and b on a grid that meets their boundaries.
func elimination(name string, f, want logic.Formula) check {
	return check{plugins.Eliminate, name, func(ctx context.Context, host *plugins.Host) error {
		e, err := host.Eliminate(ctx, f)
		if err == nil && !e.Known {
			err = noAnswer(e.Reason)
		}
		for i := int64(0); i < 17*17 && err == nil; i++ {
			if point := []rat.Rat{a: rat.New(i/17-8, 2), b: rat.New(i%17-8, 2)}; e.Formula.Holds(point) != want.Holds(point) {
				err = fmt.Errorf("it gives %v for %v", e.Formula, want)
			}
		}
		return err
	}}
}

func bases() []check {
	plane, curve := groebner.Ring{Variables: 2}, parse("x^2 + y^2 - 1", "x - y^2")
	in := func(order ...groebner.Block) groebner.Ring { return groebner.Ring{Variables: 3, Order: order} }
	return []check{
		basis("grevlex", plane, curve, "x^2 + x - 1", "y^2 - x"),
		basis("lex", in(groebner.Block{Size: 3, Lex: true}), curve, "y^4 + y^2 - 1", "x - y^2"),
		basis("weights", in(groebner.Block{Size: 3, Weights: []int{3, 1, 1}}), curve, "y^4 + y^2 - 1", "x - y^2"),
		basis("blocks", in(groebner.Block{Size: 1}, groebner.Block{Size: 2}), parse("x - y^2", "x - z"), "y^2 - z", "x - z"),
		basis("large numbers", plane, parse("2^70*x - 1/3", "y - x"), "3*2^70*x - 1", "3*2^70*y - 1"),
		basis("a prime field", groebner.Ring{Variables: 3, Characteristic: 7}, parse("x + y", "x + 8*y", "7*z"), "x + y"),
		basis("parameters", plane, parse("a*x - b*y", "x + y - 1"), "(a + b)*x - b", "(a + b)*y - a"),
		basis("the unit ideal", plane, parse("a*x", "x - b"), "1"),
		basis("the zero ideal", plane, nil),
	}
}

func basis(name string, ring groebner.Ring, generators []poly.Poly, elements ...string) check {
	return check{plugins.Groebner, name, func(ctx context.Context, host *plugins.Host) error {
		backend := host.Groebner(ctx)
		if backend == nil {
			return errors.New("it no longer states this ability")
		}
		got, err := backend.Basis(ctx, ring, generators)
		if err != nil {
			return noAnswer(err.Error())
		}
		want := parse(elements...)
		missing := func(p poly.Poly) bool {
			return !slices.ContainsFunc(got, func(q poly.Poly) bool { return proportional(p, q, ring) })
		}
		if len(got) != len(want) || slices.ContainsFunc(want, missing) {
			return fmt.Errorf("it gives %v for %v", got, want)
		}
		return nil
	}}
}

// proportional reports whether p and q differ by a factor in the ring's field.
func proportional(p, q poly.Poly, ring groebner.Ring) bool {
	lead := func(f poly.Poly) poly.Poly { return f.Collect(ring.Variables)[0].Coef }
	difference := p.Mul(lead(q)).Sub(q.Mul(lead(p)))
	if ring.Characteristic == 0 {
		return difference.IsZero()
	}
	content, _ := difference.Primitive()
	return content.Quo(rat.Int(int64(ring.Characteristic))).IsInt()
}

// askHardQuestion keeps any solver busy until the context ends.
func askHardQuestion(ctx context.Context, host *plugins.Host, ability plugins.Ability) {
	system := parse("(x + 2*y - z + a)^5 - b^7 - 3", "(y - 3*z + a*b)^4 - x^5 + 1", "(z + x*a - b)^5 - y^6 - 7", "(a - x*y)^4 + (b - z)^7 - x")
	switch ability {
	case plugins.Decide, plugins.Model:
		_, _ = host.Decide(ctx, logic.All(system, logic.Eq))
	case plugins.Eliminate:
		_, _ = host.Eliminate(ctx, logic.Exists([]int{x, y, z}, logic.All(system, logic.Eq)))
	case plugins.Groebner:
		if backend := host.Groebner(ctx); backend != nil {
			_, _ = backend.Basis(ctx, groebner.Ring{Variables: 5, Order: []groebner.Block{{Size: 5, Lex: true}}}, system)
		}
	}
}
