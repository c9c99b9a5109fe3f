package ode

import (
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
)

func parseLines(t *testing.T, text string) *System {
	t.Helper()
	s, err := Parse("test", strings.ReplaceAll(text, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Example 5 of the conservation laws paper, and its equations (4).
const (
	quasiEquilibrium = "x1' = -k1*x1*x3 + k2*x2; x2' = k1*x1*x3 - k2*x2 - delta*k3*x2; x3' = -k1*x1*x3 + k2*x2 + delta*k3*x2"
	itsFastPart      = "-k1*x1*x3 + k2*x2; k1*x1*x3 - k2*x2; -k1*x1*x3 + k2*x2"
)

func TestTruncate(t *testing.T) {
	const values = "; k1 = 1; k2 = 2; k3 = 1; x1(0) = 1; x2(0) = 0; x3(0) = 1; delta = "
	for _, c := range []struct {
		system string
		by     Truncation
		want   string
	}{
		{quasiEquilibrium, Truncation{Small: []string{"delta"}}, itsFastPart},
		{"species x1, x2, x3; x1 + x3 <-> x2 [k1, k2]; x2 -> x3 [k3]", Truncation{Slow: []string{"R2"}}, itsFastPart},
		{quasiEquilibrium + values + "0.01", Truncation{Orders: "0.1"}, itsFastPart},
		{quasiEquilibrium + values + "0", Truncation{Orders: "1/10"}, itsFastPart},
		{quasiEquilibrium, Truncation{Order: []string{"k3=2"}}, itsFastPart},
		{quasiEquilibrium + values + "100", Truncation{Orders: "0.1"}, "-k1*x1*x3 + k2*x2; -delta*k3*x2; delta*k3*x2"},
		{quasiEquilibrium + values + "100", Truncation{Orders: "0.1", Order: []string{"delta=1"}}, itsFastPart},
		{"x' = (y - x)/e - x; y' = (x - y)/e; z' = x", Truncation{Small: []string{"e"}}, "(y - x)/e; (x - y)/e; 0"},
		{"x' = -x/(K + e*x) + exp(e*y); y' = e*x", Truncation{Small: []string{"e"}}, "1 - x/K; 0"},
		{"x' = -x/(e + x) - y/(e*K + e*y); y' = y", Truncation{Small: []string{"e"}}, "-y/(e*(K + y)); 0"},
		{"x' = -0.001*x + y; y' = x/(K + x) - y; x(0) = 1; y(0) = 1; K = 1000", Truncation{Orders: "0.1"}, "y; -y"},
	} {
		whole := parseLines(t, c.system)
		before := whole.RHS()
		truncated, err := whole.Truncate(t.Context(), c.by)
		if err != nil {
			t.Fatalf("%s by %+v: %v", c.system, c.by, err)
		}
		var want []*expr.Expr
		for text := range strings.SplitSeq(c.want, ";") {
			e, err := expr.Parse(text)
			if err != nil {
				t.Fatal(err)
			}
			want = append(want, e)
		}
		if same, err := truncated.HasRHS(t.Context(), want); !same || err != nil {
			t.Errorf("%s by %+v\ngot  %v\nwant %v (%v)", c.system, c.by, truncated.RHS(), want, err)
		}
		if same, _ := whole.HasRHS(t.Context(), before); !same || len(truncated.Notes) != len(whole.Notes)+1 {
			t.Errorf("%s by %+v: the whole system changed, or no note was added", c.system, c.by)
		}
	}
}

func TestTruncateNamesWhatIsWrong(t *testing.T) {
	for _, c := range []struct {
		system string
		by     Truncation
		want   string
	}{
		{quasiEquilibrium, Truncation{Small: []string{"delt"}}, "--small: the model has no parameter delt; did you mean delta"},
		{quasiEquilibrium, Truncation{Small: []string{"x1"}}, "no parameter x1"},
		{quasiEquilibrium, Truncation{Slow: []string{"R1"}}, "no reactions"},
		{"A -> B", Truncation{Slow: []string{"R7"}}, "--slow: the model has no reaction R7"},
		{quasiEquilibrium, Truncation{Orders: "1"}, "between 0 and 1"},
		{quasiEquilibrium, Truncation{Orders: "-0.1"}, "between 0 and 1"},
		{quasiEquilibrium, Truncation{Orders: "small"}, "between 0 and 1"},
		{quasiEquilibrium, Truncation{Orders: "0.1"}, "--orders: the model gives k1 no value"},
		{quasiEquilibrium, Truncation{Order: []string{"k1=1/2"}}, "whole number"},
		{quasiEquilibrium, Truncation{Order: []string{"q=1"}}, "no variable or parameter q"},
		{"x' = ln(e)*x", Truncation{Small: []string{"e"}}, "has no limit"},
		{"x' = x/(e + f)", Truncation{Small: []string{"e", "f"}}, "has no limit"},
	} {
		if _, err := parseLines(t, c.system).Truncate(t.Context(), c.by); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s by %+v: got %v, want %s", c.system, c.by, err, c.want)
		}
	}
}
