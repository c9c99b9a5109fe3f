package lp

import (
	"errors"
	"testing"

	"github.com/moiety-crn/moiety/engine/rat"
)

func TestWorkIsBounded(t *testing.T) {
	p := Problem{Variables: 6}
	for i := range p.Variables {
		var row Vector
		for j := range p.Variables {
			row = append(row, entry(j, rat.New(1, int64(i+j+1))))
		}
		p.Constraints = append(p.Constraints, Constraint{Row: row, Bound: Dot(row, []rat.Rat{rat.Int(1), rat.Int(2), rat.Int(3), rat.Int(4), rat.Int(5), rat.Int(6)})})
	}
	for work, want := range map[int]error{0: nil, 10: ErrTooMuchWork, 1 << 20: nil} {
		p.Work = work
		if solution, err := Solve(t.Context(), p); !errors.Is(err, want) || solution.Feasible != (want == nil) {
			t.Errorf("with the work %d: %v, %v", work, solution, err)
		}
	}
}
