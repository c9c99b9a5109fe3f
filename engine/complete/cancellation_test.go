package complete

import (
	"math"
	"testing"
)

func TestCancellationLeadsToAFold(t *testing.T) {
	for _, name := range []string{"a fold of two variables", "a rate that rises", "a rate that runs backwards"} {
		l := ladderOf(t, planted[name])
		l.search(t.Context()).land(t.Context())
		r, err := l.byCancellation(t.Context())
		if r == nil || err != nil {
			t.Fatalf("%s: %+v, %v", name, r, err)
		}
		if err := l.checkEvidence(t.Context(), r); err != nil || r.Verdict != Incomplete {
			t.Errorf("%s: %s, %v", name, r.Verdict, err)
		}
	}
}

func TestTheGradientOfCancellationIsThatOfDifferences(t *testing.T) {
	const step = 1e-6
	s := ladderOf(t, planted["a fold of two variables"]).search(t.Context()).each()[0]
	at, landed := s.steady.Land(t.Context())
	if !landed {
		t.Fatal("no steady state")
	}
	w := walk{stacked: s.stacked, rows: []int{0, 1}, columns: s.form.Columns, depth: 100, fluxes: s.form.numberFluxes()}
	here := w.evaluate(at)
	for v, slope := range w.gradient(here) {
		moved, direction := at, make([]float64, len(at.Logs))
		direction[v] = 1
		moved.Point = at.Moved(step, direction)
		if want := (w.evaluate(moved).objective - here.objective) / step; !(math.Abs(slope-want) < 1e-3*(1+math.Abs(want))) {
			t.Errorf("symbol %d: slope %g, want %g", v, slope, want)
		}
	}
}
