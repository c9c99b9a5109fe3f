package identify

import (
	"context"
	"errors"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func problemOf(text string, e Experiment) (*Problem, error) {
	system, err := ode.Parse("model.ode", strings.ReplaceAll(text, ";", "\n"))
	if err != nil {
		return nil, err
	}
	return NewProblem(system, e)
}

func localOf(t testing.TB, text string, e Experiment) *Local {
	t.Helper()
	p, err := problemOf(text, e)
	if err != nil {
		t.Fatal(err)
	}
	l, err := p.Local(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func joined(names []string) string { return strings.Join(slices.Sorted(slices.Values(names)), ",") }

// verdicts writes "global / local / none".
func verdicts(t *testing.T, l *Local, ordering Ordering) string {
	t.Helper()
	g, err := l.Global(t.Context(), ordering)
	if err != nil {
		t.Fatal(err)
	}
	return joined(g.Unique) + " / " + joined(g.Several) + " / " + joined(l.Unidentifiable)
}

func TestModelsSolvedInClosedForm(t *testing.T) {
	for _, c := range []struct {
		why, model string
		experiment Experiment
		want       string
	}{
		{"the sign of c is lost", "x' = a*x + c^2; output y = x", Experiment{}, "a,x / c / "},
		{"only the product shows", "x' = -a*b*x; output y = x", Experiment{}, "x /  / a,b"},
		{"a known factor frees the other", "x' = -a*b*x; output y = x", Experiment{Known: []string{"a"}}, "b,x /  / "},
		{"two decays can be swapped", "x' = -a*x; z' = -b*z", Experiment{Observe: []string{"x + z"}}, " / a,b,x,z / "},
		{"a known start tells them apart", "x' = -a*x; z' = -b*z", Experiment{Observe: []string{"x + z"}, Known: []string{"x"}}, "a,b,z /  / "},
		{"a gain hides the scale", "x' = -a*x; output y = g*x", Experiment{}, "a /  / g,x"},
		{"an input reveals it", "x' = u - a*x; output y = g*x", Experiment{Inputs: []string{"u"}}, "a,g,x /  / "},
		{"a variable can be the input", "u' = -d*u; x' = u - a*x; output y = g*x", Experiment{Inputs: []string{"u"}}, "a,g,x /  / d"},
		{"saturation", "s' = -v*s/(K + s); output y = s", Experiment{}, "K,s,v /  / "},
		{"no solution at a pole", "x' = a/(b*x + b); output y = x", Experiment{Known: []string{"a"}}, "b,x /  / "},
		{"a rational output", "x' = -k*x; output y = x^2/(1 + x^2)", Experiment{}, "k / x / "},
		{"what is downstream never shows", "x' = -k*x; z' = k*x - d*z; output y = x", Experiment{}, "k,x /  / d,z"},
		{"a constant output", "x' = -k*x; output y = 3", Experiment{}, " /  / k,x"},
		{"a cancelled pole", "x' = (k^2 - x^2)/(k + x); output y = x", Experiment{}, "k,x /  / "},
	} {
		for _, ordering := range []Ordering{Race, ByLevel, Inverted, Unweighted} {
			if got := verdicts(t, localOf(t, c.model, c.experiment), ordering); got != c.want {
				t.Errorf("%s, ordering %s: %q, want %q", c.why, ordering, got, c.want)
			}
		}
	}
}

func TestGroupsChangeOnTheirOwn(t *testing.T) {
	l := localOf(t, "x' = -a*b*c*x + d + e; z' = x; output y = x", Experiment{})
	var got []string
	for _, group := range l.Groups {
		got = append(got, joined(group.Names)+":"+strconv.Itoa(group.Freedom))
	}
	if diff := cmp.Diff([]string{"z:1", "a,b,c:2", "d,e:1"}, got); diff != "" {
		t.Error(diff)
	}
}

// The system is equation 10 of Bessonov et al.
func TestWeightsFollowTheLevels(t *testing.T) {
	l := localOf(t, "x1' = a*x1 + b*x2; x2' = c*x1; output y = x1", Experiment{})
	for ordering, want := range map[Ordering]map[string]int{ByLevel: {"x2": 2, "c": 3}, Inverted: {"x1": 3, "x2": 2}, Unweighted: {}} {
		if got := l.Weights(ordering); !maps.Equal(got, want) {
			t.Errorf("%s: %v, want %v", ordering, got, want)
		}
	}
}

func TestBadExperimentsAreNamed(t *testing.T) {
	for _, c := range []struct {
		model      string
		experiment Experiment
		want       string
	}{
		{"glucose' = -k*glucose", Experiment{}, "--observe glucose"},
		{"glucose' = -k*glucose", Experiment{Observe: []string{"glucos"}}, "did you mean glucose?"},
		{"x' = -k*x", Experiment{Observe: []string{"x +"}}, `--observe "x +"`},
		{"x' = -rate*x; output y = x", Experiment{Known: []string{"rat"}}, "did you mean rate?"},
		{"x' = -k*x", Experiment{Observe: []string{"gain*x"}}, "--unknown declares a scale"},
		{"x' = -k*x; output y = x", Experiment{Unknown: []string{"k"}, Known: []string{"k"}}, "both known and unknown"},
		{"x' = -k*x; output y = x", Experiment{Unknown: []string{"2k"}}, "not a name"},
		{"x' = -max(x, k); output y = x", Experiment{}, "max(x, k) switches or jumps"},
		{"x' = -floor(k)*x; output y = x", Experiment{}, "floor(k) is not smooth; try --set"},
	} {
		if _, err := problemOf(c.model, c.experiment); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v, want %q", c.model, err, c.want)
		}
	}
}

func TestOutOfTimeNothingIsCalledLocal(t *testing.T) {
	l := localOf(t, "x' = a*x + c^2; output y = x", Experiment{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g, err := l.Global(ctx, Race)
	if !errors.Is(err, context.Canceled) || joined(g.Open) != "a,c" || joined(g.Unique) != "x" || len(g.Several) > 0 {
		t.Errorf("%+v, %v", g, err)
	}
}

// corpusRows returns the published models, each with its text under "model".
func corpusRows(t testing.TB) (rows []map[string]string) {
	read := func(name string) string {
		text, err := os.ReadFile(testenv.Corpus(t, "identify", name))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	lines := strings.Split(strings.TrimSpace(read("expected.tsv")), "\n")
	for _, line := range lines[1:] {
		row, cells := map[string]string{}, strings.Split(line, "\t")
		for i, column := range strings.Split(lines[0], "\t") {
			row[column] = cells[i]
		}
		row["model"] = strings.ReplaceAll(read(row["file"]), ";", ",")
		rows = append(rows, row)
	}
	return rows
}

func TestLocalVerdictsAndWeightsOfThePapersModels(t *testing.T) {
	for _, row := range corpusRows(t) {
		l := localOf(t, row["model"], Experiment{})
		if got, want := joined(l.Unidentifiable), joined(strings.Split(row["none"], ",")); got != want {
			t.Errorf("%s: unidentifiable are %s, want %s", row["file"], got, want)
		}
		var weights []string
		for name, weight := range l.Weights(ByLevel) {
			weights = append(weights, name+"="+strconv.Itoa(weight))
		}
		compared := func(weights []string) string {
			return joined(slices.DeleteFunc(weights, func(weight string) bool {
				name, _, _ := strings.Cut(weight, "=")
				return slices.Contains(l.Unidentifiable, name) && !slices.Contains(l.problem.states, name)
			}))
		}
		if got, want := compared(weights), compared(strings.Split(row["weights"], ",")); row["weights"] != "" && got != want {
			t.Errorf("%s: the weights are %s, want %s", row["file"], got, want)
		}
	}
}

func TestARaceNeedsNoMoreMemoryThanThePapersOrdering(t *testing.T) {
	l := localOf(t, "s' = -b*s*i; e' = b*s*i - k*e; i' = k*e - g*i; output y = i", Experiment{})
	if len(l.entrants(Race)) < 2 {
		t.Fatal("there is no race")
	}
	for bytes := int64(1000); bytes < maxBytes; bytes += bytes / 4 {
		want, err := l.globalWithin(t.Context(), ByLevel, bytes)
		if errors.Is(err, ErrTooLarge) {
			continue
		}
		if got, err := l.globalWithin(t.Context(), Race, bytes); err != nil || !slices.Equal(got.Unique, want.Unique) {
			t.Errorf("within %d bytes: %v, %v; want %v", bytes, got.Unique, err, want.Unique)
		}
		return
	}
	t.Error("no memory is enough")
}
