package export

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// Models whose steady states are known: the dimension and degree of the ideal,
// less the zeros of the denominators, and whether one is positive.
var known = []struct {
	name, text        string
	dimension, degree int
	positive          bool
}{
	{"binding", "A + B <-> C", 2, 2, true},
	{"reserved words", "ring' = ideal - ring*QQ\nQQ' = 0.5*e*I - QQ^2\nand' = model - and", 0, 2, true},
	{"awkward names", "γ' = _k - γ*γ*γ\nx_1' = x1 - x_1*o1", 0, 3, true},
	{"Hill", "x' = a*x^2/(K^2 + x^2) - b*x", 0, 3, true},
	{"zero of a denominator", "x' = x/y - 1\ny' = y*(y - 2)", 0, 1, true},
	{"a pole that cancels", "x' = (x^2 - 1)*(x + 2)/(2*x - 2)", 0, 2, false},
	{"no positive state", "x' = k + x^2", 0, 2, false},
	{"negative parameter", "x' = k - x\nk = -1", 0, 1, false},
	{"large numbers", "x' = 1e30 - 1e-30*x", 0, 1, true},
	{"function of a parameter", "x' = exp(k) - x", 0, 1, true},
	{"at rest", "x' = 0", 1, 1, true},
}

func loaded(t *testing.T, name, text string) *ode.System {
	t.Helper()
	s, err := pipeline.Load(name, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func rendered(t *testing.T, s *ode.System, format string) string {
	t.Helper()
	f, err := Choose(All, format, "")
	if err != nil {
		t.Fatal(err)
	}
	text, err := f.Render(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// fed returns what a program prints for a file with the given text, whose name is its last argument.
func fed(t *testing.T, text, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), append(args, "input")...)
	cmd.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(cmd.Dir, "input"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s\nfor\n%s", program, err, output, text)
	}
	return strings.TrimSpace(string(output))
}

func TestSingularFindsTheKnownSteadyStates(t *testing.T) {
	const question = `
for (int i = 1; i <= size(denominators); i++) { steady = quotient(steady, denominators[i]^3); }
steady = std(steady); print(string(dim(steady)) + " " + string(mult(steady))); quit;`
	for _, c := range known {
		got := fed(t, rendered(t, loaded(t, c.name, c.text), "singular")+question, "Singular", "-q", "--no-rc")
		if want := fmt.Sprint(c.dimension, c.degree); got != want {
			t.Errorf("%s: got %s, want %s", c.name, got, want)
		}
	}
}

// Macaulay2 is slow to start, so one run takes all the models.
func TestMacaulay2FindsTheKnownSteadyStates(t *testing.T) {
	const question = `steady = saturate(steady, product denominators_*);
print(toString dim steady | " " | toString degree steady);
`
	var script, want strings.Builder
	for _, c := range known {
		script.WriteString(rendered(t, loaded(t, c.name, c.text), "macaulay2") + question)
		fmt.Fprintln(&want, c.dimension, c.degree)
	}
	if got := fed(t, script.String(), "M2", "--script") + "\n"; got != want.String() {
		t.Errorf("got\n%swant\n%s", got, &want)
	}
}

func TestSolversFindThePositiveSteadyStates(t *testing.T) {
	for solver, args := range map[string][]string{"z3": {"-smt2"}, "cvc5": {"--lang=smt2", "--strict-parsing", "--parse-only"}} {
		t.Run(solver, func(t *testing.T) {
			for _, c := range known {
				want := map[bool]string{true: "sat", false: "unsat"}[c.positive]
				if solver == "cvc5" {
					want = "" // it only holds the text to the standard
				}
				if got := fed(t, rendered(t, loaded(t, c.name, c.text), "smtlib"), solver, args...); got != want {
					t.Errorf("%s: got %q, want %q", c.name, got, want)
				}
			}
		})
	}
}

func TestLaTeXCompiles(t *testing.T) {
	long := "x' = 0"
	for i := range 300 {
		long += fmt.Sprintf(" - k%d*x^%d", i, i%7)
	}
	for name, text := range map[string]string{
		"awkward":    "time s\ninput u\nfunction f_g\nlet v__1 = _a*γ_é/(K_m_2 + x_)\nx_' = v__1^(n^2) - f_g(s, u)\nγ_é' = piecewise(1e-9, and(lt(s, 2), not(u)), abs(x_)) + sqrt(floor(u))*exp(-s)^2\noutput y = v__1*pi()",
		"many terms": long,
	} {
		s := loaded(t, name, text)
		s.Name = "100% \\input{other}\n$ & }"
		if log := fed(t, rendered(t, s, "latex"), "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape"); !strings.Contains(log, "Output written") {
			t.Errorf("%s: %s", name, log)
		}
	}
}
