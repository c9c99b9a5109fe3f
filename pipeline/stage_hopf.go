package pipeline

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/hopf"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Hopf decides whether some parameter values give a Hopf bifurcation.
var Hopf = define(stageSpec[HopfResult]{
	Name:   "hopf",
	Doc:    "decide whether some parameter values make a positive steady state start to oscillate",
	Run:    decideHopf,
	Verify: verifyHopf,
	Properties: map[string]func(*HopfResult) bool{
		"hopf":    func(r *HopfResult) bool { return r.Verdict == "yes" },
		"no-hopf": func(r *HopfResult) bool { return r.Verdict == "no" },
	},
})

// HopfResult is the result of the stage hopf.
type HopfResult struct {
	Verdict     string           `json:"verdict"` // yes, no or unknown
	Witness     *HopfWitness     `json:"witness,omitempty"`
	Certificate *HopfCertificate `json:"certificate,omitempty"`
	Why         string           `json:"why,omitempty"`
	SetAside    []string         `json:"set_aside,omitempty"`
	Signed      []string         `json:"signed,omitempty"`  // variables that the model lets be negative
	Events      []string         `json:"events,omitempty"`  // left out
	Settled     bool             `json:"settled,omitempty"` // the equations were taken at their limit in time
}

// A HopfWitness is a proved Hopf point, which is met as Vary passes At.
type HopfWitness struct {
	// Set has all values below in the form that --set takes.
	Set         string             `json:"set"`
	Parameters  map[string]rat.Rat `json:"parameters"` // all but Vary
	Initial     map[string]rat.Rat `json:"initial"`    // they fix the totals
	Vary        string             `json:"vary"`
	At          float64            `json:"at"`
	State       map[string]float64 `json:"state"`
	Period      float64            `json:"period"`
	Criticality string             `json:"criticality"` // supercritical, subcritical or unknown
}

// A HopfCertificate has the fields of a hopf.Certificate.
type HopfCertificate struct {
	NoSteadyState bool        `json:"no_steady_state,omitempty"`
	Blocks        []HopfBlock `json:"blocks,omitempty"`
}

// A HopfBlock has the fields of a hopf.Block.
type HopfBlock struct {
	Variables []string `json:"variables"`
	Criterion string   `json:"criterion"`
	Expr      string   `json:"expr,omitempty"`
}

// criticalities are by the sign of the first Lyapunov coefficient, from -1.
var criticalities = []string{"supercritical", "unknown", "subcritical"}

func decideHopf(ctx context.Context, p *pass) (*HopfResult, error) {
	found, err := hopf.Decide(ctx, p.System)
	if err != nil {
		return nil, err
	}
	reading, err := p.System.AsWritten(ctx)
	if err != nil {
		return nil, err
	}
	r := &HopfResult{Verdict: "unknown", Why: found.Why, Signed: reading.Region.Real, Events: reading.Events, Settled: reading.Settled}
	for _, v := range reading.SetAside {
		r.SetAside = append(r.SetAside, v.Name)
	}
	if w := found.Witness; w != nil {
		r.Verdict, r.Witness = "yes", &HopfWitness{Parameters: w.Parameters, Initial: w.Initial, Vary: w.Vary, At: w.At,
			State: w.State, Period: w.Period, Criticality: criticalities[w.Lyapunov+1]}
		r.Witness.Set = r.Witness.assignments()
	}
	if c := found.Certificate; c != nil {
		r.Verdict, r.Certificate = "no", &HopfCertificate{NoSteadyState: c.NoSteadyState}
		for _, b := range c.Blocks {
			block := HopfBlock{Variables: b.Variables, Criterion: string(b.Criterion)}
			if b.Expr != nil {
				block.Expr = b.Expr.String()
			}
			r.Certificate.Blocks = append(r.Certificate.Blocks, block)
		}
	}
	return r, nil
}

func (w *HopfWitness) assignments() string {
	// The values have at most eight digits, which floating point keeps.
	decimal := func(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }
	parts := []string{w.Vary + "=" + decimal(w.At)}
	for _, name := range slices.Sorted(maps.Keys(w.Parameters)) {
		parts = append(parts, name+"="+decimal(w.Parameters[name].Float64()))
	}
	for _, name := range slices.Sorted(maps.Keys(w.Initial)) {
		parts = append(parts, name+"(0)="+decimal(w.Initial[name].Float64()))
	}
	return strings.Join(parts, ",")
}

func verifyHopf(ctx context.Context, a *audit, r *HopfResult) error {
	switch w := r.Witness; {
	case r.Verdict == "yes" && w != nil:
		sign := slices.Index(criticalities, w.Criticality) - 1
		if w.Set != w.assignments() || sign < -1 {
			return errors.New("the witness's fields do not agree")
		}
		witness := hopf.Witness{Parameters: w.Parameters, Initial: w.Initial, Vary: w.Vary, At: w.At, State: w.State, Period: w.Period, Lyapunov: sign}
		if err := witness.Check(ctx, a.System); err != nil {
			return err
		}
		a.confirmed("yes: a pair of eigenvalues crosses the imaginary axis at %s = %.10g", w.Vary, w.At)
	case r.Verdict == "no" && r.Certificate != nil:
		certificate := hopf.Certificate{NoSteadyState: r.Certificate.NoSteadyState}
		for _, b := range r.Certificate.Blocks {
			block := hopf.Block{Variables: b.Variables, Criterion: hopf.Criterion(b.Criterion)}
			if b.Expr != "" {
				var err error
				if block.Expr, err = expr.Parse(b.Expr); err != nil {
					return err
				}
			}
			certificate.Blocks = append(certificate.Blocks, block)
		}
		if err := certificate.Check(ctx, a.System); err != nil {
			return err
		}
		a.confirmed("no: the criteria hold, derived afresh from the equations")
	case r.Verdict == "unknown":
		a.unchecked("there is no verdict to check")
	default:
		return errors.New("the verdict has neither a witness nor a certificate")
	}
	return nil
}
