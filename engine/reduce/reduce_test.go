package reduce

import (
	"fmt"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// system reads a model whose lines are separated by semicolons.
func system(t *testing.T, text string) *ode.System {
	t.Helper()
	s, err := ode.Parse("test", strings.ReplaceAll(text, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func formulas(t *testing.T, text string) (all []*expr.Expr) {
	t.Helper()
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' }) {
		e, err := expr.Parse(part)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, e)
	}
	return all
}

const example5 = "x1' = -k1*x1*x3 + k2*x2; x2' = k1*x1*x3 - k2*x2 - delta*k3*x2; x3' = -k1*x1*x3 + k2*x2 + delta*k3*x2"

func TestDriftsOfExample5(t *testing.T) {
	drifts, err := Drifts(t.Context(), system(t, example5), formulas(t, "x2 + x3; x1 + x2; x1 - x3"))
	if got, want := fmt.Sprint(drifts), "[{x2 + x3 0} {x1 + x2 -k3*delta*x2}]"; strings.ReplaceAll(got, "delta*k3", "k3*delta") != want || err != nil {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestRemark6(t *testing.T) {
	whole := system(t, example5)
	fast, err := whole.Truncate(t.Context(), ode.Truncation{Small: []string{"delta"}})
	if err != nil {
		t.Fatal(err)
	}
	reduced, err := Eliminate(t.Context(), whole, Options{Keep: []string{"x1"}, Truncated: fast})
	if err != nil {
		t.Fatal(err)
	}
	equations5 := strings.NewReplacer("x4", "pool_x2", "k4", "total_x3").Replace("-k1*x1*(k4 + x1 - x4) + k2*(x4 - x1); -delta*k3*(x4 - x1)")
	if same, err := reduced.HasRHS(t.Context(), formulas(t, equations5)); !same || err != nil {
		t.Errorf("got %v = %v (%v)", reduced.VariableNames(), reduced.RHS(), err)
	}
}

func TestWhatIsEliminated(t *testing.T) {
	const enzyme = "species S, E, ES, P; S + E <-> ES; ES -> P + E"
	for _, c := range []struct{ system, keep, nonlinear, stay, note string }{
		{enzyme, "S P", "", "S P", "is eliminated by the total"},
		{enzyme, "ES E", "", "E ES P", "it could eliminate only a variable that is kept"},
		{enzyme + "; event dose when gt(t, 1): S = S + 1", "ES", "", "S ES P", "S + ES + P is left alone: it is broken by the event dose"},
		{"A <-> B; C <-> D; event move when gt(t, 1): A = 0, C = C + A", "A B C", "", "A B C", "by the total total_D = A + B + C + D"},
		{"x' = -x; y' = k*x; event faster when gt(t, 1): k = 2*k", "", "", "x y", "broken by the event faster"},
		{"V' = -x; x' = x; size x = V; V(0) = 9; x(0) = 1", "", "", "V", "x is eliminated"},
		{"x' = -x; y' = -2*y", "", "", "x y", "no law eliminates a variable"},
		{"x' = (a - b)*y; y' = -y", "y", "", "y", "total_x = x + (a - b)*y"},
		{"x' = (a - b)*y; y' = -y", "x", "", "x", "takes a - b not to be zero"},
		{"x' = x*y; y' = -y^2", "", "x*y", "x", "takes total_y not to be zero"},
		{"x' = x*y; y' = -y^2; x(0) = 0; y(0) = 1", "", "x*y", "x y", "a divisor that can be zero"},
		{"x' = y; y' = -x", "", "x^2 + y^2", "x y", "would take a root"},
		{"x' = -k*x; y' = k*x; total_x = 1; x(0) = 1; y(0) = 0", "y", "", "y", "total_x_2"},
	} {
		reduced, err := Eliminate(t.Context(), system(t, c.system), Options{Keep: strings.Fields(c.keep), Nonlinear: formulas(t, c.nonlinear)})
		if err != nil {
			t.Errorf("%s: %v", c.system, err)
		} else if got := strings.Join(reduced.VariableNames(), " "); got != c.stay || !strings.Contains(fmt.Sprint(reduced.Notes), c.note) {
			t.Errorf("%s\ngot  %s, %v\nwant %s, %s", c.system, got, reduced.Notes, c.stay, c.note)
		}
	}
}

func TestTotalsFollowTheInitialValues(t *testing.T) {
	reduced, err := Eliminate(t.Context(), system(t, "2 A <-> B; A(0) = 3; B(0) = c*A(0); c = 2"), Options{Keep: []string{"B"}})
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range reduced.Parameters {
		if p.Name == "A_initial" {
			reduced.Parameters[i].Value = expr.Int(5)
		}
	}
	if got := reduced.Values()["total_A"]; got != 25 {
		t.Errorf("the total is %g, want 25", got)
	}
}

func TestEliminateRefuses(t *testing.T) {
	for _, c := range []struct{ system, keep, want string }{
		{example5, "x11", "--keep: the model has no variable x11"},
		{"x' = k*y; y' = -y; k = 0", "x", "divides by k, which is zero at the model's values"},
	} {
		if _, err := Eliminate(t.Context(), system(t, c.system), Options{Keep: []string{c.keep}}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.system, err, c.want)
		}
	}
}
