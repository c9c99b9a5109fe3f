package reports

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Binomiality, "Binomiality", "Binomial", presentBinomiality) }

const (
	sampledBriefly = "This was decided by random sampling, with a tiny chance of error."
	sampledTwice   = "The verdict rests on two random samples of the parameters, modulo primes near 2^31. " +
		"It errs with a chance of about (d/2^31)^2, where d is the degree of the set of special values."
)

func presentBinomiality(m *model, r *pipeline.BinomialityResult) finding {
	f := finding{Named: true, Tone: doc.Good, Headline: "each steady-state equation can be written as a balance of two terms", Cell: "strict"}
	f.Meaning = doc.Textf("This holds %s.", m.over("almost all"))
	switch {
	case !r.Binomial:
		f.Tone, f.Headline, f.Cell = doc.Neutral, "the steady-state equations cannot all be written with two terms", "no"
	case len(r.Generators) == 0:
		f.Meaning = doc.Plain("Every state is a steady state.")
	case r.Strict:
	case len(m.positions(r.Generators...)) == 0:
		f.Tone, f.Cell = doc.Neutral, "binomial"
		f.Headline = "no steady state " + m.over("almost all")
		f.Named, f.Headline = false, "binomial only for want of a case: "+f.Headline
		f.Meaning = doc.Plain("The steady-state equations contradict one another, even with zero or complex values.")
		if r.Needs != "" {
			f.Meaning = doc.Join(" ", f.Meaning, doc.Textf("A steady state needs %s.", m.Equation(r.Needs, "0")))
		}
		f.Meaning = doc.Join(" ", f.Meaning, m.whyOwnStatesDiffer(false, r.Needs != ""))
	default:
		f.Tone, f.Cell = doc.Neutral, "binomial"
		f.Headline = "the steady-state equations can be written with two terms at most, and one has a single term"
		f.Caveats = append(f.Caveats, m.whyOwnStatesDiffer(true, false))
	}
	if len(r.Generators) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Plain("The steady states are the solutions of:")), m.vanishing(r.Generators, "binomial"))
	}
	if r.Positive != nil && (r.Strict || !r.Binomial) {
		f.Blocks = append(f.Blocks, m.positiveStates(r.Positive)...)
		f.Caveats = append(f.Caveats, m.positiveSummary(r.Positive))
	}
	f.Blocks = append(f.Blocks, m.abbreviations(r.Definitions)...)
	f.PagesOnly = len(f.Blocks) == 0
	proof := "The proof is exact."
	if r.Proof != "exact" {
		proof, f.Caveats = sampledTwice, append(f.Caveats, doc.Plain(sampledBriefly))
	}
	f.Blocks = append(f.Blocks, doc.Note(doc.Textf("Method: %s. %s", r.Method, proof)))
	return f
}

func (m *model) positiveSummary(s *pipeline.PositiveStates) doc.Text {
	const mostNamed = 6
	names := quantityNames(s.Robust)
	switch {
	case s.None:
		return doc.Join(" ", doc.Plain("No steady state has every variable above zero."), m.whyOwnStatesDiffer(true, false))
	case s.Toric && len(s.Free) == 0:
		return doc.Plain("At most one steady state is positive, and a formula gives it.")
	case len(names) > mostNamed:
		return doc.Textf("No total changes the positive steady-state values of %d variables.", len(names))
	case len(names) > 0:
		return doc.Textf("No total changes the positive steady-state value of %s.", doc.Join(", ", m.Formulas(names)...))
	case s.Toric:
		return doc.Textf("At the positive ones, %s can be chosen, and each other is a product of powers.", count(len(s.Free), "variable"))
	}
	return nil
}

func quantityNames(list []pipeline.Quantity) (names []string) {
	for _, q := range list {
		names = append(names, q.Name)
	}
	return names
}

func (m *model) positiveStates(s *pipeline.PositiveStates) (blocks []doc.Block) {
	say := func(format string, args ...any) { blocks = append(blocks, doc.Paragraph(doc.Textf(format, args...))) }
	switch {
	case s.None:
		say("%s no steady state has every variable positive.", capital(m.over("almost all")))
	case s.Toric && len(s.Values) == 0:
	case s.Toric && len(s.Free) == 0:
		say("The one positive steady state:")
		blocks = append(blocks, m.solved(s.Values))
	case s.Toric:
		say("For a positive steady state, choose %s freely; the other variables are then:", doc.Join(", ", m.Formulas(s.Free)...))
		blocks = append(blocks, m.solved(s.Values))
	}
	if len(s.Conditions) > 0 {
		say("There is a positive steady state just where each of these is positive:")
		blocks = append(blocks, foldLong(m.Formulas(s.Conditions), "condition"))
	}
	switch {
	case len(s.Robust) == 0 || len(s.Robust) == len(m.System.Variables):
	case s.Toric:
		say("Whatever the totals, these keep their values (absolute concentration robustness): %s.", doc.Join(", ", m.Formulas(quantityNames(s.Robust))...))
	default:
		say("Whatever the totals, every positive steady state has these values (absolute concentration robustness):")
		blocks = append(blocks, m.solved(s.Robust))
	}
	return blocks
}

func (m *model) solved(values []pipeline.Quantity) doc.Block {
	var lines []doc.Text
	for _, q := range values {
		lines = append(lines, m.Equation(q.Name, q.Expr))
	}
	return foldLong(lines, "value")
}

// vanishing sets each formula equal to zero.
func (m *model) vanishing(formulas []string, noun string) doc.Block {
	var lines []doc.Text
	for _, formula := range formulas {
		lines = append(lines, m.Equation(formula, "0"))
	}
	return foldLong(lines, noun)
}

func (m *model) abbreviations(definitions []expr.Definition) []doc.Block {
	if len(definitions) == 0 {
		return nil
	}
	return []doc.Block{doc.Paragraph(doc.Plain("These formulas use abbreviations:")), foldLong(m.equations(definitions), "abbreviation")}
}

// foldLong folds away formulas that would fill a screen.
func foldLong(lines []doc.Text, noun string) doc.Block {
	const shownBytes = 2000
	length := 0
	for _, line := range lines {
		if length += len(line.String()); length > shownBytes {
			return doc.Details{Summary: "The " + count(len(lines), noun), Blocks: []doc.Block{doc.Formulas(lines)}}
		}
	}
	return doc.Formulas(lines)
}
