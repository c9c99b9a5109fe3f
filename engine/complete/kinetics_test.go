package complete

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/logic"
)

func TestOtherKineticsAndRegions(t *testing.T) {
	const cycle = "A + B <-> C [k*a, k]; C <-> D [k*b, k]; D <-> A + B [k, k*%s]; 2 A <-> A + E [k, k]; A <-> E [c, c]"
	for name, c := range map[string]struct {
		model
		verdict Verdict
		method  Method
	}{
		"repression, for any exponent":    {with("x' = a/(1 + y^n) - b*x; y' = c*x - d*y"), Complete, ByDeterminant},
		"a toggle":                        {with("x' = a/(1 + y^(5/2)) - x; y' = b/(1 + x^(5/2)) - y"), Incomplete, ByBox},
		"an exponent below that of loss":  {with("x' = a*x^(2/3) - b*x"), Complete, ByDeterminant},
		"an exponent that can equal it":   {with("x' = a*x^n - b*x; n = 0.7"), Incomplete, ByWitness},
		"Gompertz":                        {with("x' = r*x*ln(K/x)"), Complete, ByDeterminant},
		"an exponential that rises":       {with("x' = a*exp(x) - b*x"), Incomplete, ByBox},
		"a root that only adds":           {with("x' = k + (1 - x)^(1/2)"), Vacuous, ByFarkas},
		"a switch between two losses":     {with("x' = k - piecewise(a*x, lt(x, 1), b*x^2)"), Complete, ByDeterminant},
		"a fold beyond a switch":          {with("x' = piecewise(1 - x, lt(x, 3), a - b*x + x^2); x(0) = 2"), Incomplete, ByWitness},
		"a flat piece":                    {with("x' = k*max(1 - x, 0); x(0) = 2"), Incomplete, ByWitness},
		"a jump":                          {with("x' = 1 + floor(x) - 2*x"), Unknown, NoMethod},
		"two irrational roots":            {with("x' = x^2 - 2*2^(1/2)*x + 1"), Complete, ByEnumeration},
		"branches that cross":             {with("x' = x*(1 - x)*(a - y); y' = b*x - y + y^2*x"), Incomplete, ByWitness},
		"a symmetric state that branches": {with("x' = a/(1 + y^2) - x; y' = a/(1 + x^2) - y"), Incomplete, ""},
	} {
		t.Run(name, func(t *testing.T) {
			sys, laws := c.read(t)
			r, err := IsComplete(t.Context(), sys, laws, nil)
			if err != nil || r.Verdict != c.verdict || c.method != "" && r.Method != c.method {
				t.Fatalf("%+v, %v; want %s by %q", r, err, c.verdict, c.method)
			}
			if err := VerifyComplete(t.Context(), sys, laws, r); err != nil {
				t.Error(err)
			}
		})
	}
	for product, balanced := range map[string]bool{"a*b": true, "(a^2*b^2)^(1/2)": true, "a": false, "2*a*b": false} {
		l := ladderOf(t, with(fmt.Sprintf(cycle, product), "A + C + D + E", "B + C + D"))
		if r, err := l.byBalance(t.Context()); err != nil || (r != nil) != balanced || balanced && r.Method != ByDetailedBalance {
			t.Errorf("with %s: %+v, %v", product, r, err)
		}
	}
}

func TestDeficiencyZeroNeedsEveryLinearLaw(t *testing.T) {
	const binding = "A + B <-> C"
	for _, c := range []struct {
		model
		proved bool
	}{
		{with(binding, "A + C", "B + C"), true},
		{with(binding, "A + C"), false},
		{with(binding, "A + C", "2*A + 2*C"), false},
		{with(binding, "A + C", "B"), false},
		{with("A + B -> C", "A + C", "B + C"), false},
		{with("0 <-> A; 2 A <-> 3 A"), false},
	} {
		if r, err := ladderOf(t, c.model).byBalance(t.Context()); err != nil || (r != nil) != c.proved {
			t.Errorf("%v: %+v, %v", c.model, r, err)
		}
	}
}

func TestAWitnessKeepsToTheModel(t *testing.T) {
	// With top < floor the repressor would activate, and fold as well.
	sys, _ := with("x' = (top - floor_)/(1 + y^2) + floor_ - x; y' = b/(1 + x^2) - y; top = 3; floor_ = 0.1; b = 2.5; x(0) = 1; y(0) = 1").read(t)
	r, err := IsComplete(t.Context(), sys, nil, nil)
	if err != nil || r.Verdict != Incomplete || len(r.Oddities) > 0 {
		t.Fatalf("%+v, %v", r, err)
	}
	for name, own := range sys.Values() {
		if ratio := r.point()[name] / own; !(0.2 < ratio && ratio < 5) {
			t.Errorf("%s is %g times its own value", name, ratio)
		}
	}
	sys, _ = with("x' = (top - floor_)/(1 + x^2) + floor_ - x; top = 3; floor_ = 0.1").read(t)
	r, err = IsComplete(t.Context(), sys, nil, nil)
	if err != nil || len(r.Oddities) != 1 || r.Oddities[0].Kind != ReversedConstant {
		t.Errorf("only activation folds, but %+v, %v", r, err)
	}
}

