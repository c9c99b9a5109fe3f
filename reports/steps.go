package reports

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// Whatever a report leaves open comes with a step: a flag that would help, or
// else what to look at. Reasons are known by their words, as reports store no more.

// unfinished gives one verdict for those of some stages that ended early for one
// reason. It only refers to a reason that an earlier question has given.
func (m *model) unfinished(stages, all []shownStage) []doc.Verdict {
	var verdicts []doc.Verdict
	place := map[string]int{}
	for _, s := range stages {
		if !s.isUnfinished() {
			continue
		}
		if at, ok := place[s.Reason]; ok {
			verdicts[at].Headline += ", " + s.name
			continue
		}
		v := doc.Verdict{Tone: doc.Unknown, Headline: capital(verdictOf(s.name, string(s.Status)).name) + ": " + s.name}
		if s.Status == pipeline.Failed {
			v.Tone = doc.Warning
		}
		v.Meaning, v.Step = m.explainEnd(s.Outcome)
		if first := firstEndedBy(all, s.Reason); first != s.name {
			v.Meaning, v.Step = doc.Textf("The reason and the step are as for %s, above.", first), nil
		}
		place[s.Reason], verdicts = len(verdicts), append(verdicts, v)
	}
	return verdicts
}

func (s shownStage) isUnfinished() bool { return s.Status != pipeline.OK && s.Headline == "" }

// firstEndedBy names the stage under which a report first gives a reason.
func firstEndedBy(stages []shownStage, reason string) string {
	for _, q := range questions {
		for _, s := range stages {
			if s.isUnfinished() && s.Reason == reason && questionOf(s.name) == q.heading {
				return s.name
			}
		}
	}
	return ""
}

// explainEnd says why a stage ended early, and what to do.
func (m *model) explainEnd(o pipeline.Outcome) (meaning, step doc.Text) {
	cause, advice := splitAdvice(o.Reason)
	switch {
	case o.Status == pipeline.Failed:
		step = doc.Plain("The other results stand. Please report this fault, with the model and the command.")
	case o.Reason == "interrupted":
		step = doc.Plain("Run the command again, and let it finish.")
	case o.Status == pipeline.Timeout:
		step = m.longerTimeout()
	default:
		cause, step = explain(skipKinds, cause, advice)
	}
	return withFlags(sentence(m.Names.Rename(cause))), step
}

// A reasonKind is one cause for which a stage is skipped, or a file is not checked.
type reasonKind struct {
	pattern *regexp.Regexp
	plain   string // takes the place of what the pattern matches, unless empty
	step    string
	// overrides puts the step in the place of the stored advice, to which it otherwise yields.
	overrides bool
}

var skipKinds = []reasonKind{
	{
		pattern: regexp.MustCompile(`^the equation of (.*) is not shown to settle as time goes on, because of (.*)`), overrides: true,
		plain: "the rate of change of $1 may go on varying with the time, through $2, and a steady state needs constant conditions",
		step:  "Try --at-time 1, or another time: it holds the conditions as they are then.",
	},
	{
		pattern: regexp.MustCompile(`^needs polynomial or rational kinetics, but the model has the term`),
		plain:   "this needs rates that are sums, products and quotients of the variables, but the model has the term",
		step:    "Look at the stages equilibria, multistationarity and completeness instead, which can take such terms.",
	},
	{
		pattern: regexp.MustCompile(`^the equations are not the whole model: some rates are unknown functions of time: `), overrides: true,
		plain: "some rates are not known: ",
		step:  "Give those reactions ordinary rate laws. Or try --kinetics mass-action, which replaces all rate laws, with new constants that have no values yet.",
	},
	{
		pattern: regexp.MustCompile(`the model has delays`),
		step:    "Look at the stage equilibria, which finds steady states despite delays. What a delay does to them takes a simulator for delay equations.",
	},
	{
		pattern: regexp.MustCompile(`^the equations are not the whole model`),
		step:    "No flag supplies that part. Write it into the model as reactions or rules.",
	},
	{
		pattern: regexp.MustCompile(`^the model has no variables`),
		step:    "Check that this is a kinetic model: some species must be changed by a reaction or a rate rule, and be neither constant nor on the boundary.",
	},
	{
		pattern: regexp.MustCompile(`^the model has no species that starts non-negative`),
		step:    "There is nothing to test. If some variable is meant as an amount, look at its initial value.",
	},
	{
		pattern: regexp.MustCompile(`too (large|many|much)|size limit|work allowed`),
		step:    "No flag lifts this limit. Check a part of the model, or a smaller one that moiety reduce makes.",
	},
	{
		pattern: regexp.MustCompile(`^needs the stage .*, which failed`),
		step:    "Look at the fault of that stage.",
	},
	{
		pattern: regexp.MustCompile(`mass.action`),
		step:    "Look at the stage multistationarity instead, which takes any rate laws.",
	},
	{
		pattern: regexp.MustCompile(``),
		step:    "No flag is known to help. Look at that part of the equations, which moiety export MODEL --to ode prints.",
	},
}

