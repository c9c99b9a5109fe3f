package function

import (
	"cmp"
	"math"
	"testing"
)

// samples are on both sides of 0 and of 1, and small enough that no function rounds to its limit.
var samples = []float64{-7.5, -4, -2.25, -1.5, -1, -0.75, -0.25, 0, 0.125, 0.5, 0.875, 1, 1.25, 2, 3.5, 5, 7.25}

func signOf(x float64) Signs { return SignsOf(cmp.Compare(x, 0)) }

func defined(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// tuples calls visit with each choice of n samples.
func tuples(n int, chosen []float64, visit func([]float64)) {
	if n == 0 {
		visit(chosen)
		return
	}
	for _, x := range samples {
		tuples(n-1, append(chosen, x), visit)
	}
}

func TestSampledValuesHaveTheTabledSigns(t *testing.T) {
	for _, name := range Names() {
		for n := 0; n <= 3; n++ {
			if !table[name].Takes(n) {
				continue
			}
			tuples(n, nil, func(args []float64) {
				signs := make([]Signs, n)
				for i, x := range args {
					signs[i] = signOf(x - float64(Origin(name)))
				}
				if y := table[name].Float(args); defined(y) && !CallSigns(name, signs).Has(signOf(y)) {
					t.Errorf("%s%v = %v, but the table has %03b", name, args, y, CallSigns(name, signs))
				}
			})
		}
	}
}

func TestSampledDifferencesHaveTheTabledTrends(t *testing.T) {
	for _, name := range Names() {
		f, origin := table[name], float64(Origin(name))
		if !f.Takes(1) {
			continue
		}
		tuples(2, nil, func(x []float64) {
			change, side := f.Float(x[1:])-f.Float(x[:1]), signOf(x[0]-origin)|signOf(x[1]-origin)
			if x[0] < x[1] && defined(change) && !Trend(name, side).Has(signOf(change)) {
				t.Errorf("%s changes by %v over %v, but the table has %03b", name, change, x, Trend(name, side))
			}
		})
	}
}

func TestEveryShapeIsOfAFunction(t *testing.T) {
	for name := range shapes {
		if f, known := table[name]; !known || f.Most != 1 {
			t.Errorf("%s is no function of one argument", name)
		}
	}
	if Trend("tanh", Any) != Positive || Trend("cosh", NonNegative) != Positive || Trend("coth", Positive) != Negative {
		t.Error("a plain trend is missing")
	}
}
