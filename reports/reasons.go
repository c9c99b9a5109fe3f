package reports

import (
	"regexp"
	"slices"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A reasonKind is one cause for which a stage is skipped, or a file is not checked.
type reasonKind struct {
	pattern *regexp.Regexp
	plain   string // takes the place of what the pattern matches, unless empty
	step    string
	// overrides puts the step in the place of the stored advice, to which it otherwise yields.
	overrides bool
}

const noVariablesStep = "Check that this is a kinetic model: some species must be changed by a reaction or a rate rule, and be neither constant nor on the boundary."

var skipKinds = []reasonKind{
	{
		pattern: regexp.MustCompile(`^needs --vary .*`), plain: "nothing is named to vary",
		step: "Name a parameter and its range with --vary, as in k=1/10:10, or try --vary all.",
	},
	{
		pattern: regexp.MustCompile(`^no variable is named as infected`), overrides: true,
		step: "If this is an epidemic, name its infected variables with --infected, with commas between them.",
	},
	{
		pattern: regexp.MustCompile(`^no quantity is named`), overrides: true,
		step: "Give --conserved a formula that should stay constant, such as the sum of the forms of a protein.",
	},
	{
		pattern: regexp.MustCompile(`^the equation of (.*) is not shown to settle as time goes on, because of (.*)`), overrides: true,
		plain: "the rate of change of $1 may go on varying with the time, through $2, and a steady state needs constant conditions",
		step:  "Try --at-time 1, or another time: it holds the conditions as they are then.",
	},
	{
		pattern: regexp.MustCompile(`^needs polynomial or rational kinetics, but the model has the term`),
		plain:   "this needs rates that are sums, products and quotients of the variables, but the model has the term",
		step:    "No flag is known to help. Look at the stages equilibria and multistationarity instead, which need no such form.",
	},
	{
		pattern: regexp.MustCompile(`^the equations are not the whole model: some rates are unknown functions of time: `), overrides: true,
		plain: "some rates are not known: ",
		step:  "Give each reaction a rate law, and mark none as fast. Or try --kinetics mass-action, which replaces all rate laws, with new constants that have no values yet.",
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
		step:    noVariablesStep,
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
	return reason, ""
}
