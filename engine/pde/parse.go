package pde

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Parse reads the .pde format: a line "independent t, x", optional lines
// "constant a, b" and "dependent u, v", and an equation on each other line.
// A # starts a comment. Errors name the line and the cause.
func Parse(text string) (*System, error) {
	if strings.HasPrefix(strings.TrimSpace(text), "<") {
		return nil, errors.New(`this is XML or HTML, not a .pde file, which begins with a line such as "independent t, x"`)
	}
	s := &System{}
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		line, _, _ = strings.Cut(line, "#")
		if strings.TrimSpace(line) == "" {
			continue
		}
		if err := s.readLine(line, i+1); err != nil {
			return nil, atLine(i+1, err)
		}
	}
	switch {
	case len(s.Independent) == 0:
		return nil, errors.New(`no line names the independent variables; begin with one such as "independent t, x"`)
	case len(s.Equations) == 0:
		return nil, errors.New("there is no equation; write one such as u_t = -u*u_x")
	}
	if err := s.findDependent(); err != nil {
		return nil, err
	}
	for i := range s.Equations {
		e := &s.Equations[i]
		var leftErr, rightErr error
		e.Left, leftErr = s.resolve(e.Left)
		e.Right, rightErr = s.resolve(e.Right)
		if err := cmp.Or(leftErr, rightErr); err != nil {
			return nil, atLine(e.Line, err)
		}
	}
	return s, nil
}

func atLine(line int, err error) error {
	if _, hasColumn := errors.AsType[*expr.SyntaxError](err); hasColumn {
		return fmt.Errorf("line %d, %w", line, err)
	}
	return fmt.Errorf("line %d: %w", line, err)
}

func (s *System) readLine(line string, number int) error {
	left, right, isEquation := strings.Cut(line, "=")
	words := strings.FieldsFunc(left, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	if len(words) > 0 && s.list(words[0]) != nil {
		if isEquation {
			return fmt.Errorf("%q takes names only; put a value into the equations themselves", words[0])
		}
		return s.declare(s.list(words[0]), words[1:])
	}
	if !isEquation {
		hint := ""
		if len(words) > 1 {
			hint = expr.DidYouMean(words[0], []string{"independent", "dependent", "constant"})
		}
		return errors.New(`this is neither a declaration nor an equation with "="` + hint)
	}
	if strings.Contains(line, ")_") {
		return errors.New(writeDerivatives)
	}
	e := Equation{Line: number}
	var err error
	if e.Left, err = expr.Parse(left); err != nil {
		return err
	}
	e.Right, err = expr.Parse(right)
	if syntax, ok := errors.AsType[*expr.SyntaxError](err); ok {
		syntax.Column += utf8.RuneCountInString(left) + 1
	}
	s.Equations = append(s.Equations, e)
	return err
}

// list returns the names that a keyword declares, or nil for another word.
func (s *System) list(keyword string) *[]string {
	switch keyword {
	case "independent":
		return &s.Independent
	case "dependent":
		return &s.Dependent
	case "constant", "constants":
		return &s.Constants
	}
	return nil
}

func (s *System) declare(list *[]string, names []string) error {
	for _, name := range names {
		switch {
		case !expr.IsName(name):
			return fmt.Errorf("%q is not a name", name)
		case s.declared(name):
			return fmt.Errorf("%s is declared twice", name)
		case list != &s.Constants && strings.Contains(name, "_"):
			return fmt.Errorf("%s cannot be a variable, since _ marks a derivative", name)
		}
		alike := func(other string) bool { return strings.HasPrefix(name, other) || strings.HasPrefix(other, name) }
		if at := slices.IndexFunc(s.Independent, alike); at >= 0 && list == &s.Independent {
			return fmt.Errorf("%s and %s cannot be told apart in the name of a derivative", s.Independent[at], name)
		}
		*list = append(*list, name)
	}
	return nil
}

func (s *System) declared(name string) bool {
	return slices.Contains(s.Independent, name) || slices.Contains(s.Dependent, name) || slices.Contains(s.Constants, name)
}

// findDependent adds the names that are differentiated, or stand alone on the
// left, in the order of their equations. Any other name must be declared, so
// that a forgotten constant is not taken for an unknown function.
func (s *System) findDependent() error {
	for _, onLeft := range []bool{true, false} {
		for _, e := range s.Equations {
			for _, name := range expr.Symbols(e.Left, e.Right) {
				function, _, err := s.split(name)
				if err != nil {
					return atLine(e.Line, err)
				}
				alone := e.Left.Kind() == expr.KindSymbol && e.Left.Name() == name
				if (alone || !onLeft && function != name) && !s.declared(name) && !s.declared(function) && !strings.Contains(function, "_") {
					s.Dependent = append(s.Dependent, function)
				}
			}
		}
	}
	return nil
}

// resolve checks that e is a polynomial in known names, and spells each
// derivative one way.
func (s *System) resolve(e *expr.Expr) (*expr.Expr, error) {
	var failure error
	varies := expr.Mentions(func(name string) bool { return !slices.Contains(s.Constants, name) })
	resolved := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		base, n, whole := e.WholePower()
		switch kind := e.Kind(); {
		case failure != nil:
		case kind == expr.KindSymbol:
			var name string
			name, failure = s.spell(e.Name())
			return expr.Sym(name)
		case kind == expr.KindCall, kind == expr.KindPower && !whole, n < 0 && varies(base):
			failure = notPolynomial(e, varies(e))
		}
		return e
	})(e)
	return resolved, failure
}

func (s *System) spell(name string) (string, error) {
	if s.declared(name) {
		return name, nil
	}
	if d, ok := s.derivative(name); ok {
		return s.name(d), nil
	}
	function, suffix, _ := strings.Cut(name, "_")
	if suffix != "" && slices.Contains(s.Dependent, function) {
		return "", fmt.Errorf("%s is no derivative: what follows _ must be made of %s", name, strings.Join(s.Independent, ", "))
	}
	if suffix != "" && s.declared(function) {
		return "", fmt.Errorf("%s is no derivative: %s is not a dependent variable", name, function)
	}
	return "", fmt.Errorf(`%s is unknown; declare it with "constant %[1]s", or with "dependent %[1]s" if it is a function`, name)
}

const writeDerivatives = "write a derivative as u_x or u_txx, and multiply out that of a product: 2*u*u_x for that of u^2"

func notPolynomial(e *expr.Expr, varies bool) error {
	if e.Kind() == expr.KindPower && e.Args()[1].Kind() == expr.KindNumber && e.Args()[1].Value().IsInt() {
		if _, _, whole := e.WholePower(); !whole {
			return fmt.Errorf("the exponent of %s is too large", e.Brief(60))
		}
	}
	advice := "use an auxiliary variable: name it w, and add an equation for each of its derivatives"
	switch _, n, _ := e.WholePower(); {
	case !varies:
		advice = `give it a name with a line such as "constant a"`
	case slices.Contains([]string{"d", "diff", "derivative"}, strings.ToLower(e.Name())):
		advice = writeDerivatives
	case e.Name() == "sin" || e.Name() == "cos":
		advice = "use auxiliary variables: for s = sin(u) and c = cos(u), add s_x = c*u_x and c_x = -s*u_x for each independent variable x"
	case e.Name() == "exp":
		advice = "use an auxiliary variable: for w = exp(u), add w_x = w*u_x for each independent variable x"
	case n < 0:
		advice = "use an auxiliary variable: for w = 1/u, add w_x = -w^2*u_x for each independent variable x"
	}
	return fmt.Errorf("%s is not polynomial; %s", e.Brief(60), advice)
}
