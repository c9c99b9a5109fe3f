package reports

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/engine/pde"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// WritePDE writes the laws of a system of PDEs as [Write] does the report on a model.
func WritePDE(w io.Writer, r *pipeline.PDEReport, f Format) error {
	if f == JSON {
		return r.WriteJSON(w)
	}
	return writeDocument(w, (*pdePage)(r).document(), f)
}

// A PDEReport is a [pipeline.PDEReport] that can draw itself.
type PDEReport struct{ stored pipeline.PDEReport }

// NewPDEReport forwards to [pipeline.NewPDEReport].
func NewPDEReport(source, command string, s *pde.System, found *pde.Result) *PDEReport {
	return &PDEReport{*pipeline.NewPDEReport(source, command, s, found)}
}

// ReadPDEReport forwards to [pipeline.ReadPDEReport].
func ReadPDEReport(name string, data []byte) (*PDEReport, error) {
	stored, err := pipeline.ReadPDEReport(name, data)
	if stored == nil {
		return nil, err
	}
	return &PDEReport{*stored}, nil
}

// Write forwards to [WritePDE].
func (r *PDEReport) Write(w io.Writer, f Format) error { return WritePDE(w, &r.stored, f) }

// Verify forwards to [pipeline.PDEReport.Verify].
func (r *PDEReport) Verify(ctx context.Context, budget time.Duration) ([]pipeline.Finding, error) {
	return r.stored.Verify(ctx, budget)
}

// A pdePage presents a stored report.
type pdePage pipeline.PDEReport

func (s *pdePage) document() *doc.Document {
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

func (s *pdePage) table(essential bool) doc.Table {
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

func (s *pdePage) lawsVerdict(n int) doc.Verdict {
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

func (s *pdePage) completeness() doc.Verdict {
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
