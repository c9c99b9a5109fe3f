package dynamics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/bifurcation"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A scanError reads as its text, and matches ErrBadScan.
type scanError string

func (e scanError) Error() string { return string(e) }
func (e scanError) Unwrap() error { return ErrBadScan }

func badScan(format string, args ...any) error { return scanError(fmt.Sprintf(format, args...)) }

func newScanner(ctx context.Context, sys *ode.System, sweep Sweep) (*scanner, error) {
	s := &scanner{Sweep: sweep}
	s.Work = cmp.Or(s.Work, DefaultWork)
	if err := s.readSweep(sys); err != nil {
		return nil, err
	}
	span := bifurcation.Range{Low: s.Low.Float64(), High: s.High.Float64()}
	typical := plainBetween(span.At(0.5117), span.At(0.5157))
	s.freed = withOneParameter(sys, s.Name)
	c, err := newClass(ctx, s.at(typical))
	if err != nil {
		return nil, err
	}
	family, err := s.newFamily(ctx, c, typical)
	if err != nil {
		return nil, err
	}
	s.reading.Events = eventsThatMatter(ctx, sys)
	s.widenRegion(ctx)
	for j, start := range c.problem().Start {
		floor := 0.0
		if slices.Contains(s.reading.Region.Real, family.Variables[j]) {
			floor = cmp.Or(math.Abs(start), 1) / 100
		}
		family.Floors = append(family.Floors, floor)
	}
	family.Floors = append(family.Floors, span.Floor())
	s.diagram = &bifurcation.Diagram{Family: family, Range: span, Delayed: c.reading.Delayed}
	return s, nil
}

// widenRegion lets a variable be negative if it may be so at an end of the range.
func (s *scanner) widenRegion(ctx context.Context) {
	species, region := s.freed.Species(), &s.reading.Region
	bounded := slices.DeleteFunc(s.reading.System.VariableNames(), func(name string) bool { return species[name] || slices.Contains(region.Real, name) })
	if len(bounded) == 0 {
		return
	}
	for _, end := range []rat.Rat{s.Low, s.High} {
		there, err := s.at(end).AtOwnValues().AsWritten(ctx)
		for _, name := range bounded {
			if err == nil && slices.Contains(there.Region.Real, name) && !slices.Contains(region.Real, name) {
				region.Real = append(region.Real, name)
			}
		}
	}
}

// readSweep checks the name and the range, and finds the model's own value.
func (s *scanner) readSweep(sys *ode.System) error {
	name, initial := strings.CutSuffix(s.Name, "(0)")
	variables, parameters := sys.VariableNames(), sys.ParameterNames()
	switch {
	case initial && !slices.Contains(variables, name):
		return badScan("the model has no variable %s%s", name, expr.DidYouMean(name, variables))
	case !initial && slices.Contains(variables, name):
		return badScan("%[1]s is a variable; '%[1]s(0)' varies the totals that it is part of", name)
	case !initial && slices.ContainsFunc(sys.Derived, func(r ode.Rule) bool { return r.Name == name }):
		return badScan("a rule gives %s its value; vary a parameter of that rule", name)
	case !initial && !slices.Contains(parameters, name):
		return badScan("the model has no parameter %s%s", name, nearestParameter(sys, name))
	}
	own, known := sys.Values()[name]
	if s.own = own; !known || math.IsInf(own, 0) {
		s.own = math.NaN()
	}
	if s.Low.IsZero() && s.High.IsZero() {
		if !(math.Abs(s.own) > 0) {
			return badScan("%[1]s has no value other than 0 to start from; try a range, as in --vary '%[1]s=0:10'", s.Name)
		}
		value := equilibrium.RoundFloat(s.own, 12)
		if s.Low, s.High = value.Quo(rat.Int(100)), value.Mul(rat.Int(100)); s.own < 0 {
			s.Low, s.High = s.High, s.Low
		}
	}
	low, high := s.Low.Float64(), s.High.Float64()
	switch {
	case s.Low.Cmp(s.High) > 0:
		return badScan("the range is reversed; write '%s=%.12g:%.12g'", s.Name, high, low)
	case !(max(-low, high) < 1e100) || low != 0 && math.Abs(low) < 1e-100 || high != 0 && math.Abs(high) < 1e-100:
		return badScan("an end of the range of %s is beyond the sizes 1e-100 to 1e100", s.Name)
	case !(high-low > 1e-7*max(-low, high)):
		return badScan("the range of %s is empty, or its ends agree to seven digits", s.Name)
	case initial && low < 0 && sys.Species()[name] && !(s.own < 0):
		return badScan("%s is a species, so its initial value cannot be negative", name)
	}
	return nil
}

