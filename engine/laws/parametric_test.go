package laws_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func parametricBranches(t *testing.T, text string, degree int, positive bool) (*ode.System, []laws.ParametricBranch) {
	t.Helper()
	s, err := ode.Parse("test", text)
	if err != nil {
		t.Fatal(err)
	}
	domain := cases.Domain{Real: positive, Signs: append(make([]int, len(s.Variables)), s.Signs()...)}
	var branches []laws.ParametricBranch
	for b, err := range laws.Parametric(t.Context(), s, degree, domain) {
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		branches = append(branches, b)
	}
	if _, err := laws.CheckParametric(t.Context(), s, degree, domain, branches, false); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return s, branches
}

func TestParametricFindsKnownCases(t *testing.T) {
	for _, c := range []struct {
		name, text string
		degree     int
		positive   bool
		want       []string // after the generic branch: the equations, and the new laws
	}{
		{"resonance", "x' = a*x\ny' = -b*y", 2, true, []string{"a - b: x*y"}},
		{"no resonance of one sign", "x' = a*x\ny' = b*y", 4, true, nil},
		{"a negative parameter", "x' = a*x\ny' = b*y\nb = -3", 2, true, []string{"a + b: x*y"}},
		{"a common factor", "x' = (a - b)*x", 2, true, []string{"a - b: x"}},
		{"an irrational value", "x' = a^2*x\ny' = -2*y", 2, true, []string{"a^2 - 2: x*y"}},
		{"an input", "input u\nx' = a*u\ny' = -b*u + (c - a)*u^2", 1, true, []string{"a - c: b*x + a*y"}},
		{"a function of a parameter", "x' = exp(a)*x\ny' = -b*y", 2, true, []string{"b - exp(a): x*y doubtful"}},
		{"rational kinetics", "x' = -x/(K + x)\ny' = x/(L + x)", 1, true, []string{"K - L: x + y"}},
		{"a closed cycle", "A -> B\nB -> C\nC -> D\nD -> E\nE -> F\nF -> G\nG -> A\nF -> B", 3, true, nil},
		{"balanced inflows", "x' = a - k*x\ny' = k*x - b", 3, true, []string{"a - b: x + y"}},
		{"steps that amplify", "x' = 2*a*y - x\ny' = x - y", 2, true, []string{"2*a - 1: x + y"}},
		{"a rotation", "x' = y\ny' = -x + (a - b)*y", 2, true, []string{"a - b: x^2 + y^2"}},
		{"a pole", "x' = x/V", 1, false, []string{"V: undefined"}},
		{"a law that degenerates", "x' = a*x*y\ny' = -b*x*y", 1, false, []string{"a, b: x y"}},
	} {
		_, branches := parametricBranches(t, c.text, c.degree, c.positive)
		var got []string
		for _, b := range branches[1:] {
			var zero, found []string
			for _, p := range b.Conditions.Zero {
				zero = append(zero, b.Ring.Format(p))
			}
			for _, law := range b.Basis {
				if law.New {
					found = append(found, law.Expr.String())
				}
			}
			if b.Undefined {
				found = append(found, "undefined")
			}
			if b.Conditions.Doubtful {
				found = append(found, "doubtful")
			}
			got = append(got, strings.Join(zero, ", ")+": "+strings.Join(found, " "))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func randomParametricSystem(source *rand.Rand, n int, rational bool) string {
	pick := func(choices ...string) string { return choices[source.IntN(len(choices))] }
	variables := []string{"x", "y", "z"}[:n]
	text := ""
	for _, v := range variables {
		text += v + "' = 0"
		for range 1 + source.IntN(2) {
			text += pick(" + ", " - ") + pick("a", "b", "c", "a", "b", "c", "1", "a*b", "(b - c)") + "*" +
				pick("1", v, pick(variables...), pick(variables...), v+"*"+pick(variables...))
			if rational && source.IntN(2) == 0 {
				text += "/" + pick("(a + x)", "(b + x)", "(a + y)", "(1 + c*y)", "(x + b*y)", "(a + x + y)", "x", "(c + x*y)")
			}
		}
		text += "\n"
	}
	return text
}

// At small whole parameters, which are often special, the laws of the one branch
// are a basis of those that Polynomial finds for the specialised system.
func TestParametricAgreesWithSpecialisation(t *testing.T) {
	for seed := range uint64(64) {
		source := rand.New(rand.NewPCG(seed, 0))
		n, positive := 2+int(seed%2), seed%3 == 0
		text, degree := randomParametricSystem(source, n, seed%4 == 0), 5-n
		s, branches := parametricBranches(t, text, degree, positive)
		for range 25 {
			point, values := make([]rat.Rat, n), map[string]*expr.Expr{}
			for _, name := range s.ParameterNames() {
				value := rat.Int(source.Int64N(4) - 1)
				if positive {
					value = value.Add(rat.Int(2))
				}
				point, values[name] = append(point, value), expr.Num(value)
			}
			homes := slices.DeleteFunc(slices.Clone(branches), func(b laws.ParametricBranch) bool { return !b.Conditions.Formula().Holds(point) })
			if len(homes) != 1 {
				t.Fatalf("%s%v lies in %d branches", text, values, len(homes))
			}
			if err := isBasisAt(t.Context(), s.Substitute(values), degree, homes[0].Basis, values); err != nil {
				t.Fatalf("%sat %v: %v", text, values, err)
			}
		}
	}
}

func isBasisAt(ctx context.Context, s *ode.System, degree int, basis []laws.ParametricLaw, values map[string]*expr.Expr) error {
	want, err := laws.Polynomial(ctx, s, laws.PolynomialOptions{Degree: degree})
	if err != nil {
		return err
	}
	quantities, rows, columns := make([]*expr.Expr, len(basis)), make([]sparse.Vector[rat.Rat], len(basis)), map[string]int{}
	for i, law := range basis {
		quantities[i] = expr.Substitute(law.Expr, values)
		p, err := s.Ring().Poly(ctx, quantities[i])
		if err != nil {
			return err
		}
		for _, term := range p.Terms() {
			if _, ok := columns[term.Mono.Key()]; !ok {
				columns[term.Mono.Key()] = len(columns)
			}
			rows[i] = append(rows[i], sparse.Entry[rat.Rat]{Index: columns[term.Mono.Key()], Value: term.Coef})
		}
		rows[i] = sparse.Collect(rows[i])
	}
	span, err := sparse.Reduce(ctx, rows, len(columns))
	if due := want.Dimensions[degree-1]; err != nil || len(span) != due || len(basis) != due {
		return errors.Join(err, fmt.Errorf("%v is no basis of %d laws", quantities, due))
	}
	return laws.Check(ctx, s, quantities)
}

// Wherever the search is cut short, what it has yielded is right.
func TestParametricPartialResultsHold(t *testing.T) {
	s, all := parametricBranches(t, "x' = a*x - c*x*y\ny' = -b*y + d*x", 2, false)
	counts := map[int]bool{}
	for budget := 0; !counts[len(all)]; budget += 1 + budget/20 {
		var branches []laws.ParametricBranch
		var failure error
		for b, err := range laws.Parametric(testenv.Countdown(t.Context(), budget), s, 2, cases.Domain{}) {
			if failure = err; err == nil {
				branches = append(branches, b)
			}
		}
		if counts[len(branches)] = true; len(branches) < len(all) && !errors.Is(failure, context.DeadlineExceeded) {
			t.Fatalf("budget %d: %d of %d branches, and the error %v", budget, len(branches), len(all), failure)
		}
		for n := range int64(81) {
			point := []rat.Rat{{}, {}, rat.Int(n%3 - 1), rat.Int(n/3%3 - 1), rat.Int(n/9%3 - 1), rat.Int(n/27 - 1)}
			holds := func(b laws.ParametricBranch) bool { return b.Conditions.Formula().Holds(point) }
			if at := slices.IndexFunc(branches, holds); at >= 0 && len(branches[at].Basis) != len(all[slices.IndexFunc(all, holds)].Basis) {
				t.Fatalf("budget %d: branch %d is wrong at %v", budget, at, point)
			}
		}
	}
	if len(counts) < 4 {
		t.Errorf("the searches ended only after %v branches", counts)
	}
}

// The laws that come with an early error are a basis, also where some are not linear.
func TestGenericLawsComeWithAnEarlyError(t *testing.T) {
	for _, text := range []string{
		"x' = a*y\ny' = -b*x\nz' = c*y/V\nw' = -d*w",
		"x' = -a*x*y/(K + x)/V\ny' = b*x*y/(K + x)\nz' = 0\nw' = c - d*w",
		"x' = x\ny' = -y\nz' = -z\nw' = a*w + b*x",
	} {
		s, all := parametricBranches(t, text, 3, false)
		var generic laws.ParametricBranch
		for polls := 1; generic.Ring == nil; polls += 1 + polls/8 {
			for b, err := range laws.Parametric(testenv.Countdown(t.Context(), polls), s, 3, cases.Domain{}) {
				if generic = b; err == nil {
					t.Fatalf("%s: a branch came before the generic laws", text)
				}
			}
		}
		generic.Conditions = all[0].Conditions
		check, err := laws.CheckParametric(t.Context(), s, 3, cases.Domain{}, []laws.ParametricBranch{generic}, true)
		if err != nil || check.Sampled != 1 {
			t.Errorf("%s: %+v, %v", text, check, err)
		}
	}
}

func ExampleParametric() {
	s, err := ode.Parse("resonance", "x' = a*x\ny' = -b*y")
	if err != nil {
		panic(err)
	}
	positive := cases.Domain{Real: true, Signs: []int{0, 0, 1, 1}} // x, y, a, b
	for branch, err := range laws.Parametric(context.Background(), s, 2, positive) {
		if err != nil {
			panic(err)
		}
		fmt.Println(branch.Conditions.Formula().Format(branch.Ring))
		for _, law := range branch.Basis {
			fmt.Println("  conserves", law.Expr)
		}
	}
	// Output:
	// a != b
	// a = b
	//   conserves x*y
}
