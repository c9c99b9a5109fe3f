package identify

import (
	"errors"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// ErrPole says that a denominator of the model is 0 throughout.
var ErrPole = limit.NotApplicable("the model divides by zero")

// A compiled model has the problem's quantities as its inputs.
type compiled struct {
	*program.Program
	rates, outputs []program.Ref
	inputs         []program.Ref // by quantity
	driven         int
}

func compile(p *Problem) *compiled {
	// The series want all that changes in time first.
	order := append(append(p.names[:p.states:p.states], p.names[p.constants:]...), p.names[p.states:p.constants]...)
	code := &compiled{Program: program.New(order), inputs: make([]program.Ref, len(order)), driven: len(p.names) - p.constants}
	for input, name := range order {
		code.inputs[p.index[name]] = program.Ref(input)
	}
	refs := code.Add(p.formulas()...)
	code.rates, code.outputs = refs[:p.states:p.states], refs[p.states:]
	return code
}

// A trajectory is the Taylor series in time of a model, modulo a prime, from
// random initial values, parameters and inputs.
type trajectory struct {
	*program.Series
	code  *compiled
	field zp.Field
}

func newTrajectory(code *compiled, f zp.Field) (*trajectory, error) {
	draw := func(input, order int) uint64 { return sample.Value(f, uint64(input), uint64(order)) }
	point := make([]uint64, code.Inputs())
	for input := range point {
		point[input] = draw(input, 0)
	}
	machine, err := code.Modular(f, append(code.rates, code.outputs...))
	if err == nil {
		err = machine.Run(point)
	}
	if errors.Is(err, program.ErrPole) {
		return nil, ErrPole
	} else if err != nil {
		return nil, err
	}
	return &trajectory{Series: machine.Series(code.rates, code.driven, draw), code: code, field: f}, nil
}

func (t *trajectory) quantity(q, order int) uint64 { return t.Coefficient(t.code.inputs[q], order) }
