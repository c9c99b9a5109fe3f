package petab

import (
	"slices"
	"strings"
	"unicode"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A reader takes in the rows of the tables, each table after those that it refers to.
type reader struct {
	model *ode.System
	study ode.Study
	// meaning has the formula of each name that an observable may use.
	meaning     map[string]*expr.Expr
	parameters  []string // of the model and of the table
	listed      map[string]bool
	conditions  []string
	observables map[string]observable
	runs        map[[2]string]int
	series      map[seriesKey]*series
	inNoise     map[string]bool
}

type observable struct{ formula, noise *expr.Expr }

// A series is the rows of one output in one run.
type (
	seriesKey struct {
		run                    int
		observable, parameters string
		atRest                 bool
	}
	series struct {
		output  int
		first   float64
		several bool
	}
)

func newReader(model *ode.System) *reader {
	own := *model
	own.Parameters = slices.Clone(model.Parameters)
	r := &reader{
		model: &own, meaning: map[string]*expr.Expr{"time": expr.Sym(model.Time), "pi": expr.Call("pi")},
		parameters: model.ParameterNames(), listed: map[string]bool{}, observables: map[string]observable{},
		runs: map[[2]string]int{}, series: map[seriesKey]*series{}, inNoise: map[string]bool{},
	}
	for _, name := range slices.Concat(model.VariableNames(), r.parameters) {
		r.meaning[name] = expr.Sym(name)
	}
	for _, rule := range model.Derived {
		r.meaning[rule.Name] = rule.Expr
	}
	return r
}

func isBlank(cell string) bool { return cell == "" || strings.EqualFold(cell, "nan") }

func isInfinite(cell string) bool {
	return slices.Contains([]string{"inf", "+inf", "infinity", "∞"}, strings.ToLower(cell))
}

// number reads a cell as an exact number.
func (r row) number(column, cell string) (*expr.Expr, error) {
	value, err := rat.Parse(strings.ReplaceAll(cell, "−", "-"))
	switch {
	case err == nil:
		return expr.Num(value), nil
	case isInfinite(cell):
		return expr.Call("inf"), nil
	case strings.Contains(cell, ",") && strings.Trim(cell, "0123456789,.eE+-") == "":
		return nil, r.errorf("%s is %.30q: a decimal comma is ambiguous; write a point, as in 0.5", column, cell)
	}
	return nil, r.errorf("%s is %.30q, which is not a number", column, cell)
}

// id reads the name that a row defines.
func (r row) id(column string, taken bool) (string, error) {
	switch id := r.get(column); {
	case id == "":
		return "", r.errorf("%s is empty", column)
	case strings.ContainsFunc(id, unicode.IsControl):
		return "", r.errorf("the %s %.40q is not a name", column, id)
	case taken:
		return "", r.errorf("the %s %s occurs twice", column, id)
	default:
		return id, nil
	}
}

func (r *reader) parameter(row row) error {
	id, err := row.id("parameterId", r.listed[row.get("parameterId")])
	if err != nil {
		return err
	}
	estimated := slices.Contains([]string{"1", "1.0", "true"}, strings.ToLower(row.get("estimate")))
	if !estimated && !slices.Contains([]string{"0", "0.0", "false"}, strings.ToLower(row.get("estimate"))) {
		return row.errorf("estimate is %.30q, but must be 1 or 0", row.get("estimate"))
	}
	var value *expr.Expr
	if cell := row.get("nominalValue"); !isBlank(cell) {
		if value, err = row.number("nominalValue", cell); err != nil {
			return err
		}
	} else if !estimated {
		return row.errorf("%s is not estimated, and so needs a nominalValue", id)
	}
	model := r.model
	switch at := slices.Index(model.ParameterNames(), id); {
	case at >= 0 && value != nil:
		model.Parameters[at].Value = value
	case at >= 0:
	case !expr.IsName(id):
		return row.errorf("the parameterId %.40q is not a name", id)
	case r.meaning[id] != nil && id != "pi":
		return row.errorf("%s is no parameter: it changes in time, or a rule of the model sets it", id)
	default:
		if id == model.Time {
			r.renameTime()
		}
		r.study.Parameters, r.parameters = append(r.study.Parameters, ode.Parameter{Name: id, Value: value}), append(r.parameters, id)
		r.meaning[id] = expr.Sym(id)
	}
	if r.listed[id] = true; estimated {
		r.study.Estimated = append(r.study.Estimated, id)
	}
	return nil
}

// renameTime frees the name that the reader of the model chose for the time.
func (r *reader) renameTime() {
	model := r.model
	time := expr.Sym(model.Namer()(model.Time))
	renamed := map[string]*expr.Expr{model.Time: time}
	for name, e := range r.meaning {
		r.meaning[name] = expr.Substitute(e, renamed)
	}
	*model = *model.Substitute(renamed)
	model.Time = time.Name()
}

// value reads a number, or the id of a parameter.
func (r *reader) value(row row, column, cell string) (*expr.Expr, error) {
	if slices.Contains(r.parameters, cell) {
		return expr.Sym(cell), nil
	} else if expr.IsName(cell) && !isInfinite(cell) {
		return nil, row.errorf("%s names %s, which is no parameter of the table or of the model%s", column, cell, expr.DidYouMean(cell, r.parameters))
	}
	return row.number(column, cell)
}

func (r *reader) condition(row row) error {
	id, err := row.id("conditionId", slices.Contains(r.conditions, row.get("conditionId")))
	if err != nil {
		return err
	}
	condition, header := ode.Condition{Name: id}, row
	header.line = row.headerLine
	targets := slices.Concat(r.model.VariableNames(), r.parameters)
	for _, column := range row.header {
		switch {
		case column == "" || column == "conditionId" || column == "conditionName":
			continue
		case slices.Contains(targets, column):
		case r.meaning[column] != nil:
			return header.errorf("a rule of the model sets %s, so a condition cannot", column)
		default:
			return header.errorf("the column %.40q is no id of the model%s", column, expr.DidYouMean(column, append(targets, "conditionName")))
		}
		if cell := row.get(column); !isBlank(cell) {
			value, err := r.value(row, column, cell)
			if err != nil {
				return err
			}
			condition.Values = append(condition.Values, ode.Quantity{Name: column, Expr: value})
		}
	}
	r.conditions, r.study.Conditions = append(r.conditions, id), append(r.study.Conditions, condition)
	return nil
}

func (r *reader) observable(row row) error {
	_, taken := r.observables[row.get("observableId")]
	id, err := row.id("observableId", taken)
	if err != nil {
		return err
	}
	var o observable
	if o.formula, err = r.formula(row, "observableFormula", "observableParameter", id); err != nil {
		return err
	}
	if r.meaning[id] == nil {
		r.meaning[id] = o.formula
	}
	if o.noise = expr.Int(1); !isBlank(row.get("noiseFormula")) {
		o.noise, err = r.formula(row, "noiseFormula", "(?:noise|observable)Parameter", id)
	}
	r.observables[id] = o
	return err
}
