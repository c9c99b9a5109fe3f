package identify

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/ode"
)

// allVerdicts writes "global / local / open / none / undecided".
func allVerdicts(t *testing.T, l *Local) string {
	t.Helper()
	g, err := l.Global(t.Context(), Race)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(indices.Map([][]string{g.Unique, g.Several, g.Open, l.Unidentifiable, l.Undecided}, joined), " / ")
}

func known(names ...string) Experiment { return Experiment{Known: names} }

func TestRealExperimentsSolvedInClosedForm(t *testing.T) {
	const gene = "m' = a - d*m; p' = b*m - e*p; output y = p; p(0) = 0; "
	for _, c := range []struct {
		why, model string
		experiment Experiment
		want       string
	}{
		{"a known dose gives the volume", "C' = -k*C; C(0) = dose/V; output y = C", known("dose"), "C,V,k /  /  /  / "},
		{"an unknown one does not", "C' = -k*C; C(0) = dose/V; output y = C", Experiment{}, "C,k /  /  / V,dose / "},
		{"a known start is a fact about its formula", "C' = -k*C; C(0) = 2/V; output y = g*C", known("C"), "V,g,k /  /  /  / "},
		{"a parameter follows its formula", "x' = -k*x; k = 1/life; output y = x", Experiment{}, "k,life,x /  /  /  / "},
		{"by the piece that applies", "x' = -k*x; k = max(a, 1); a = 2; j = floor(a); output y = x", Experiment{}, "a,k,x /  /  /  / "},
		{"unless it is released", "x' = -k*x; k = 1/life; output y = x", Experiment{Unknown: []string{"k"}}, "k,x /  /  / life / "},
		{"a start at rest never moves", "x' = a - b*x; x(0) = a/b; output y = x", Experiment{}, "x /  /  / a,b / "},
		{"an empty start shows a product", gene + "m(0) = 0", known("m", "p"), " / d,e /  / a,b / "},
		{"a full one shows its factors", gene + "m(0) = 1", known("m", "p"), "a,b / d,e /  /  / "},
		{"an exact value is not listed", gene + "m(0) = 0", Experiment{Exact: []string{"m", "p"}, Known: []string{"a", "d"}}, "b,e /  /  /  / "},
		{"the rank stalls for 80 orders", "s' = 1; x' = s^8; z' = c + k*x^9; s(0) = 0; x(0) = 0; output y = z", known("s", "x"), "c,k,z /  /  /  / "},
		{"a symmetry that is not linear", "x' = a*x; z' = b*z; x(0) = 1; z(0) = 1; output y = x*z", known("x", "z"), " /  /  / a,b / "},
		{"an output's own scale", "x' = -k*x", Experiment{Observe: []string{"g*x + o"}, Unknown: []string{"g", "o"}}, "k,o /  /  / g,x / "},

		{"ln(2) is a number", "x' = -ln(2)/h*x; output y = x", Experiment{}, "h,x /  /  /  / "},
		{"a power of ten is monotone", "x' = -10^lg*x; output y = x", Experiment{}, "lg,x /  /  /  / "},
		{"a cosine is not", "x' = -cos(w)*x; output y = x", Experiment{}, "x /  / w /  / "},
		{"exponentials multiply", "x' = -exp(a)*exp(b)*x; output y = x", Experiment{}, "x /  /  / a,b / "},
		{"a fading input", "time t; x' = a*exp(-w*t) - d*x; output y = x", Experiment{}, "x / a,d,w /  /  / "},
		{"a free exponent", "x' = -k*x^n; output y = x", Experiment{}, "k,n,x /  /  /  / "},
		{"Hill's constant scales with its substrate", "s' = -d*s; x' = s^n/(K^n + s^n); output y = x", Experiment{}, "x /  /  / K,d,n,s / "},
		{"a start at rest, by a root", "x' = a - b*x^n; x(0) = (a/b)^(1/n); output y = x", Experiment{}, "x /  /  / a,b,n / "},
		{"a start at rest, by a square root", "x' = a + x - b*x^2; x(0) = (1 + sqrt(1 + 4*a*b))/(2*b); output y = x", Experiment{}, "x /  /  / a,b / "},
		{"a free power of an empty pool", "s' = 1 - s; x' = k*s^n; s(0) = 0; output y = x; output z = s", known("s"), "n,x /  / k /  / "},
		{"a share of an empty pool", "x' = a; z' = 1; x(0) = 0; z(0) = 0; output y = x/(x + z)", known("x", "z"), "a /  /  /  / "},

		{"a step", "time t; x' = piecewise(0, lt(t, 5), a) - d*x; output y = x", Experiment{}, "a,d,x /  /  /  / "},
		{"a lag shows as a kink", "time t; x' = piecewise(0, lt(t, lag), r*x); output y = x", Experiment{}, "lag,r,x /  /  /  / "},
		{"but not behind an unseen state", "time t; x' = -d*x; z' = piecewise(0, lt(t, lag), 1); output y = x", Experiment{}, "d,x /  /  / lag,z / "},
		{"a step keeps a scaling", "time t; x' = piecewise(a, lt(t, 5), b) - x; output y = g*x", Experiment{}, " /  /  / a,b,g,x / "},
		{"a step keeps a total", "time t; x' = -x; z' = x; x(0) = 1; z(0) = 0; output y = piecewise(0, lt(t, 1), g*(x + z))",
			known("x", "z"), " /  / g /  / "},
		{"a decay that is seen only after it", "time t; x' = piecewise(-k*x, lt(t, 1), 0); x(0) = 1; output y = piecewise(0, lt(t, 1), x)",
			known("x"), " /  /  /  / k"},
		{"a timed event", "time t; x' = -k*x; x(0) = 0; output y = x; event e when geq(t, 2): x = x + dose", known("x"), "dose,k /  /  /  / "},
		{"an event on a parameter", "time t; x' = u - k*x; output y = x; event e when geq(t, 2): u = v", Experiment{}, "k,u,v,x /  /  /  / "},
		{"a switch on a variable", "x' = piecewise(-a*x, gt(x, 1), -b); x(0) = 2; output y = x", Experiment{}, "a,x /  /  /  / b"},
	} {
		if got := allVerdicts(t, localOf(t, c.model, c.experiment)); got != c.want {
			t.Errorf("%s: %q, want %q", c.why, got, c.want)
		}
	}
}

