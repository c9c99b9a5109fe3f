package reports

import (
	"fmt"
	"strings"

	"github.com/moiety-crn/moiety/engine/hopf"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Hopf, "Hopf bifurcations", "Hopf", presentHopf) }

var noHopfBecause = map[hopf.Criterion]string{
	hopf.Dominant:     "Each variable damps itself at least as much as it drives the others.",
	hopf.Dissipative:  "Near each steady state, a weighted distance from it never grows, to first order.",
	hopf.RankOne:      "At most one eigenvalue is not zero.",
	hopf.HurwitzSigns: "The Hurwitz determinant has no two terms of opposite signs.",
	hopf.HurwitzMeans: "The Hurwitz determinant keeps its sign wherever a pair could be imaginary, by the inequality of means.",
	hopf.RealPair:     "Two eigenvalues that add up to zero are real, since their product is never positive.",
}

// onsetOf says what the criticality means at a Hopf point of a stable state.
var onsetOf = map[string]string{
	"supercritical": "small oscillations set in gradually beyond it.",
	"subcritical":   "the small cycle is unstable, so beyond it the system jumps to something else, often a large oscillation.",
}

func presentHopf(m *model, r *pipeline.HopfResult) finding {
	f := finding{Cell: r.Verdict}
	var meaning string
	switch w := r.Witness; {
	case r.Verdict == "yes" && w != nil:
		f.Tone, f.Headline = doc.Warning, "a Hopf bifurcation is possible, at which oscillations start"
		meaning = "That is so " + m.over("some") + ", and for suitable totals. They need not be the model's own."
		state := map[string]string{}
		for name, value := range w.State {
			state[name] = fmt.Sprintf("%.6g", value)
		}
		criticality := "Whether it is super- or subcritical is not known."
		if onset := onsetOf[w.Criticality]; onset != "" {
			criticality = "It is " + w.Criticality + ": if the other directions are stable, " + onset
		}
		f.Blocks = []doc.Block{
			doc.Paragraph(doc.Textf("With the values below, a pair of eigenvalues is proved to cross the imaginary axis as %s passes %s. The period there is %s. %s",
				doc.Code(w.Vary), fmt.Sprintf("%.10g", w.At), fmt.Sprintf("%.6g", w.Period),
				criticality)),
			doc.Formulas{doc.Code("--set '" + w.Set + "'")},
			doc.Note(doc.Textf("With these, %s draws the steady states around the point.", doc.Code("moiety scan --vary '"+w.Vary+"'"))),
			doc.Details{Summary: "The steady state there", Blocks: []doc.Block{m.values([]string{"Value"}, state)}},
		}
	case r.Verdict == "no" && r.Certificate != nil:
		f.Tone, f.Headline = doc.Good, "no Hopf bifurcation at a positive steady state"
		meaning = "This holds " + m.over("all positive") + ". Oscillations that start in another way are not ruled out."
		if len(r.Signed) > 0 {
			f.Tone = doc.Neutral
			meaning += " Nor are steady states examined in which " + strings.Join(r.Signed, " or ") + " is negative, as the model allows."
		}
		f.Blocks = noHopfBlocks(r.Certificate)
	default:
		f.Tone, f.Headline, meaning = doc.Unknown, "whether there is a Hopf bifurcation is unknown", sentence(r.Why)
	}
	if len(r.Events) > 0 {
		meaning += " Events are left out, and could change this: " + strings.Join(r.Events, ", ") + "."
	}
	if len(r.SetAside) > 0 && f.Blocks != nil {
		f.Blocks = append(f.Blocks, doc.Note(doc.Plain("Set aside, since nothing depends on them: "+strings.Join(r.SetAside, ", ")+".")))
	}
	f.Meaning = doc.Plain(meaning)
	return f
}

func noHopfBlocks(c *pipeline.HopfCertificate) []doc.Block {
	switch {
	case c.NoSteadyState:
		return []doc.Block{doc.Paragraph(doc.Plain("No positive rates balance, so there is no positive steady state at all."))}
	case len(c.Blocks) == 0:
		return []doc.Block{doc.Paragraph(doc.Plain("No variable acts back on itself through another, so all eigenvalues are real."))}
	}
	var reasons doc.List
	polynomials := doc.Table{Columns: []string{"Variables", "Polynomial"}}
	for _, b := range c.Blocks {
		variables := strings.Join(b.Variables, ", ")
		reasons = append(reasons, doc.Plain(variables+": "+noHopfBecause[hopf.Criterion(b.Criterion)]))
		if b.Expr != "" {
			polynomials.Add(doc.Plain(variables), doc.Code(b.Expr))
		}
	}
	blocks := []doc.Block{doc.Paragraph(doc.Plain("Each group of variables that act on each other has its reason:")), reasons}
	if len(polynomials.Rows) > 0 {
		legend := "All symbols are positive: h1, h2, … are the reciprocals of the variables, w1, w2, … weigh the modes of flux, and e1, e2, … are slopes of rates."
		blocks = append(blocks, doc.Details{Summary: "The polynomials", Blocks: []doc.Block{polynomials, doc.Note(doc.Plain(legend))}})
	}
	return blocks
}
