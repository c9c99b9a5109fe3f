package pipeline

import (
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// reportOn runs stages on a model in the text format, without solvers.
func reportOn(t testing.TB, text string, options Options) *Report {
	t.Helper()
	options.Solvers, options.Timeout = []string{"none"}, testenv.Patience
	checker, err := NewChecker(options)
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	report := checker.CheckFile(t.Context(), "m.crn", []byte(text))
	if report.Error != "" || report.Fault() != nil {
		t.Fatal(report.Error, report.Fault())
	}
	return report
}

// falseClaims returns what Verify refutes in a report, after a trip through JSON.
func falseClaims(t testing.TB, report *Report) string {
	t.Helper()
	data, err := report.MarshalJSON()
	if err == nil {
		report, err = ReadReport("m.json", data)
	}
	if err != nil {
		t.Fatal(err)
	}
	findings, err := Verify(t.Context(), report, testenv.Patience)
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for _, f := range findings {
		if f.Standing == Refuted {
			texts = append(texts, f.Text)
		}
	}
	return strings.Join(texts, "; ")
}

// A forgery changes a true report, and names a part of the refutation that is due.
type forgery struct {
	model, stage, want string
	forge              func(*Report)
}

func (f forgery) try(t *testing.T, options Options) {
	t.Helper()
	options.Stages = []string{f.stage}
	report := reportOn(t, f.model, options)
	if got := falseClaims(t, report); got != "" {
		t.Fatalf("the true report on %q is refuted: %s", f.model, got)
	}
	f.forge(report)
	if got := falseClaims(t, report); !strings.Contains(got, f.want) {
		t.Errorf("%s: got %q, want a refutation with %q", f.stage, got, f.want)
	}
}

func TestVerifyRefutesForgedLawsAndReactions(t *testing.T) {
	const binding, product = "A + B <-> C [a, b]", "x' = x\ny' = -y"
	law := func(stage *Stage[LawsResult], text string) func(*Report) {
		return func(r *Report) { stage.Result(r).Laws[0].Expr = text }
	}
	doubled := func(r *Report) { r.System.Reactions[0].Reactants[0].Stoichiometry = "2" }
	for _, f := range []forgery{
		{binding, "semipositive", "no minimal", law(Semipositive, "A + B + 2*C")},
		{binding, "semipositive", "no minimal", law(Semipositive, "-A - C")},
		{"A + B -> C + D", "semipositive", "twice", func(r *Report) { Semipositive.Result(r).Laws[3].Expr = "C + A" }},
		{binding, "linear", "no linear", law(Linear, "(A + C)^2")},
		{binding, "linear", "unconditional", law(Linear, "a*A + a*C")},
		{product, "monomial", "no monomial", law(Monomial, "x*y + 1")},
		{binding, "linear", "no such total", func(r *Report) { Linear.Result(r).Laws[0].Total = new("1") }},
		{"A -> B\nA(0) = n\nB(0) = 0", "linear", "the total is n", func(r *Report) { Linear.Result(r).Laws[0].Total = new("2*n") }},
		{binding, "linear", "does not follow", doubled},
		{binding, "linear", "does not follow", func(r *Report) { r.System.Reactions[0].Rate = "a*A*B" }},
		{binding, "linear", "does not follow", func(r *Report) {
			doubled(r)
			for i := range r.System.Variables {
				r.System.Variables[i].Conversion = ""
			}
		}},
	} {
		f.try(t, Options{})
	}
}

func TestVerifyRefutesForgedStrength(t *testing.T) {
	const fold, decay = "x' = a - b*x + x^2", "x' = -(a + b)*x\noutput y = x"
	for _, f := range []forgery{
		{fold, "binomiality", "not exact", func(r *Report) { Binomiality.Result(r).Proof = "exact" }},
		{fold, "basis", "not exact", func(r *Report) { Basis.Result(r).Method = "F4 modulo primes, lifted to Q" }},
		{fold, "completeness", "does not meet", func(r *Report) { Completeness.Result(r).FailsWhere = &complete.Region{Condition: "b^2 = 5*a"} }},
		{decay, "identifiability", "chance of error", func(r *Report) { Identifiability.Result(r).ErrorBound = 0 }},
		{"x' = -a*x\noutput y = x", "identifiability", "chance of error", func(r *Report) { Identifiability.Result(r).ErrorEstimate = 0 }},
	} {
		f.try(t, Options{})
	}
}

func TestConditionsAreReadAsTheyAreWritten(t *testing.T) {
	values := map[string]rat.Rat{"a": rat.Int(1), "b": rat.Int(2)}
	truths := []string{"true", "b^2 = 4*a", "a >= 1 and (b < a or b != 1)", "(a > 1 and b > 1) or a <= b"}
	for _, text := range append(truths, "false", "a > 1", "a = 1 and (b < a or b = 1)") {
		if got, err := conditionHolds(text, values); err != nil || got != slices.Contains(truths, text) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}