func TestAPoleAtTheStartIsNamed(t *testing.T) {
	p, err := problemOf("x' = k/x; x(0) = 0; output y = x", known("x"))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := p.Local(t.Context()); !errors.Is(err, ErrPole) || !strings.Contains(err.Error(), "where it starts") {
		t.Error(err)
	}
}

// sensitivityRank integrates a model in floating point. It returns the rank of the
// output's derivatives by the parameters, and whether that is clear.
func sensitivityRank(s *ode.System, random *rand.Rand) (rank int, clear bool) {
	const steps, length, shift = 60, 1.0 / 40, 1e-5
	code := program.New(slices.Concat(s.VariableNames(), []string{s.Time}, s.ParameterNames()))
	refs, n := code.Add(append(s.RHS(), s.Outputs[0].Expr)...), len(s.Variables)
	m, nominal := code.Floats(refs), indices.Map(s.Parameters, func(ode.Parameter) float64 { return 0.5 + random.Float64() })
	course := func(parameters []float64) (outputs []float64) {
		values := map[string]float64{}
		for i, name := range s.ParameterNames() {
			values[name] = parameters[i]
		}
		x := indices.Map(s.Variables, func(v ode.Variable) float64 { return expr.Float(v.Initial, values) })
		for step := range steps {
			// The time enters only by a step, which falls between two of these.
			rates, change := make([]float64, n), make([]float64, n)
			for stage, share := range []float64{0, 0.5, 0.5, 1} {
				at := slices.Clone(x)
				for i := range at {
					at[i] += share * length * rates[i]
				}
				m.Run(slices.Concat(at, []float64{(float64(step) + 0.5) * length}, parameters))
				rates = indices.Map(refs[:n], m.Value)
				for i := range change {
					change[i] += []float64{1, 2, 2, 1}[stage] * length / 6 * rates[i]
				}
				if stage == 0 {
					outputs = append(outputs, m.Value(refs[n]))
				}
			}
			for i := range x {
				x[i] += change[i]
			}
		}
		return outputs
	}
	sensitivities := mat.NewDense(steps, len(nominal), nil)
	for q := range nominal {
		up, down := slices.Clone(nominal), slices.Clone(nominal)
		up[q], down[q] = up[q]+shift, down[q]-shift
		below := course(down)
		for k, above := range course(up) {
			if !(math.Abs(above) < 1e3) {
				return 0, false
			}
			sensitivities.Set(k, q, (above-below[k])/(2*shift))
		}
	}
	var svd mat.SVD
	clear = svd.Factorize(sensitivities, mat.SVDNone)
	for _, value := range svd.Values(nil) {
		if clear = clear && (value > 1e-4 || value < 2e-9); value > 1e-4 {
			rank++
		}
	}
	return rank, clear
}

func TestRandomExperimentsAgreeWithNumericalSensitivities(t *testing.T) {
	random := rand.New(rand.NewPCG(16, 1))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	term := func() string {
		return pick("a", "b", "c", "a*b", "1", "exp(-c)", "piecewise(a, lt(t, 1/2), c)", "piecewise(0, lt(t, 1/2), b)") + "*" +
			pick("1", "x", "z", "x", "z", "x*z", "x/(1 + z^2)", "exp(-z)", "(1 + x^2)^b")
	}
	start := func() string { return pick("0", "0", "1", "a", "a/b", "d") }
	compared, deficient, undecided := 0, 0, 0
	for range 250 {
		model := fmt.Sprintf("time t\nx' = %s - %s\nz' = %s - %s\nx(0) = %s\nz(0) = %s\noutput y = %s",
			term(), term(), term(), term(), start(), start(), pick("x", "g*x", "x + z"))
		system, err := ode.Parse("m.ode", model)
		if err != nil {
			t.Fatal(err)
		}
		rank, clear := sensitivityRank(system, random)
		if !clear {
			continue
		}
		l, n := localOf(t, model, Experiment{Exact: []string{"x", "z"}}), len(system.Parameters)
		if rank < n-len(l.kernel) || rank > n-len(l.firm) {
			t.Errorf("%s\nhas the rank %d, not between %d and %d", model, rank, n-len(l.kernel), n-len(l.firm))
		}
		compared, deficient, undecided = compared+1, deficient+min(len(l.firm), 1), undecided+min(len(l.kernel)-len(l.firm), 1)
	}
	if compared < 150 || deficient < 40 || undecided > compared/8 {
		t.Errorf("of %d models, %d lack rank, and %d are undecided", compared, deficient, undecided)
	}
}
