package reports

import (
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A rankVerdict is the verdict of completeness or independence that the headline
// follows: that for the model as written.
type rankVerdict struct {
	model  *model
	stage  string
	whole  *pipeline.RankResult
	result *complete.Result
	laws   int
	state  string // what the steady states that count are called
}

func (m *model) rankVerdict(stage pipeline.Node, whole *pipeline.RankResult) rankVerdict {
	v := rankVerdict{model: m, stage: stage.Name(), whole: whole, result: &whole.Result, laws: len(whole.Laws), state: "positive steady state"}
	if w := whole.AsWritten; w != nil {
		v.result, v.laws = &w.Result, len(w.Laws)
	}
	if v.hasRealVariables() {
		v.state = "steady state"
	}
	return v
}

func (v rankVerdict) hasRealVariables() bool {
	return v.whole.AsWritten != nil && len(v.whole.AsWritten.Real) > 0
}

func (v rankVerdict) noState() doc.Text {
	what := "every variable above zero"
	if v.hasRealVariables() {
		what = "every variable above zero that cannot be negative"
	}
	return doc.Textf("%s, %s has none with %s.", capital(v.model.over("all")), v.model.subject(), what)
}

// step says what may decide an unknown verdict.
func (v rankVerdict) step() doc.Text {
	const fewSymbols = 12 // a solver is asked about so small a model, however it is read
	switch m := v.model; {
	case strings.Contains(v.result.Why, "no solver was asked") && len(m.symbols()) <= fewSymbols:
		return withFlags("A solver such as z3 may decide it: moiety plugins shows which can run, and --solver chooses one.")
	case m.isSymbolic() && !slices.Contains(m.Options.Set, "all") && !slices.ContainsFunc(m.System.Parameters, func(p pipeline.Parameter) bool { return p.Value == nil }):
		return withFlags("Try --set all, which asks about the model's own parameter values alone. If that stays unknown too, look at the stage equilibria.")
	}
	return doc.Plain("No flag is known to help. Look at the stage equilibria instead: it gives the steady states at given values, with their stability.")
}

// finding has all but the headline and the meaning of a verdict that was reached.
func (v rankVerdict) finding(matrix string) finding {
	r := v.result
	f := finding{Named: true, Headline: "there is no " + v.state, Cell: string(r.Verdict), Blocks: v.evidence(matrix), Caveats: v.caveats()}
	if verdictOf(v.stage, f.Cell).means == "" || r.Verdict == complete.Unknown {
		f.Named, f.Tone, f.Headline, f.Step = false, doc.Unknown, v.stage+" is unknown", v.step()
		f.Meaning = doc.Textf("%s Neither a proof nor a counterexample was found.", verdictTable[v.stage].asks)
	}
	// A determinant would tell the reader of a terminal nothing.
	f.PagesOnly = r.Determinant != nil && !r.Unreached && len(r.Exponents) == 0
	w := v.whole.AsWritten
	if w == nil {
		return f
	}
	var rates doc.Formulas
	for _, variable := range v.model.System.Variables {
		if slices.Contains(w.SetAside, variable.Name) && variable.RHS != "0" {
			rates = append(rates, v.model.Rate(variable.Name, variable.RHS))
		}
	}
	if len(rates) > 0 {
		f.Blocks = append(f.Blocks, doc.Details{Summary: "How the variables set aside change", Blocks: []doc.Block{rates}})
	}
	if papers := v.whole.Verdict; papers != r.Verdict {
		f.PagesOnly = false
		f.Blocks = append(f.Blocks, inThePapersSense(v.stage, string(papers)))
		if growth := v.whole.Growth; growth != nil {
			f.Blocks = append(f.Blocks, doc.Details{Summary: "The quantity that only grows", Blocks: []doc.Block{v.model.growth(growth)}})
		}
	}
	return f
}

// caveats returns the sentences that stand beside the verdict.
func (v rankVerdict) caveats() (sentences []doc.Text) {
	m := v.model
	say := func(format string, args ...any) { sentences = append(sentences, doc.Textf(format, args...)) }
	for _, oddity := range v.result.Oddities[:min(1, len(v.result.Oddities))] {
		say("But in the example found, %s, so it may have no biological meaning.", m.oddity(oddity))
	}
	if v.result.Modular {
		say("This rests on a computation modulo large primes, which is wrong with a tiny chance.")
	}
	if w := v.whole.AsWritten; w != nil {
		sentences = append(sentences, m.differences(w.SetAside, w.Real, w.Positive)...)
		if len(w.Real) > 0 && len(w.Real)+len(w.SetAside) < len(m.System.Variables) && v.result.Verdict != complete.Vacuous {
			say("Steady states at which another variable is zero are not counted.")
		}
	}
	if verdict := v.result.Verdict; verdict != complete.Unknown {
		sentences = append(sentences, m.leftOut(v.whole.Caveats, verdict != complete.Incomplete && verdict != complete.Dependent)...)
	}
	if found := v.contraryStates(); found != "" {
		say("That is why %s can be listed at those values.", found)
	}
	return sentences
}

// contraryStates names what the stage equilibria has found against the verdict, at
// values where some parameter is 0. It is empty if there is nothing.
func (v rankVerdict) contraryStates() string {
	own := pipeline.Equilibria.Result(v.model.Report)
	if own == nil || v.whole.Caveats == nil || len(v.whole.Caveats.ZeroParameters) == 0 {
		return ""
	}
	// The stage equilibria leaves the totals of those laws free.
	monomial := pipeline.Monomial.Result(v.model.Report)
	hasMonomialLaws := monomial != nil && len(monomial.Laws) > 0
	switch states, families := own.Inside(); {
	case v.result.Verdict == complete.Vacuous && states+families > 0:
		return "a " + v.state
	case v.result.Verdict == complete.Complete && families > 0 && !hasMonomialLaws:
		return "a continuum of steady states"
	}
	return ""
}

func (m *model) oddity(o complete.Oddity) doc.Text {
	switch o.Kind {
	case complete.RunsBackwards:
		return doc.Textf("%s in the rate of the irreversible reaction %s has changed its sign", m.Formula(o.Expr), o.Reaction)
	case complete.BeyondPole:
		return doc.Textf("the denominator %s has another sign than at the initial state", m.Formula(o.Expr))
	}
	return doc.Textf("%s has another sign than in the model", m.Formula(o.Expr))
}
