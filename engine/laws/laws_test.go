package laws

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// system reads a model whose lines are separated by semicolons.
func system(t testing.TB, text string) *ode.System {
	t.Helper()
	s, err := ode.Parse("test", strings.ReplaceAll(text, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func formula(t testing.TB, text string) *expr.Expr {
	t.Helper()
	e, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func quantities(laws []Law) []*expr.Expr {
	var all []*expr.Expr
	for _, law := range laws {
		all = append(all, law.Expr)
	}
	return all
}

// show lists laws, with a question mark after each that depends on parameters.
func show(laws []Law) string {
	var texts []string
	for _, law := range laws {
		texts = append(texts, law.Expr.String()+map[bool]string{false: "?"}[law.Unconditional])
	}
	return strings.Join(texts, "; ")
}

type finder func(context.Context, *ode.System) ([]Law, error)

func allMoieties(ctx context.Context, s *ode.System) ([]Law, error) {
	return Semipositive(ctx, s, 1000)
}

func expect(t *testing.T, find finder, s *ode.System, want string) {
	t.Helper()
	found, err := find(t.Context(), s)
	if err == nil {
		err = Check(t.Context(), s, quantities(found))
	}
	if got := show(found); got != want || err != nil {
		t.Errorf("%v\ngot  %s (%v)\nwant %s", s.RHS(), got, err, want)
	}
}

const volpert = "x1' = x1*(x3 - x2); x2' = x2*(x1 - x3); x3' = x3*(x2 - x1)" // Example 31

func TestLinear(t *testing.T) {
	for text, want := range map[string]string{
		"species ES, S, E, P; S + E <-> ES; ES -> P + E":            "ES + S + P; ES + E",
		"A + B -> C; 0 -> C":                                        "A - B",
		"x' = 0; y' = -k*y":                                         "x",
		"x' = -0.3*k*x; y' = 0.7*k*x":                               "7*x + 3*y",
		"x' = 123456789012345*z; y' = -987654321098767*z; z' = z^2": "987654321098767*x + 123456789012345*y",
		"x1' = -(k1+k2)*x1 - 2*k3*x1^2; x2' = 2*k3*x1^2 + 2*k2*x1; x3' = k3*x1^2 + k1*x1":       "2*x1 + x2 + 2*x3", // Example 27
		"S' = -b*S*I; I' = b*S*I - (g + m)*I; R' = g*I; D' = m*I":                               "S + I + R + D; m*R - g*D?",
		"x' = -v*x/(K + x); y' = v - v/(1 + x/K)":                                               "x + y",
		"x' = -x/(K + x); y' = 1/(K + x); z' = 1":                                               "x - K*y + z?",
		"x' = -x/(K + x); y' = x/(L + x)":                                                       "",
		"x' = -exp(a*(x + t)); y' = exp(a*t + x*a)/(b + c); z' = sin(x)":                        "x + (b + c)*y?",
		"input u; x' = u; y' = -u*k; z' = k":                                                    "k*x + y?",
		"x' = (x + y + z)^20; y' = -(x^2 + (y + z)*(2*x + y + z))^10; z' = (x + y + z + 1)^900": "x + y",
	} {
		expect(t, Linear, system(t, text), want)
	}
}

func TestCompartmentSizesAreNoCondition(t *testing.T) {
	s := system(t, "A' = (m*B - k*A)/cyt; B' = (k*A - m*B)/(cell - cyt); C' = -k*C/cyt; D' = k*C/cyt; P' = -Q; Q' = Q")
	for i, size := range []string{"cyt", "cell - cyt", "cyt", "cyt", "cyt", "cell"} {
		s.Variables[i].Size = formula(t, size)
	}
	for _, find := range []finder{Linear, allMoieties} {
		expect(t, find, s, "cyt*A + (-cyt + cell)*B; C + D; P + Q")
	}
}

func TestSemipositive(t *testing.T) {
	for text, want := range map[string]string{
		"A + B <-> C":       "A + C; B + C", // Remark 24
		"A + B -> C + D":    "A + C; A + D; B + C; B + D",
		"2 A -> 3 B":        "3*A + 2*B",
		"0 -> A + B":        "",
		"x' = -x; y' = k*x": "",
	} {
		expect(t, allMoieties, system(t, text), want)
	}
}

// ladder has 2^levels moieties: each takes A or B at every level.
func ladder(t testing.TB, levels int) *ode.System {
	var text strings.Builder
	for i := 1; i < levels; i++ {
		fmt.Fprintf(&text, "A%d + B%d -> A%d + B%d;", i, i, i+1, i+1)
	}
	return system(t, text.String())
}

func TestExponentiallyManyMoieties(t *testing.T) {
	if found, err := allMoieties(t.Context(), ladder(t, 6)); len(found) != 64 || err != nil {
		t.Errorf("%d moieties, %v", len(found), err)
	}
	s := ladder(t, 25)
	if _, err := allMoieties(t.Context(), s); !errors.Is(err, ErrTooMany) {
		t.Errorf("got %v", err)
	}
	basis, err := Linear(t.Context(), s)
	if err != nil || len(basis) != 26 || strings.Contains(show(basis), "-") || Check(t.Context(), s, quantities(basis)) != nil {
		t.Errorf("got %s, %v", show(basis), err)
	}
}

func TestMonomial(t *testing.T) {
	for text, want := range map[string]string{
		"x1' = x1*(x2 - x1); x2' = x2*(x1 - x2)": "x1*x2", // Example 30
		volpert:                                  "x1*x2*x3",
		"x' = 2*x*sin(y); y' = 3*y*sin(y); z' = 0":            "x^3/y^2",
		"x' = x^2/(1 + x); y' = y/(1 + x) - y":                "x*y",
		"x' = a*x; y' = -b*y; z' = z/(1 + z) + 1/(z + 1) - 1": "",
	} {
		expect(t, Monomial, system(t, text), want)
	}
}

func TestLogLinear(t *testing.T) {
	for text, want := range map[string]string{
		"x' = a*x - b*x*y; y' = d*x*y - c*y":      "c*ln(x) + a*ln(y) - d*x - b*y?",
		"S' = -b*S*I; I' = b*S*I - g*I; R' = g*I": "g*ln(S) + b*R?",
		"x' = a*x; y' = -b*y; z' = 0":             "b*ln(x) + a*ln(y)?",
		"x' = x; y' = 1":                          "ln(x) - y",
		volpert:                                   "",
	} {
		expect(t, LogLinear, system(t, text), want)
	}
}

func TestCheckRefusesWhatIsNoLaw(t *testing.T) {
	s := system(t, "input u; x' = -k*x; y' = k*x")
	for _, text := range []string{"x", "x + 2*y", "k", "x - x + 1", "x + y + u", "x + y + t"} {
		if Check(t.Context(), s, []*expr.Expr{formula(t, text)}) == nil {
			t.Errorf("%s passed", text)
		}
	}
}

func TestEventsAndTotals(t *testing.T) {
	s := system(t, "x' = -k*x; y' = k*x; z' = 0; w' = 0; x(0) = 1/2; y(0) = 2*x + c; z(0) = 3")
	assign := func(pairs ...string) (e ode.Event) {
		for i := 0; i < len(pairs); i += 2 {
			e.Assignments = append(e.Assignments, ode.Quantity{Name: pairs[i], Expr: formula(t, pairs[i+1])})
		}
		return e
	}
	s.Events = []ode.Event{assign("x", "x/2", "y", "y + x/2"), assign("x", "y", "y", "x", "k", "1"), assign("x", "0")}
	laws := []*expr.Expr{formula(t, "x + y"), formula(t, "k*z"), formula(t, "w")}
	if broken, err := BrokenBy(t.Context(), s, laws); fmt.Sprint(broken) != "[[2] [1] []]" || err != nil {
		t.Errorf("broken by %v, %v", broken, err)
	}
	totals, err := Totals(t.Context(), s, laws)
	if err != nil || fmt.Sprint(totals[:2]) != "[3/2 + c 3*k]" || totals[2] != nil {
		t.Errorf("totals %v, %v", totals, err)
	}
}
