package steady

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/multistationarity"
)

// WrittenMultistationarity is the verdict for the model as its author means it: see
// ode.Reading. It counts the steady states inside the region, where no species is
// zero. The first fields are those of Multistationarity, and the last say what differs.
type WrittenMultistationarity struct {
	Verdict     Verdict  `json:"verdict"`
	Method      Method   `json:"method,omitempty"`
	Why         string   `json:"why,omitempty"`
	Witness     *Witness `json:"witness,omitempty"`
	Solver      string   `json:"solver,omitempty"`
	Nearby      *Witness `json:"nearby,omitempty"`
	AnyExponent bool     `json:"any_exponent,omitempty"`

	// SetAside names the variables on which no right-hand side depends.
	SetAside []string `json:"set_aside,omitempty"`
	// Real names the variables that may be negative.
	Real []string `json:"real,omitempty"`
	// Positive lists the denominators that keep their sign, each as a positive formula.
	Positive []string `json:"positive,omitempty"`
}

// Meant returns the verdict for the model as written, which is m itself unless that differs.
func (m *Multistationarity) Meant() *Multistationarity {
	if m.AsWritten == nil {
		return m
	}
	return m.AsWritten.plain()
}

func (w *WrittenMultistationarity) plain() *Multistationarity {
	return &Multistationarity{
		Verdict: w.Verdict, Method: w.Method, Why: w.Why, Witness: w.Witness, Solver: w.Solver, Nearby: w.Nearby, AnyExponent: w.AnyExponent,
	}
}

// scopes are the two senses in which a system has steady states.
type scopes struct {
	positive, written multistationarity.Scope
	setAside          []string
	caveats           *ode.Caveats
}

func readScopes(ctx context.Context, sys *ode.System) (*scopes, error) {
	reading, err := sys.AsWritten(ctx)
	if err != nil {
		return nil, err
	}
	s := &scopes{written: multistationarity.Scope{System: reading.System, Region: reading.Region}}
	s.positive, s.caveats = multistationarity.Scope{System: reading.Whole}, reading.Caveats()
	for _, v := range reading.SetAside {
		s.setAside = append(s.setAside, v.Name)
	}
	return s, nil
}

func (s *scopes) differ() bool {
	return len(s.setAside)+len(s.written.Region.Real)+len(s.written.Region.Positive) > 0
}

// decideWritten gives Unknown where the region makes the question one that cannot be put.
func (s *scopes) decideWritten(ctx context.Context, means multistationarity.Means) (*multistationarity.Result, error) {
	r, err := multistationarity.Decide(ctx, s.written, means)
	if errors.Is(err, limit.ErrNotApplicable) && len(s.written.Region.Positive) > 0 {
		return &multistationarity.Result{Verdict: multistationarity.Unknown, Why: err.Error()}, nil
	}
	return r, err
}

// carriedOver returns a yes in the papers' sense as one for the model as written,
// or nil if its witness is none there.
func (s *scopes) carriedOver(ctx context.Context, r *multistationarity.Result) *multistationarity.Result {
	if r.Witness == nil {
		return nil
	}
	w := *r.Witness
	w.States, w.Unavoidable = nil, false
	for _, state := range r.Witness.States {
		state = maps.Clone(state)
		maps.DeleteFunc(state, func(name string, _ rat.Rat) bool { return slices.Contains(s.setAside, name) })
		w.States = append(w.States, state)
	}
	carried := &multistationarity.Result{Verdict: r.Verdict, Method: r.Method, Witness: &w}
	if multistationarity.Check(ctx, s.written, carried) != nil {
		return nil
	}
	return carried
}

func (s *scopes) describe(m *Multistationarity) *WrittenMultistationarity {
	w := &WrittenMultistationarity{
		Verdict: m.Verdict, Method: m.Method, Why: m.Why, Witness: m.Witness, Solver: m.Solver, Nearby: m.Nearby, AnyExponent: m.AnyExponent,
		SetAside: s.setAside, Real: s.written.Region.Real,
	}
	for _, e := range s.written.Region.Positive {
		w.Positive = append(w.Positive, e.String())
	}
	return w
}

func (s *scopes) checkWritten(ctx context.Context, w *WrittenMultistationarity) error {
	want := s.describe(w.plain())
	if !slices.Equal(want.SetAside, w.SetAside) || !slices.Equal(want.Real, w.Real) || !areWrittenAs(s.written.Region.Positive, w.Positive) {
		return errors.New("the region, or the variables set aside, are not those of the model")
	}
	return multistationarity.Check(ctx, s.written, w.plain().result())
}

// areWrittenAs compares formulas with texts by their values at a random point,
// since storing a model may change the order of its terms and factors.
func areWrittenAs(formulas []*expr.Expr, texts []string) bool {
	point := sample.Random(zp.Prime(0), 1)
	var due, given []uint64
	for _, formula := range formulas {
		due = append(due, point.Expr(formula))
	}
	for _, text := range texts {
		parsed, err := expr.Parse(text)
		if err != nil {
			return false
		}
		given = append(given, point.Expr(parsed))
	}
	slices.Sort(due)
	slices.Sort(given)
	return slices.Equal(due, given)
}
