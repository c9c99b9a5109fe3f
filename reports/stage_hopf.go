package reports

import (
	"slices"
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
	f := finding{Named: true, Cell: r.Verdict}
	switch {
	case r.Verdict == "yes" && r.Witness != nil:
		f.Tone, f.Headline = doc.Warning, "a steady state can give way to an oscillation"
		f.Meaning, f.Blocks = doc.Textf("That is so %s, and for suitable totals.", m.overSome()), m.hopfPoint(r.Witness)
	case r.Verdict == "no" && r.Certificate != nil:
		f.Tone, f.Headline = doc.Good, "no positive steady state loses its stability to an oscillation"
		f.Meaning, f.Blocks = m.proved("all positive"), noHopfBlocks(r.Certificate)
		if len(r.Signed) > 0 {
			f.Tone = doc.Neutral
			f.Caveats = append(f.Caveats, doc.Textf("Steady states are not examined in which one of these is negative, as the model allows: %s.", m.someNames(r.Signed)))
		}
	default:
		f.Named, f.Tone, f.Headline, f.Step = false, doc.Unknown, "whether there is a Hopf bifurcation is unknown", m.scanInstead("the onset of oscillations")
		f.Meaning = doc.Plain("No example was found of a steady state that gives way to an oscillation, and no proof that there is none.")
		f.Blocks = []doc.Block{obstacles(r.Why)}
	}
	if r.Settled {
		f.Caveats = append(f.Caveats, doc.Plain(settledInTime))
	}
	f.Caveats = append(f.Caveats, eventsLeftOut(r.Events))
	if aside := m.setAside(r.SetAside); aside != nil {
		f.Blocks = append(f.Blocks, doc.Note(aside))
	}
	return f
}

func (m *model) hopfPoint(w *pipeline.HopfWitness) []doc.Block {
	criticality := "Whether the oscillation starts gently or with a jump is not known."
	if onset := onsetOf[w.Criticality]; onset != "" {
		criticality = "It is " + w.Criticality + ": if the other directions are stable, " + onset
	}
	lead := doc.Textf("With the values below, a small cycle of period %s branches off as %s passes %s: a pair of eigenvalues is proved to cross the imaginary axis. %s",
		digits(w.Period, 6), doc.Code(w.Vary), digits(w.At, 10), criticality)
	example := exactPoint(w.Parameters).with(nearPoint(w.State))
	if !strings.HasSuffix(w.Vary, "(0)") {
		example = example.with(nearPoint(map[string]float64{w.Vary: w.At}))
	}
	return slices.Concat([]doc.Block{doc.Paragraph(lead)}, m.witness(example), []doc.Block{
		doc.Paragraph(doc.Textf("To draw the steady states around this point, run %s with:", doc.Code("moiety scan MODEL --vary '"+w.Vary+"'"))),
		doc.Formulas{doc.Code(setFlag(strings.Split(w.Set, ",")))},
	})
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