// nearestParameter also knows labels, and the names that local parameters have in their reactions.
func nearestParameter(sys *ode.System, name string) string {
	for _, p := range sys.Parameters {
		if p.Label == name || strings.HasSuffix(p.Name, "_"+name) {
			return "; did you mean " + p.Name + "?"
		}
	}
	return expr.DidYouMean(name, sys.ParameterNames())
}

// withOneParameter puts in all values but one, which becomes a parameter without a value.
func withOneParameter(sys *ode.System, name string) *ode.System {
	resolve, values := bifurcation.Resolver(sys, name, nil), map[string]*expr.Expr{}
	freed := *sys
	freed.Parameters, freed.Variables, freed.Events = []ode.Parameter{{Name: name}}, slices.Clone(sys.Variables), nil
	for _, p := range sys.Parameters {
		switch {
		case p.Name == name:
		case p.Value == nil:
			freed.Parameters = append(freed.Parameters, p)
		default:
			values[p.Name] = resolve(p.Value)
		}
	}
	for i, v := range freed.Variables {
		if v.Initial != nil || bifurcation.InitialValue(v.Name) == name {
			freed.Variables[i].Initial = resolve(expr.Sym(v.Name))
		}
	}
	return freed.Substitute(values).AtOwnValues()
}

// at returns the model with a value for the parameter.
func (s *scanner) at(value rat.Rat) *ode.System {
	sys := *s.freed
	sys.Parameters = slices.Clone(sys.Parameters)
	sys.Parameters[0].Value = expr.Num(value)
	return &sys
}

// newFamily keeps the variables that can change in a typical class.
func (s *scanner) newFamily(ctx context.Context, c *class, typical rat.Rat) (*bifurcation.Family, error) {
	sys := s.at(typical)
	held := map[string]*expr.Expr{}
	for _, v := range sys.Variables {
		if slices.ContainsFunc(c.held, func(q ode.Quantity) bool { return q.Name == v.Name }) {
			held[v.Name] = v.Initial
		}
	}
	substitute, kept := expr.Substituter(held), c.reading.System.VariableNames()
	sys.Variables = slices.DeleteFunc(slices.Clone(sys.Variables), func(v ode.Variable) bool { return !slices.Contains(kept, v.Name) })
	for i, v := range sys.Variables {
		sys.Variables[i].RHS = substitute(v.RHS)
	}
	reading, err := sys.AsWritten(ctx)
	if err != nil {
		return nil, err
	}
	if !slices.Equal(reading.System.VariableNames(), kept) {
		return nil, badScan("the model's structure depends on %s in a way that a scan cannot follow", s.Name)
	}
	s.reading, reading.SetAside, reading.Shifted = reading, c.reading.SetAside, c.reading.Shifted
	family, err := bifurcation.New(ctx, reading.System, s.Name, bifurcation.Resolver(sys, s.Name, nil))
	if err != nil {
		return nil, err
	}
	if !slices.Contains(expr.Symbols(family.Rows...), s.Name) {
		if strings.HasSuffix(s.Name, "(0)") {
			return nil, badScan("%s has no effect on the steady states, since it is part of no conserved total", s.Name)
		}
		if len(reading.Shifted) > 0 {
			return nil, badScan("%s has no effect on the steady states for given totals, though timed inputs or delays may change the total %s; try --vary '%s(0)=0:10', or a wider range, to see what that does",
				s.Name, reading.Shifted[0].Brief(60), expr.Symbols(reading.Shifted[0])[0])
		}
		return nil, badScan("%s has no effect on the steady states at the model's values", s.Name)
	}
	family.Confine(reading.Region.Positive)
	return family, nil
}

// plainBetween returns a number between two, with few digits but not a round one.
func plainBetween(low, high float64) rat.Rat {
	const fewest, most = 5, 17
	target := low + 0.4871*(high-low)
	for digits := fewest; ; digits++ {
		value := equilibrium.RoundFloat(target, digits)
		if x := value.Float64(); low < x && x < high || digits == most {
			return value
		}
	}
}