// A rate of one variable with a gain and a loss has a degenerate steady state for
// some k just if gain/loss has a critical point, since k scales the loss.
func TestOtherKineticsAgreeWithDenseSampling(t *testing.T) {
	shapes := []string{
		"1", "x", "x^(5/2)", "x^(1/2)", "x^n", "x^n/(K^n + x^n)", "1/(1 + (x/K)^n)", "x^(3/2)/(K + x)", "exp(x/K)", "exp(-x/K)", "x*exp(-x)",
		"ln(1 + x)", "tanh(x/K)", "(K + x^2)^(1/2)", "1/(1 + exp(K - x))", "min(x, K)", "max(x^2, K*x)", "x/(K + x^(1/3))",
	}
	random, agreed := rand.New(rand.NewPCG(1, 5)), map[Verdict]int{}
	for range *networks {
		shape := func() string { return shapes[random.IntN(len(shapes))] }
		gain, loss := shape()+" + a*"+shape(), shape()
		sys, _ := with(fmt.Sprintf("x' = %s - k*%s; K = 1; n = 1.5", gain, loss)).read(t)
		r, err := IsComplete(t.Context(), sys, nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		ratio, err := expr.Parse(fmt.Sprintf("(%s)/(%s)", gain, loss))
		if err != nil {
			t.Fatal(err)
		}
		switch r.Verdict {
		case Complete:
			for range 30 {
				values := map[string]float64{}
				for _, name := range []string{"a", "K", "n"} {
					values[name] = math.Exp(random.NormFloat64())
				}
				if turnsSmoothly(ratio, values, 0.05, 12) {
					t.Fatalf("%v is complete, but turns at %v", sys.RHS(), values)
				}
			}
		case Incomplete:
			values := r.point()
			x, k := values["x"], values["k"]
			for _, factor := range []float64{1 - 1e-5, 1 + 1e-5} {
				values["x"] = x * factor
				if !(math.Abs(expr.Float(ratio, values)/k-1) < 1e-7) {
					t.Fatalf("%v is not flat at %v", sys.RHS(), r.point())
				}
			}
		case Vacuous:
			t.Fatalf("%v has a steady state for some k", sys.RHS())
		}
		agreed[r.Verdict]++
	}
	if t.Log(agreed); min(agreed[Complete], agreed[Incomplete]) < 10 {
		t.Errorf("too few verdicts were compared: %v", agreed)
	}
}

// turnsSmoothly reports whether f turns at a sampled x in a range, other than at the switch x = K.
func turnsSmoothly(f *expr.Expr, values map[string]float64, from, to float64) bool {
	const step, noise = 1.03, 1e-9
	at := func(x float64) float64 { values["x"] = x; return expr.Float(f, values) }
	a, b := at(from/step), at(from)
	for x := from; x < to; x *= step {
		c := at(x * step)
		if (b-a)*(c-b) < -noise*noise*b*b && math.Abs(math.Log(x/values["K"])) > 2*math.Log(step) {
			return true
		}
		a, b = b, c
	}
	return false
}

func TestVerdictsAsWrittenAgreeWithZ3(t *testing.T) {
	z3, agreed := openZ3(t), map[Verdict]int{}
	for seed := range *networks {
		m := randomNetwork(t, seed, true)
		starts := []string{"; x(0) = 1/2", "; x(0) = 3", "; x(0) = -1/2"}[seed/3%3]
		for _, other := range []string{"y", "z"} {
			if strings.Contains(m.equations, other+"'") {
				starts += "; " + other + "(0) = 1/2"
			}
		}
		sys, _ := with(m.equations + starts + "; K = 1; w' = x").read(t)
		reading, err := sys.AsWritten(t.Context())
		if err != nil || len(reading.System.Variables) == 0 {
			continue
		}
		written := Model{System: reading.System, Region: reading.Region}
		linear, err := laws.Linear(t.Context(), written.System)
		for _, law := range linear {
			written.Laws = append(written.Laws, law.Expr)
		}
		r, errDecide := written.IsComplete(t.Context(), nil)
		if err = cmp.Or(err, errDecide); err == nil {
			err = written.VerifyComplete(t.Context(), r)
		}
		if err != nil {
			t.Fatalf("seed %d: %v: %v", seed, m, err)
		}
		steady, question := definition(t, written)
		if r.Verdict == Vacuous {
			question = steady
		}
		switch answer := decideBriefly(t, z3, question); {
		case answer == logic.Unknown || r.Verdict == Unknown:
		case (answer == logic.Sat) != (r.Verdict == Incomplete):
			t.Errorf("seed %d: %v in %v is %s by %s, but z3 says %v", seed, m, reading.Region, r.Verdict, r.Method, answer)
		case len(reading.Region.Real)+len(reading.Region.Positive) > 0:
			agreed[r.Verdict]++
		}
	}
	if t.Log(agreed); min(agreed[Complete], agreed[Incomplete]) < 3 {
		t.Errorf("too few verdicts in a region were compared: %v", agreed)
	}
}
