package steady

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/multistationarity"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func TestAsWritten(t *testing.T) {
	for text, want := range map[string][2]Verdict{
		"0 -> X; X -> W; 2 X <-> 3 X":                                 {No, Yes}, // W only grows
		"x' = k*(1 - x)/(K + 1 - x) - V*x/(J + x); x(0) = 1/2; K = 1": {Yes, No}, // one state is beyond the pole
		"v' = v^2 + 4*v + a; v(0) = -1":                               {No, Yes},
		"time t; x' = a + exp(-t) - b*delay(x, 1); w' = x":            {No, No},
		"w' = a": {No, No},
	} {
		sys := testmodels.Parse(t, text)
		m := must(DecideMultistationarity(t.Context(), sys, nil))
		if err := m.Check(t.Context(), sys); m.AsWritten == nil || [2]Verdict{m.Verdict, m.AsWritten.Verdict} != want || err != nil {
			t.Fatalf("%s: %+v, as written %+v (%v)", text, m, m.AsWritten, err)
		}
		if m.AsWritten.Real = append(m.AsWritten.Real, "x"); m.Check(t.Context(), sys) == nil {
			t.Errorf("%s: another region passes the check", text)
		}
	}
}

func TestRefusalsMatchBothErrors(t *testing.T) {
	_, periodic := DecideMultistationarity(t.Context(), testmodels.Parse(t, "time t; x' = sin(t) - x"), nil)
	_, irrational := DecideBinomiality(t.Context(), testmodels.Parse(t, "x' = exp(x) - 2"))
	for _, err := range []error{periodic, irrational} {
		if _, typed := errors.AsType[*NotApplicableError](err); !typed || !errors.Is(err, ode.ErrNotApplicable) {
			t.Errorf("%T: %v", err, err)
		}
	}
}

// crossings counts the changes of sign of f on a dense grid of positive x.
func crossings(f *expr.Expr, values map[string]float64) (count int) {
	const points = 600
	at, last := maps.Clone(values), 0.0
	for i := range points {
		at["x"] = math.Exp(-7 + 14*float64(i)/points)
		value := expr.Float(f, at)
		if value*last < 0 {
			count++
		}
		last = value
	}
	return count
}

// TestOtherKineticsAgainstSampling takes loops x → y → x, whose steady states are the roots of one function of x.
func TestOtherKineticsAgainstSampling(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(9, 9)), map[string]int{}
	response := func(of string) string {
		return strings.ReplaceAll(testmodels.Pick(random, "X^n/(1 + X^n)", "1/(1 + X^n)", "1/(1 + X^n)", "exp(-X)", "sqrt(X)", "ln(1 + X)", "tanh(X)^2", "X*exp(-X)", "min(X, 1)^2", "max(0, 2 - X)"), "X", of)
	}
	for range 40 {
		up, down := "b*"+response("x"), "c + a*"+response("y")
		text := fmt.Sprintf("x' = %s - x; y' = %s - y; a = %d; b = %d; c = 1/50; n = 5/2", down, up, 1+random.IntN(8), 1+random.IntN(8))
		sys := testmodels.Parse(t, text)
		m := must(DecideMultistationarity(t.Context(), sys, nil)).Meant()
		f := expr.Substitute(sys.Variables[0].RHS, map[string]*expr.Expr{"y": must(expr.Parse(up))})
		values := sys.Values()
		if seen[string(m.Verdict)]++; crossings(f, values) > 1 && (m.Verdict != Yes || !m.Witness.OwnValues) {
			t.Fatalf("%s has several states at its own values: %+v", text, m)
		}
		for draw := 0; draw < 6 && m.Verdict == No; draw++ {
			for _, name := range sys.ParameterNames() {
				values[name] = math.Exp(random.NormFloat64())
			}
			if crossings(f, values) > 1 {
				t.Fatalf("%s has several states at %v, but: %+v", text, values, m)
			}
		}
		if m.Verdict != Yes {
			continue
		}
		for name, value := range m.Witness.Parameters {
			values[name] = value.Float64()
		}
		for _, state := range m.Witness.States {
			at := func(factor float64) float64 {
				values["x"] = factor * state["x"].Float64()
				return expr.Float(f, values)
			}
			if at(1-1e-5)*at(1+1e-5) >= 0 {
				t.Fatalf("%s has no root at %v", text, values)
			}
		}
	}
	if seen["yes"] < 5 || seen["no"] < 5 {
		t.Errorf("too few verdicts: %v", seen)
	}
}

