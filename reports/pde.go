package reports

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/pde"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A PDEReport is the conservation laws of a system of PDEs, and their origin.
type PDEReport struct{ stored storedPDE }

// ReadPDEReport reads what Write stored as JSON. For data of any other kind it
// returns nil and no error. The name is for messages.
func ReadPDEReport(name string, data []byte) (*PDEReport, error) {
	r := new(PDEReport)
	err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &r.stored)
	switch s := r.stored; {
	case len(s.Independent) == 0:
		return nil, nil
	case s.Schema > pdeSchema:
		err = fmt.Errorf("it has schema %d, which needs a newer moiety", s.Schema)
	case err == nil && (s.Laws == nil || slices.ContainsFunc(s.Laws, func(law pdeLaw) bool { return len(law.Fluxes) != len(s.Independent) })):
		err = errors.New(`it lacks "laws" with a flux for each independent variable`)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: not a readable report of moiety pde: %w", name, err)
	}
	return r, nil
}

// Write writes the report as the function Write does that on a model.
func (r *PDEReport) Write(w io.Writer, f Format) error {
	if f != JSON {
		return writeDocument(w, r.stored.document(), f)
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(r.stored)
}

const pdeSchema = 1

// storedPDE is the JSON of a PDEReport.
type storedPDE struct {
	Schema      int            `json:"schema"`
	Source      string         `json:"source"`
	Version     string         `json:"version"`
	Command     string         `json:"command"`
	Independent []string       `json:"independent"`
	Dependent   []string       `json:"dependent"`
	Constants   []string       `json:"constants,omitempty"`
	Equations   []pdeEquation  `json:"equations"`
	Variables   []string       `json:"vars"`
	Degree      int            `json:"degree"`
	Leaders     []string       `json:"leaders,omitempty"`
	Implicit    []string       `json:"implicit,omitempty"`
	Missing     []pdeCondition `json:"missing_conditions,omitempty"`
	Complete    struct {
		Formal          bool     `json:"formal"`
		Analytic        bool     `json:"analytic"`
		AnalyticLeaders []string `json:"analytic_leaders,omitempty"`
	} `json:"proved_complete"`
	EssentialProved bool     `json:"essential_proved"`
	PotentialDegree int      `json:"potential_degree,omitempty"`
	Laws            []pdeLaw `json:"laws"`
}

type pdeEquation struct {
	Left  string `json:"left"`
	Right string `json:"right"`
}

type pdeCondition struct {
	Derivative string `json:"derivative"`
	Lines      [2]int `json:"lines"`
	Expr       string `json:"expr"`
}

type pdeLaw struct {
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
	stored := storedPDE{
		Schema: pdeSchema, Source: source, Version: pipeline.Version(), Command: command,
		Independent: s.Independent, Dependent: s.Dependent, Constants: s.Constants,
		Variables: found.Variables, Degree: found.Degree, Leaders: found.Leaders, Implicit: texts(found.Implicit),
		EssentialProved: found.PotentialDegree < 0, PotentialDegree: max(0, found.PotentialDegree), Laws: []pdeLaw{},
	}
	stored.Complete.Formal, stored.Complete.Analytic, stored.Complete.AnalyticLeaders = found.Complete(), found.AnalyticLeaders != nil, found.AnalyticLeaders
	for _, e := range s.Equations {
		stored.Equations = append(stored.Equations, pdeEquation{e.Left.String(), e.Right.String()})
	}
	for _, c := range found.Missing {
		stored.Missing = append(stored.Missing, pdeCondition{c.Derivative, c.Lines, c.Difference.String()})
	}
	for _, law := range found.Laws {
		stored.Laws = append(stored.Laws, pdeLaw{texts(law.Fluxes), law.Essential})
	}
	return &PDEReport{stored}
}

func (s *storedPDE) document() *doc.Document {
	var m doc.Math
	var equations doc.Formulas
	for _, e := range s.Equations {
		equations = append(equations, m.Equation(e.Left, e.Right))
	}
	essential, trivial := s.table(true), s.table(false)
	var laws []doc.Block
	if len(essential.Rows) > 0 {
		laws = append(laws, essential)
	}
	if len(trivial.Rows) > 0 {
		laws = append(laws, doc.Details{Summary: count(len(trivial.Rows), "trivial law"), Blocks: []doc.Block{
			doc.Note(doc.Plain("On solutions the fluxes of each are a curl, so it says nothing about the equations. " +
				"It is listed because its divergence vanishes only after rewriting.")), trivial,
		}})
	}
	d := &doc.Document{
		Title:    "Conservation laws of " + baseName(s.Source),
		Lead:     doc.Textf("Fluxes of degree at most %d in %s", s.Degree, listed(s.Variables)),
		Verdicts: []doc.Verdict{s.lawsVerdict(len(essential.Rows)), s.completeness()},
		Sections: []doc.Section{{ID: "equations", Title: "Equations", Blocks: []doc.Block{equations}}},
		Footer:   colophon(s.Version, s.Command),
	}
	if laws != nil {
		d.Verdicts[0].Section = "laws"
		d.Sections = append(d.Sections, doc.Section{ID: "laws", Title: "Laws", Blocks: laws})
	}
	var conditions doc.List
	for _, c := range s.Missing {
		conditions = append(conditions, doc.Textf("Lines %d and %d agree on %s only if %s", c.Lines[0], c.Lines[1], m.Formula(c.Derivative), m.Equation(c.Expr, "0")))
	}
	if conditions != nil {
		d.Verdicts[1].Section = "conditions"
		d.Sections = append(d.Sections, doc.Section{ID: "conditions", Title: "Missing integrability conditions", Blocks: []doc.Block{conditions}})
	}
	return d
}

func listed(formulas []string) doc.Text { return doc.Join(", ", doc.Math{}.Formulas(formulas)...) }

func (s *storedPDE) table(essential bool) doc.Table {
	table := doc.Table{Columns: []string{"#"}}
	for _, axis := range s.Independent {
		if axis == "t" {
			table.Columns = append(table.Columns, "Density")
		} else {
			table.Columns = append(table.Columns, "Flux along "+axis)
		}
	}
	for i, law := range s.Laws {
		if law.Essential == essential {
			table.Add(append([]doc.Text{doc.Plain(strconv.Itoa(i + 1))}, doc.Math{}.Formulas(law.Fluxes)...)...)
		}
	}
	return table
}

func (s *storedPDE) lawsVerdict(n int) doc.Verdict {
	v := doc.Verdict{Tone: doc.Good, Headline: capital(count(n, "essential conservation law"))}
	meaning := []string{"On every solution, the fluxes of each law have zero divergence."}
	if slices.Contains(s.Independent, "t") {
		meaning[0] = "On every solution, the integral of each density changes only by what flows through the boundary."
	}
	switch {
	case n == 0:
		v.Tone, meaning = doc.Neutral, []string{"A higher --degree or --order may find some."}
	case s.EssentialProved:
		meaning = append(meaning, "No combination of these laws is trivial.")
	default:
		meaning = append(meaning, fmt.Sprintf("No potential of degree up to %d makes a combination of them trivial; higher ones were not tried.", s.PotentialDegree))
	}
	if len(s.Constants) > 0 {
		meaning = append(meaning, "Special values of "+strings.Join(s.Constants, ", ")+" may have further laws.")
	}
	v.Meaning = doc.Plain(strings.Join(meaning, " "))
	return v
}

func (s *storedPDE) completeness() doc.Verdict {
	v := doc.Verdict{Tone: doc.Unknown, Headline: "The list is not proved complete"}
	basis := doc.Textf("Solved for %s, the equations are a Riquier basis, so no law within this ansatz is missing.", listed(s.Leaders))
	switch {
	case len(s.Implicit) > 0:
		v.Meaning = doc.Textf("No derivative can be solved for in %s, which was used as it stands. "+
			"Adding its derivatives as equations may give more laws.", doc.Math{}.Equation(s.Implicit[0], "0"))
	case len(s.Missing) > 0:
		v.Meaning = doc.Textf("The equations imply %s that they do not state. Adding what is missing may give more laws.",
			count(len(s.Missing), "integrability condition"))
	case !s.Complete.Formal:
	case !s.Complete.Analytic:
		v.Tone, v.Headline = doc.Good, "The list is complete for formal solutions"
		v.Meaning = doc.Textf("%s For analytic solutions this is not proved: no weakly orderly ranking was found.", basis)
	default:
		v.Tone, v.Headline, v.Meaning = doc.Good, "The list is complete, for formal and for analytic solutions", basis
		if !slices.Equal(s.Leaders, s.Complete.AnalyticLeaders) {
			v.Meaning = doc.Textf("%s Riquier's theorem on analytic solutions applies to them solved for %s.", basis, listed(s.Complete.AnalyticLeaders))
		}
	}
	return v
}