var unreadableKinds = []reasonKind{
	{
		pattern: regexp.MustCompile(`this is an HTML page|the file is empty`),
		step:    "Download or save the model again. For a model of BioModels, moiety fetch takes its id.",
	},
	{
		pattern: regexp.MustCompile(`the worker process died`),
		step:    "Run the same batch again, which tries this model anew, or run moiety check on it alone.",
	},
	{
		pattern: regexp.MustCompile(`: (cannot set |--[a-z]+|mass-action kinetics needs)`),
		step:    "A flag does not fit this model. Check it without that flag, or with its own names.",
	},
	{
		pattern: regexp.MustCompile(`no such file|permission denied|cannot find the`),
		step:    "Check that the file is there, and that you may read it.",
	},
	{
		pattern: regexp.MustCompile(`^[^ ]*:\d+(:\d+)?: `),
		step:    "Open the file at that line and mend it, or export the model again from the program that made it.",
	},
	{
		pattern: regexp.MustCompile(``),
		step:    "Export the model again, in one of the formats that moiety check --help names.",
	},
}

// explain words a cause and its step by the first kind that matches.
func explain(kinds []reasonKind, cause, advice string) (plain string, step doc.Text) {
	kind := kinds[slices.IndexFunc(kinds, func(k reasonKind) bool { return k.pattern.MatchString(cause) })]
	if kind.plain != "" {
		cause = kind.pattern.ReplaceAllString(cause, kind.plain)
	}
	if advice == "" || kind.overrides {
		return cause, withFlags(kind.step)
	}
	return cause, withFlags(sentence(advice))
}

var adviceStart = regexp.MustCompile(`[;:] try |; (--|(supply|save|make|write|name|run|lower|unpack|choose|set|moiety|the stage|did you mean) )`)

// splitAdvice parts a stored reason into its cause and the advice that may end it.
func splitAdvice(reason string) (cause, advice string) {
	if at := adviceStart.FindStringIndex(reason); at != nil {
		return reason[:at[0]], reason[at[0]+len("; "):]
	}
	if strings.HasPrefix(reason, "needs --") {
		return "a flag is missing", "it " + reason
	}
	return reason, ""
}

// flagWithValue takes as a value what is quoted, has a digit, or is a word that a flag can take.
var flagWithValue = regexp.MustCompile(`--[a-z][-a-z]*( ('[^']*'|\w*\d(\.?\w)*|(all|mass-action|multistationarity|leaks,persistence|parametric|ode)\b))?`)

// withFlags sets the flags of a sentence as code.
func withFlags(s string) (text doc.Text) {
	done := 0
	for _, at := range flagWithValue.FindAllStringIndex(s, -1) {
		text, done = slices.Concat(text, doc.Plain(s[done:at[0]]), doc.Code(s[at[0]:at[1]])), at[1]
	}
	return append(text, doc.Plain(s[done:])...)
}

func (m *model) longerTimeout() doc.Text {
	const usual, factor = 10 * time.Second, 6
	longer := max(factor*cmp.Or(m.Options.Timeout, usual), usual).Round(time.Second).String()
	if strings.HasSuffix(longer, "m0s") {
		longer = strings.TrimSuffix(longer, "0s")
	}
	return withFlags("Try --timeout " + longer + ", or longer still.")
}

// scanInstead is the step where a search through all parameter values has found nothing.
func (m *model) scanInstead(sought string) doc.Text {
	if own := pipeline.Equilibria.Result(m.Report); own != nil && own.Stable() > 0 {
		return withFlags("Try --stages scan --vary all, which looks for " + sought + " by changing one of the model's values at a time.")
	}
	return withFlags("No flag widens this search. To look for " + sought + " along a parameter of your choice, give each a value and run moiety scan with --vary.")
}

// obstacles keeps the particulars of an unknown verdict for those who can use them.
func obstacles(why string) doc.Block {
	return doc.Note(doc.Textf("What stood in the way: %s", withFullStop(why)))
}