// smt writes a rational formula in SMT-LIB, with a suffix for x.
func smt(e *expr.Expr, suffix string) string {
	var args []string
	for _, arg := range e.Args() {
		args = append(args, smt(arg, suffix))
	}
	switch _, n, _ := e.WholePower(); e.Kind() {
	case expr.KindNumber:
		return fmt.Sprintf("(/ %s %s)", e.Value().Num(), e.Value().Denom())
	case expr.KindSymbol:
		return strings.ReplaceAll(e.Name(), "x", "x"+suffix)
	case expr.KindSum:
		return "(+ " + strings.Join(args, " ") + ")"
	case expr.KindPower:
		args = slices.Repeat(args[:1], max(n, -n))
		if n < 0 {
			return "(/ 1 (* 1 " + strings.Join(args, " ") + "))"
		}
	}
	return "(* 1 " + strings.Join(args, " ") + ")"
}

// TestAsWrittenAgainstZ3 states the region by hand: x has the sign of its start, or
// either if that is negative, w is waste, and 2 − x stays positive.
func TestAsWrittenAgainstZ3(t *testing.T) {
	z3, random, seen := testenv.Program(t, "z3"), rand.New(rand.NewPCG(10, 10)), map[Verdict]int{}
	for range 40 {
		rhs := fmt.Sprintf("a*%s %s %s - b*%s", testmodels.Pick(random, "(1 - x)/(2 - x)", "1/(2 - x)", "x/(2 - x)"),
			testmodels.Pick(random, "+", "-"), testmodels.Pick(random, "1", "x^2", "3*x^2/(1 + x^2)"), testmodels.Pick(random, "x", "x^3", "1"))
		start := testmodels.Pick(random, "1/2", "1/2", "-1")
		sys := testmodels.Parse(t, fmt.Sprintf("x' = %s; w' = x^2; x(0) = %s; w(0) = 0", rhs, start))
		m := must(DecideMultistationarity(t.Context(), sys, nil)).AsWritten
		script := "(declare-const a Real) (declare-const b Real) (assert (and (> a 0) (> b 0)))"
		for _, i := range []string{"1", "2"} {
			script += fmt.Sprintf("(declare-const x%[1]s Real) (assert (and (< x%[1]s 2) (= 0 %[2]s)))", i, smt(sys.Variables[0].RHS, i))
		}
		if len(m.Real) == 0 {
			script += "(assert (> x1 0))"
		} else if start != "-1" && expr.Float(sys.Variables[0].RHS, map[string]float64{"a": 1e-9, "b": 1e9, "x": 0}) >= 0 {
			t.Fatalf("%s cannot fall below zero, but is real", rhs)
		}
		command := exec.CommandContext(t.Context(), z3, "-in")
		command.Stdin = strings.NewReader(script + "(assert (< x1 x2)) (check-sat-using qfnra-nlsat)")
		answer := strings.TrimSpace(string(must(command.Output())))
		if seen[m.Verdict]++; m.Verdict != Unknown && answer != map[Verdict]string{Yes: "sat", No: "unsat"}[m.Verdict] {
			t.Errorf("%s from %s: %+v, but z3 says %s", rhs, start, m, answer)
		}
	}
	if seen[Yes] < 5 || seen[No] < 3 {
		t.Errorf("too few verdicts: %v", seen)
	}
}

func TestAWitnessCarriesOverOnlyWithinTheRegion(t *testing.T) {
	for text, want := range map[string]bool{
		"x' = a - b*x + c*x^2 - d*x^3; w' = 0":                        true,
		"x' = k*(1 - x)/(K + 1 - x) - V*x/(J + x); x(0) = 1/2; K = 1": false, // one state is beyond the pole
	} {
		s := must(readScopes(t.Context(), testmodels.Parse(t, text)))
		found := must(multistationarity.Decide(t.Context(), s.positive, multistationarity.Means{}))
		if found.Witness == nil || (s.carriedOver(t.Context(), found) != nil) != want {
			t.Errorf("%s: %+v; it should carry over: %v", text, found, want)
		}
	}
}

func TestASwitchWithAnInducerAtZeroIsFoundByTheBriefSearch(t *testing.T) {
	sys := testmodels.Parse(t, "u' = a/(1 + v^n) - u; v' = b/(1 + u/(1 + I/K)^m) - v; I' = 0\n"+
		"a = 150; b = 15; n = 5/2; m = 21/10; K = 1/30000; u(0) = 1; v(0) = 1; I(0) = 0")
	// The states only propose, and these have the zero that rules them out.
	own := []map[string]float64{{"u": 150, "v": 0.1, "I": 0}, {"u": 0.3, "v": 12, "I": 0}}
	m := must(MultistationarityOptions{Brief: true, OwnStates: own}.Decide(t.Context(), sys))
	if err := m.Check(t.Context(), sys); m.Verdict != Yes || err != nil {
		t.Errorf("%+v (%v)", m, err)
	}
}
