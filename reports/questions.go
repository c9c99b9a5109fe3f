package reports

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A question heads the verdicts of some stages.
type question struct {
	heading string
	stages  []string
}

const anythingWrong = "Is anything wrong?"

// questions are in the order of a report. The last also has each stage that no other names.
var questions = []question{
	{heading: "What does the model do?", stages: []string{"equilibria", "scan", "reproduction"}},
	{heading: "What is conserved?", stages: []string{"linear", "semipositive", "monomial", "loglinear", "polynomial", "parametric", "approximate"}},
	{heading: anythingWrong, stages: []string{"positivity", "conserved", "leaks", "persistence"}},
	{heading: "What can be fitted?", stages: []string{"identifiability", "invariants"}},
	{heading: "Could it be a switch?", stages: []string{"multistationarity"}},
	{heading: "Could it start to oscillate?", stages: []string{"hopf"}},
	{heading: "What does the algebra say?"},
}

func questionOf(stage string) string {
	for _, q := range questions {
		if slices.Contains(q.stages, stage) {
			return q.heading
		}
	}
	return questions[len(questions)-1].heading
}

// answer adds to a document the verdicts on a question, and the sections with their evidence.
func (m *model) answer(d *doc.Document, heading string, all []shownStage) {
	stages := slices.DeleteFunc(slices.Clone(all), func(s shownStage) bool { return questionOf(s.name) != heading })
	var verdicts []doc.Verdict
	if heading == anythingWrong {
		verdicts = m.warnings()
	}
	for _, s := range stages {
		verdict := s.verdict()
		if len(s.Blocks) > 0 && !s.Reference {
			verdict.Section = s.name
			d.Sections = append(d.Sections, doc.Section{ID: s.name, Title: s.title, Blocks: s.Blocks, PagesOnly: s.PagesOnly})
		}
		if s.Headline != "" {
			verdicts = append(verdicts, verdict)
		}
	}
	for _, v := range append(verdicts, m.unfinished(stages, all)...) {
		v.Question = heading
		d.Verdicts = append(d.Verdicts, v)
	}
}

// verdict is the finding as the top of a report shows it.
func (s shownStage) verdict() doc.Verdict {
	v := doc.Verdict{Tone: s.Tone, Headline: capital(s.Headline), Step: s.Step}
	var matters doc.Text
	if s.Named {
		entry := verdictOf(s.name, s.Cell)
		v.Headline, matters = capital(entry.name)+": "+s.Headline, doc.Plain(entry.matters)
	}
	v.Meaning = doc.Join(" ", append([]doc.Text{s.Meaning, matters}, s.Caveats...)...)
	return v
}

// warnings brings the first warning of the notes to the top.
func (m *model) warnings() []doc.Verdict {
	warnings := m.Warnings()
	if len(warnings) == 0 {
		return nil
	}
	v := doc.Verdict{Tone: doc.Warning, Headline: count(len(warnings), "warning"), Meaning: doc.Plain(sentence(warnings[0])), Section: "notes"}
	if len(warnings) > 1 {
		v.Meaning = doc.Textf("%s The notes have the rest.", v.Meaning)
	}
	return []doc.Verdict{v}
}

// scopeVerdicts come before all questions, where the answers are not about the user's own model.
func (m *model) scopeVerdicts() (verdicts []doc.Verdict) {
	if m.notes(ode.Omission) != nil {
		verdicts = append(verdicts, doc.Verdict{
			Tone: doc.Warning, Headline: "The equations leave out part of the model", Section: "notes",
			Meaning: doc.Plain("What follows is about the equations, and may not hold for the whole model. The notes say what is left out."),
		})
	}
	if m.isMassAction() {
		verdicts = append(verdicts, doc.Verdict{
			Headline: "Every rate law is replaced by mass action", Section: "notes",
			Meaning: doc.Plain("What follows is about that version of the network, and need not hold for the model's own kinetics."),
		})
	}
	if m.Options.AtTime != "" {
		verdicts = append(verdicts, doc.Verdict{
			Headline: "The time is frozen at " + m.Options.AtTime, Section: "notes",
			Meaning: doc.Plain("What follows is about rates that stay as they are at that time."),
		})
	}
	return verdicts
}

// basicTerms are the words that the explanations of verdicts take for granted.
var basicTerms = []verdict{
	{name: "steady state", means: "Values of the variables at which none of them changes."},
	{name: "positive", means: "Said of a steady state: every variable is above zero."},
	{name: "stable", means: "Said of a steady state: after any small push, the model returns to it."},
	{name: "conservation law", means: "A formula in the variables that keeps its value, the total, as time goes on."},
	{name: "moiety", means: "A pool of species, such as all forms of one protein, whose total stays constant."},
}

// terms explains the words on a page.
func terms(stages []shownStage) doc.Block {
	shown := slices.Clone(basicTerms)
	for _, s := range stages {
		if s.Named {
			shown = append(shown, verdictOf(s.name, s.Cell))
		}
	}
	var list doc.List
	for i, v := range shown {
		if !slices.Contains(shown[:i], v) {
			list = append(list, doc.Join(" ", doc.Strong(capital(v.name)+"."), doc.Plain(v.means), doc.Plain(v.matters)))
		}
	}
	return doc.Details{Summary: "What the words mean", Blocks: []doc.Block{list}}
}
