package pipeline

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/pde"
)

const pdeSchema = 1

// A PDEReport is the conservation laws of a system of PDEs, and their origin, as JSON stores them.
type PDEReport struct {
	Schema      int            `json:"schema"`
	Source      string         `json:"source"`
	Version     string         `json:"version"`
	Command     string         `json:"command"`
	Independent []string       `json:"independent"`
	Dependent   []string       `json:"dependent"`
	Constants   []string       `json:"constants,omitempty"`
	Equations   []PDEEquation  `json:"equations"`
	Variables   []string       `json:"vars"`
	Degree      int            `json:"degree"`
	Leaders     []string       `json:"leaders,omitempty"`
	Implicit    []string       `json:"implicit,omitempty"`
	Missing     []PDECondition `json:"missing_conditions,omitempty"`
	Complete    struct {
		Formal          bool     `json:"formal"`
		Analytic        bool     `json:"analytic"`
		AnalyticLeaders []string `json:"analytic_leaders,omitempty"`
	} `json:"proved_complete"`
	EssentialProved bool     `json:"essential_proved"`
	PotentialDegree int      `json:"potential_degree,omitempty"`
	Laws            []PDELaw `json:"laws"`
}

// A PDEEquation is one equation of the system.
type PDEEquation struct {
	Left  string `json:"left"`
	Right string `json:"right"`
}

// A PDECondition is an integrability condition that the system does not state:
// its two Lines agree on the Derivative only if Expr is zero.
type PDECondition struct {
	Derivative string `json:"derivative"`
	Lines      [2]int `json:"lines"`
	Expr       string `json:"expr"`
}

// A PDELaw has a flux for each independent variable.
type PDELaw struct {
	Fluxes    []string `json:"fluxes"`
	Essential bool     `json:"essential"`
}

// NewPDEReport returns the report on the laws found for the system in the file
// source. The command is one that makes this report.
func NewPDEReport(source, command string, s *pde.System, found *pde.Result) *PDEReport {
	texts := func(formulas []*expr.Expr) (texts []string) {
		for _, e := range formulas {
			texts = append(texts, e.String())
		}
		return texts
	}
	stored := PDEReport{
		Schema: pdeSchema, Source: source, Version: Version(), Command: command,
		Independent: s.Independent, Dependent: s.Dependent, Constants: s.Constants,
		Variables: found.Variables, Degree: found.Degree, Leaders: found.Leaders, Implicit: texts(found.Implicit),
		EssentialProved: found.PotentialDegree < 0, PotentialDegree: max(0, found.PotentialDegree), Laws: []PDELaw{},
	}
	stored.Complete.Formal, stored.Complete.Analytic, stored.Complete.AnalyticLeaders = found.Complete(), found.AnalyticLeaders != nil, found.AnalyticLeaders
	for _, e := range s.Equations {
		stored.Equations = append(stored.Equations, PDEEquation{e.Left.String(), e.Right.String()})
	}
	for _, c := range found.Missing {
		stored.Missing = append(stored.Missing, PDECondition{c.Derivative, c.Lines, c.Difference.String()})
	}
	for _, law := range found.Laws {
		stored.Laws = append(stored.Laws, PDELaw{texts(law.Fluxes), law.Essential})
	}
	return &stored
}

// ReadPDEReport reads what WriteJSON stored. For data of any other kind it
// returns nil and no error. The name is for messages.
func ReadPDEReport(name string, data []byte) (*PDEReport, error) {
	r := new(PDEReport)
	data, _ = jsonObject(name, data)
	err := json.Unmarshal(data, r)
	switch {
	case len(r.Independent) == 0:
		return nil, nil
	case r.Schema > pdeSchema:
		err = fmt.Errorf("it has schema %d, which needs a newer moiety", r.Schema)
	case err == nil && (r.Laws == nil || slices.ContainsFunc(r.Laws, func(law PDELaw) bool { return len(law.Fluxes) != len(r.Independent) })):
		err = errors.New(`it lacks "laws" with a flux for each independent variable`)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: not a readable report of moiety pde: %w", name, err)
	}
	return r, nil
}

// WriteJSON stores the report.
func (r *PDEReport) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(r)
}
