package petab

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
)

// PEtab's log takes its base last, and expr.Parse would take it first.
var logCall = regexp.MustCompile(`\blog\s*\(`)

var functionNames = map[string]string{
	"Abs": "abs", "Min": "min", "Max": "max", "asin": "arcsin", "acos": "arccos", "atan": "arctan",
	"asinh": "arcsinh", "acosh": "arccosh", "atanh": "arctanh",
}

// mathML rewrites a call that has another name, or other arguments, in MathML.
func mathML(e *expr.Expr) *expr.Expr {
	args := e.Args()
	switch {
	case e.Kind() != expr.KindCall:
	case functionNames[e.Name()] != "":
		return expr.Call(functionNames[e.Name()], args...)
	case e.Name() == "Log" && len(args) == 1:
		return expr.Call("ln", args[0])
	case e.Name() == "Log" && len(args) == 2:
		return expr.Call("log", args[1], args[0])
	case e.Name() == "log10" && len(args) == 1:
		return expr.Call("log", expr.Int(10), args[0])
	case e.Name() == "log2" && len(args) == 1:
		return expr.Call("log", expr.Int(2), args[0])
	}
	return e
}

// formula reads a cell of an observable's row. Its placeholders, whose kinds are a
// regular expression, stay symbols.
func (r *reader) formula(row row, column, kinds, id string) (*expr.Expr, error) {
	if row.get(column) == "" {
		return nil, row.errorf("%s is empty", column)
	}
	e, err := expr.Parse(logCall.ReplaceAllString(row.get(column), "Log("))
	if err != nil {
		return nil, row.errorf("in %s, %v", column, err)
	}
	var unknown *expr.Expr
	e = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		e = mathML(e)
		least, most, known := expr.Arity(e.Name())
		if n := len(e.Args()); e.Kind() == expr.KindCall && (!known || n < least || most >= 0 && n > most) {
			unknown = e
		}
		return e
	})(e)
	if unknown != nil {
		return nil, row.errorf("in %s, %s calls no known function", column, unknown.Brief(60))
	}
	placeholder := regexp.MustCompile(`^` + kinds + `[1-9]\d{0,3}_` + regexp.QuoteMeta(strings.ToValidUTF8(id, "?")) + `$`)
	for _, name := range expr.Symbols(e) {
		if r.meaning[name] == nil && !placeholder.MatchString(name) {
			return nil, row.errorf("%s has the name %s, which is not in the model or the parameter table, and no placeholder of %s%s",
				column, name, id, expr.DidYouMean(name, slices.Sorted(maps.Keys(r.meaning))))
		}
	}
	return expr.Substitute(e, r.meaning), nil
}

// overrides splits a cell of values for placeholders.
func overrides(cell string) []string {
	if isBlank(cell) {
		return nil
	}
	parts := strings.Split(strings.TrimSuffix(cell, ";"), ";")
	for i := range parts {
		parts[i] = trimmed(parts[i])
	}
	return parts
}

// fillPlaceholders adds to values what a measurement's row gives a formula's placeholders of one kind.
func (r *reader) fillPlaceholders(row row, kind string, formula *expr.Expr, values map[string]*expr.Expr) error {
	column, id := kind+"s", row.get("observableId")
	given, needed := overrides(row.get(column)), 0
	for _, name := range expr.Symbols(formula) {
		if rest, ok := strings.CutPrefix(name, kind); ok && r.meaning[name] == nil {
			number, _ := strconv.Atoi(strings.TrimSuffix(rest, "_"+id))
			if number == 0 {
				return row.errorf("the formula of %s has %s, a placeholder of another observable", id, name)
			}
			needed = max(needed, number)
		}
	}
	// A number for the noise is often given where the formula has no place for it.
	if len(given) < needed || len(given) > needed && kind != "noiseParameter" {
		return row.errorf("%s has %d values, but the formula of %s has %d such placeholders", column, len(given), id, needed)
	}
	for i, cell := range given {
		value, err := r.value(row, column, cell)
		if err != nil {
			return err
		}
		values[kind+strconv.Itoa(i+1)+"_"+id] = value
	}
	return nil
}
