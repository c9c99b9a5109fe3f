package export

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady"
)

// An ideal holds the equations of a system's steady states, with whole coefficients.
type ideal struct {
	numerators           []poly.Poly // of the right-hand sides that are not zero
	denominators         []poly.Poly // the factors that have a variable, each once
	constantDenominators []poly.Poly // the other factors
	variables            int
	parameters           []int    // those that occur
	names                []string // by index; none is a word of any target language
	signs                []int    // by index; 0 where unknown
	remarks              []string
}

func steadyStates(write func(*strings.Builder, *ideal)) func(context.Context, *ode.System) (string, error) {
	return func(ctx context.Context, s *ode.System) (string, error) {
		id, err := idealOf(ctx, s.InASCII())
		if err != nil {
			return "", err
		}
		var out strings.Builder
		write(&out, id)
		return out.String(), nil
	}
}

func idealOf(ctx context.Context, s *ode.System) (*ideal, error) {
	if class, term := s.Class(); class == ode.Other {
		return nil, fmt.Errorf("this format needs polynomial or rational kinetics, but the model has the term %s; "+
			"try --set on its parameters, or --kinetics mass-action", term.Brief(80))
	}
	if len(s.Variables) == 0 {
		return nil, errors.New("the model has no variables")
	}
	equations, err := steady.NewIdeal(ctx, s)
	if err != nil {
		return nil, err
	}
	id := &ideal{variables: len(s.Variables), remarks: noteTexts(s)}
	id.denominators, id.constantDenominators = equations.Poles, equations.ConstantPoles
	for _, p := range equations.Numerators {
		if !p.IsZero() {
			content, _ := p.Primitive()
			id.numerators = append(id.numerators, p.Scale(content.Abs().Inv()))
		}
	}
	used := map[int]bool{}
	for _, p := range slices.Concat(id.numerators, id.allDenominators()) {
		for _, v := range p.Vars() {
			used[v] = true
		}
	}
	id.name(s, equations.Ring, used)
	return id, nil
}

// allDenominators is for formats in which parameters are unknowns too.
func (id *ideal) allDenominators() []poly.Poly {
	return slices.Concat(id.denominators, id.constantDenominators)
}

// No target language reserves a letter with digits, or a word that ends in _.
var harmless = regexp.MustCompile(`^[A-Za-z][0-9]+$`)

func (id *ideal) name(s *ode.System, ring *poly.Ring, used map[int]bool) {
	fresh := s.Namer()
	id.names, id.signs = make([]string, ring.Len()), make([]int, ring.Len())
	copy(id.signs, slices.Concat(slices.Repeat([]int{1}, id.variables), s.Signs()))
	for v := range id.names {
		if v >= id.variables && !used[v] {
			continue
		}
		atom := ring.Atom(v)
		name := atom.Name()
		switch {
		case atom.Kind() != expr.KindSymbol:
			name = fresh("term") + "_"
			id.remarks = append(id.remarks, name+" stands for "+atom.Brief(200))
		case name[0] == '_':
			name = fresh("u"+name) + "_"
		case !harmless.MatchString(name):
			name += "_"
		}
		if id.names[v] = name; v >= id.variables {
			id.parameters = append(id.parameters, v)
		}
	}
}

func (id *ideal) variableNames() []string { return id.names[:id.variables:id.variables] }

func (id *ideal) parameterNames() []string {
	names := make([]string, len(id.parameters))
	for i, v := range id.parameters {
		names[i] = id.names[v]
	}
	return names
}

// texts writes polynomials with + - * ^, or the text otherwise if there are none.
func (id *ideal) texts(polys []poly.Poly, otherwise string) []string {
	if len(polys) == 0 {
		return []string{otherwise}
	}
	ring := poly.NewRing()
	for v, name := range id.names {
		if name == "" {
			name = fmt.Sprint(v) // which does not occur
		}
		ring.Intern(expr.Sym(name))
	}
	texts := make([]string, len(polys))
	for i, p := range polys {
		texts[i] = ring.Format(p)
	}
	return texts
}
