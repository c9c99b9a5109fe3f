package reports

// verdictTable has the words for each column of summary.csv that holds a result.
// No explanation uses the name that it explains.
var verdictTable = map[string]vocabulary{
	"class": {asks: "What kind of formulas are the rates?", verdicts: []verdict{
		{stored: "polynomial", means: "The rates are sums of products of variables, as in mass action.", matters: "Every analysis applies."},
		{stored: "rational", means: "Some rates divide by variables, as Michaelis–Menten and Hill kinetics do.", matters: "Nearly every analysis applies."},
		{stored: "other", means: "Some rate has a function such as exp, a power that is not whole, a switch or the time.", matters: "Binomiality and some further algebra are skipped."},
		{stored: unreadable, means: "The file could not be opened as a model.", matters: "Nothing was checked; its page says why."},
	}},
	"equilibria": {asks: "How many steady states were found, at the model's own values?", verdicts: []verdict{
		{stored: "continuum", means: "The steady states fill a line or a surface.", matters: "Where the model comes to rest then depends on where it starts."},
	}},
	"equilibria_stable": {asks: "To how many of those steady states does the model return after a small push?"},
	"equilibria_exhaustive": {asks: "Is it certain that there is no further steady state?", verdicts: []verdict{
		{stored: "proved", means: "The list has every steady state.", matters: "No start with the same totals can come to rest elsewhere."},
		{stored: "unproved", means: "The list may lack some steady states.", matters: "Take the count as a minimum."},
	}},
	"equilibria_fate": {asks: "What does a numerical simulation from the initial state do?", verdicts: []verdict{
		{stored: "reaches", means: "It settles at one of the listed steady states.", matters: "Another start may end elsewhere."},
		{stored: "rests", means: "It settles at a point that is not among the isolated states listed.", matters: "That point may lie on a continuum."},
		{stored: "oscillates", means: "It goes on swinging up and down.", matters: "No steady state describes what it does in the long run."},
		{stored: "damped", means: "Its swings were still shrinking when the simulation ended.", matters: "It may settle, or keep smaller swings."},
		{stored: "grows", means: "Some variable was still rising with no end in sight.", matters: "If that is not meant, look for a missing decay."},
		{stored: "leaves", name: "breaks down", means: "A variable falls below zero, or a rate loses its value.", matters: "From then on the simulation has no meaning."},
		{stored: "undecided", means: "It ended before its course was clear.", matters: "Run a simulator for longer."},
	}},
	"scan": {asks: "What happens as one parameter or total is varied? With --vary all: the least factor that changes the stable steady states.", verdicts: []verdict{
		{stored: "monostable", means: "One stable steady state was found all along the range.", matters: "Small changes of this value have gradual effects, away from the points listed."},
		{stored: "bistable", means: "Part of the range has two stable steady states.", matters: "There the model is a switch with a memory."},
		{stored: "multistable", means: "Part of the range has three or more stable steady states.", matters: "There its history decides where the model rests."},
		{stored: "unstable", means: "Part of the range has only steady states that a small push drives away from.", matters: "There the model may oscillate, or grow."},
		{stored: "continuum", means: "In part of the range the steady states may fill a line or a surface.", matters: "Those are neither counted nor drawn."},
		{stored: "none", means: "No steady state was found in part of the range or, with --vary all, no value that changes them.", matters: "Check that the range is the one meant."},
	}},
	"positivity": {asks: "Do the species stay at or above zero?", verdicts: []verdict{
		{stored: "yes", name: "non-negative", means: "No species can fall below zero.", matters: "So no rate law drains what is not there."},
		{stored: "no", name: "can go negative", means: "Something still drains a species when none of it is left.", matters: "For an amount, that is usually a mistake in a rate law."},
	}},
	"conserved": {asks: "Do the quantities of --conserved stay constant?", verdicts: []verdict{
		{stored: "yes", name: "conserved", means: "Nothing in the model changes them.", matters: "The model keeps the balance that you expect."},
		{stored: "no", name: "not conserved", means: "A reaction, an equation or an event changes one of them.", matters: "Look at what changes it for a missing reactant or product."},
	}},
	"leaks": {asks: "How many pools would keep their total but for one or two reactions that look like slips?"},
	"persistence": {asks: "Can a species vanish, if all are present at the start?", verdicts: []verdict{
		{stored: "yes", name: "persistent", means: "Each species stays away from zero.", matters: "No part of the network runs dry."},
		{stored: "no", name: "not persistent", means: "Some species come ever closer to zero.", matters: "If that is not meant, look for a missing synthesis or back reaction."},
	}},
	"reproduction": {asks: "How many does one infected individual infect, where all others are susceptible?", verdicts: []verdict{
		{stored: "formula", means: "R0 is known in terms of parameters that have no values.", matters: "Give them values with --set to learn whether an outbreak starts."},
	}},
	"linear":       {asks: "How many independent weighted sums of variables stay constant?"},
	"semipositive": {asks: "How many smallest pools of species keep their total?"},
	"monomial":     {asks: "How many products of powers of variables stay constant?"},
	"loglinear":    {asks: "How many sums of variables and their logarithms stay constant?"},
	"polynomial":   {asks: "How many polynomials stay constant, beyond what the linear laws imply?"},
	"parametric":   {asks: "In how many special cases of parameter values does more stay constant?"},
	"approximate":  {asks: "How many quantities stay constant on the fast time scale only?"},
	"completeness": {asks: "With the totals fixed, does each positive steady state respond to every small push?", verdicts: []verdict{
		{stored: "complete", also: "nondegenerate", means: "Whatever the parameter values, each positive steady state is isolated, and moves smoothly with them.", matters: "So none appears or vanishes at a tipping point as parameters change."},
		{stored: "incomplete", also: "degenerate", means: "For some parameter values, a positive steady state neither resists nor amplifies some small push.", matters: "That is no mistake: it can mark the tipping point of a switch, or a continuum of steady states."},
		noPositiveState,
	}},
	"independence": {asks: "Does each conservation law say something of its own, at every positive steady state?", verdicts: []verdict{
		{stored: "independent", means: "Near each positive steady state, no law follows from the others.", matters: "So each can replace one equation."},
		{stored: "dependent", means: "At some positive steady state, one law adds nothing to the others, to first order.", matters: "There they cannot all replace equations."},
		noPositiveState,
	}},
	"core":  {asks: "What is the network's deficiency? At zero, its structure alone rules out a switch between positive states."},
	"basis": {asks: "How many polynomials has the Gröbner basis, a standard form of the steady-state equations?"},
	"binomiality": {asks: "Can each steady-state equation be written with two terms, for almost all parameter values?", verdicts: []verdict{
		{stored: "strict", name: "strictly binomial", means: "The steady-state equations can be rewritten so that each balances exactly two terms.", matters: "That often gives a formula for the positive steady states."},
		{stored: "binomial", means: "They can be rewritten with two terms at most, but one has a single term.", matters: "That term must be zero, so no steady state has every variable above zero."},
		{stored: "no", name: "not binomial", means: "However they are rewritten, some steady-state equation has three or more terms.", matters: "It is common and no mistake, and only closes one route to a formula for the steady states."},
	}},
	"invariants": {asks: "How many equations tie the measured species together at every positive steady state?", verdicts: []verdict{
		{stored: "no state", name: "nothing to measure", means: "For almost all parameter values, no steady state has every variable above zero.", matters: "So steady-state data with every species present cannot test the model."},
	}},
	"branches": {asks: "For which parameter values can each steady-state equation be written with two terms at most?", verdicts: []verdict{
		{stored: "always", name: "always binomial", means: "Two terms are enough, whatever the parameter values.", matters: "That often gives formulas for the steady states, case by case."},
		{stored: "generically", name: "binomial with exceptions", means: "Two terms are enough, unless the parameters meet certain equations exactly.", matters: "Check that the model's own values do not."},
		{stored: "specially", name: "binomial in special cases", means: "Two terms are enough only where the parameters meet certain equations exactly.", matters: "Fitted values will hardly ever meet them."},
		{stored: "never", name: "never binomial", means: "Some equation needs three or more terms, whatever the parameter values.", matters: "That is common and no mistake."},
	}},
	"multistationarity": {asks: "Can the same totals have two positive steady states, for some parameter values?", verdicts: []verdict{
		{stored: "yes", name: "multistationary", means: "For some parameter values and totals, there are two or more positive steady states.", matters: "If two such states are stable, that is a switch."},
		{stored: "no", name: "monostationary", means: "Whatever the parameter values and totals, there is one positive steady state at most.", matters: "So these equations cannot switch between positive states."},
	}},
	"hopf": {asks: "Can a positive steady state give way to an oscillation, for some parameter values?", verdicts: []verdict{
		{stored: "yes", name: "Hopf bifurcation", means: "For some parameter values, a small cycle branches off a steady state.", matters: "It is the usual way for a model to become a clock."},
		{stored: "no", name: "no Hopf bifurcation", means: "Whatever the parameter values, no small cycle branches off a positive steady state.", matters: "It closes the usual way to oscillate, but the model may oscillate all the same."},
	}},
	"identifiability": {asks: "Would perfect data on the measured outputs fix the parameters and initial values?", verdicts: []verdict{
		{stored: "globally", name: "globally identifiable", means: "Just one set of values fits exact data.", matters: "A fit can find the true values, if the data are good enough."},
		{stored: "locally", name: "locally identifiable", means: "Finitely many sets of values fit exact data.", matters: "A fit may end at the wrong set, unless bounds rule it out."},
		{stored: "no", name: "not identifiable", means: "Infinitely many sets of values fit exact data.", matters: "A fit will return arbitrary values for some unknowns, however good the data."},
	}},
}

var noPositiveState = verdict{
	stored: "vacuous", means: "Whatever the parameter values, no steady state has every variable above zero.",
	matters: "So there is nothing to test; steady states in which a species is used up may still exist.",
}

// openVerdicts can stand in the column of any stage.
var openVerdicts = []verdict{
	{stored: "unknown", means: "The stage ran, and found neither a proof nor a counterexample.", matters: "Either answer may be true; the model's page has a step to try."},
	{stored: "skipped", means: "The stage does not apply to the model as it stands, or the model is too large for it.", matters: "That says nothing about the answer; the model's page has a step to try."},
	{stored: "timeout", name: "out of time", means: "The stage did not finish within its budget.", matters: "A longer --timeout may give the answer."},
	{stored: "error", name: "failed", means: "The stage met a fault in moiety or in a solver.", matters: "That says nothing about the model, and the other results stand."},
}
