package reports

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Equilibria, "Steady states", "Steady states", presentEquilibria)
	p := presenters[pipeline.Equilibria]
	p.further = []column{{heading: "Stable", key: "stable"}, {heading: "No others", key: "exhaustive"}, {heading: "Fate", key: "fate"}}
	p.quietSkip = lacksAllValues
	presenters[pipeline.Equilibria] = p
}

// lacksAllValues gives the one line for a model that was written without numbers.
func lacksAllValues(m *model) string {
	valued := slices.ContainsFunc(m.System.Parameters, func(p pipeline.Parameter) bool { return p.Value != nil })
	if valued || m.isFixed() || !m.isSymbolic() {
		return ""
	}
	return "Steady states are not listed: the parameters have no values"
}

func presentEquilibria(m *model, r *pipeline.EquilibriaResult) finding {
	f := finding{Headline: behaviourOf(r) + statesFound(r), Cell: strconv.Itoa(len(r.States)), Further: []string{strconv.Itoa(r.Stable()), "unproved", ""}}
	switch {
	case r.Exhaustive:
		f.Further[1] = "proved"
	case len(r.States)+len(r.Doubtful)+len(r.Families) == 0:
		f.Tone = doc.Unknown
	}
	if len(r.Families) > 0 {
		f.Cell = "continuum"
	}
	if len(m.System.Variables) == 0 {
		f.Headline, f.Step = "nothing changes: the model has no variables", doc.Plain(noVariablesStep)
		return f
	}
	meaning := []doc.Text{doc.Plain(m.equilibriaScope(r))}
	if len(r.SetAside) == len(m.System.Variables) {
		f.Headline = behaviourOf(r) + "there is no feedback, and so no state for the model to return to"
	}
	if r.Stable() > 1 {
		meaning = append(meaning, doc.Plain("It is a switch: where it comes to rest depends on where it starts."))
	}
	if r.Course != nil {
		f.Further[2] = r.Course.Fate
		meaning = append(meaning, m.courseSentence(r.Course, reachedState(r)), seemingRest(r))
	}
	if !r.Exhaustive {
		lack := "The list may not be full"
		if f.Tone == doc.Unknown {
			lack = "There may be one all the same"
		}
		meaning, f.Step = append(meaning, doc.Textf("%s: %s.", lack, plainObstacle(r.Why))), m.equilibriaStep(r)
	}
	f.Step = doc.Join(" ", f.Step, stabilityStep(r.States))
	f.Headline += provisosOf(r)
	f.Meaning, f.Caveats = doc.Join(" ", meaning...), m.equilibriaCaveats(r)
	f.Blocks = m.equilibriaBlocks(r)
	f.PagesOnly = len(r.States)+len(r.Doubtful)+len(r.Families) == 0
	return f
}

// provisosOf ends the headline with what could take the model to a state that is not listed.
func provisosOf(r *pipeline.EquilibriaResult) string {
	var provisos []string
	if len(r.Shifted) > 0 {
		provisos = append(provisos, "for the starting totals, which may change")
	}
	if len(r.Events) > 0 {
		provisos = append(provisos, "events left out")
	}
	if provisos == nil {
		return ""
	}
	return " (" + strings.Join(provisos, "; ") + ")"
}

var plainObstacle = strings.NewReplacer(
	"next to zero, a pole or infinity could not be excluded", "with tiny or huge values, or next to a division by zero, could not be ruled out",
	"the equations are degenerate or switch", "the equations are flat or have a kink",
).Replace

func stabilityStep(states []pipeline.SteadyState) doc.Text {
	at := slices.IndexFunc(states, func(s pipeline.SteadyState) bool { return s.Doubt != "" })
	switch {
	case at < 0:
		return nil
	case strings.Contains(states[at].Doubt, "delays"):
		return doc.Plain("Stability depends on the delays: look at it in a simulator for delay equations.")
	}
	return doc.Textf("To see whether state %d is stable, start a simulation near it.", at+1)
}

func (m *model) equilibriaStep(r *pipeline.EquilibriaResult) doc.Text {
	switch {
	case r.MoreTimeMayHelp:
		return m.longerTimeout()
	case strings.Contains(r.Why, "nowhere defined"):
		return withFlags("Look for a parameter or a size that is 0 in that rate, and give it another value with --set.")
	}
	return withFlags("No flag closes this gap. To see where another start leads, give it as in --set '" + m.System.Variables[0].Name + "(0)=1'.")
}

// behaviourOf starts the headline with what the model does, if that is more than coming to rest.
func behaviourOf(r *pipeline.EquilibriaResult) string {
	switch {
	case r.Stable() == 2:
		return "Bistable: "
	case r.Stable() > 2:
		return "Multistable: "
	case r.Course == nil:
	case r.Course.Fate == string(dynamics.Oscillates):
		return "Oscillates in simulation: "
	case r.Course.Fate == string(dynamics.Grows):
		return "Grows in simulation: "
	case r.Course.Fate == string(dynamics.Leaves):
		return "Breaks down in simulation: "
	}
	return ""
}

func statesFound(r *pipeline.EquilibriaResult) string {
	n := len(r.States) + len(r.Doubtful)
	var headline string
	switch {
	case len(r.Families) > 0:
		if headline = "a continuum of steady states"; len(r.Families) > 1 {
			headline = "continua of steady states"
		}
		if len(r.States) > 0 {
			headline += ", and " + count(len(r.States), "isolated one") + " (" + stabilities(r.States) + ")"
		}
		return headline
	case n == 0 && r.Exhaustive:
		return "there is no steady state"
	case n == 0:
		return "no steady state was found"
	default:
		headline = count(n, "steady state") + ", " + stabilities(slices.Concat(r.States, r.Doubtful))
	}
	switch {
	case !r.Exhaustive:
		headline = "at least " + headline
	case n == 1:
		headline += ", and there is no other"
	default:
		headline += ", and there are no others"
	}
	return headline
}

// stabilities returns "stable" for one state, and "2 stable" or the like for more.
func stabilities(states []pipeline.SteadyState) string {
	counts := map[dynamics.Stability]int{}
	for _, s := range states {
		counts[dynamics.Stability(s.Stability)]++
	}
	stable, unknown := counts[dynamics.Stable], counts[dynamics.Unknown]
	switch {
	case unknown == len(states):
		return "of unknown stability"
	case len(states) == 1:
		return states[0].Stability
	case unknown > 0 && stable == 0:
		return fmt.Sprintf("%d unstable and %d of unknown stability", len(states)-unknown, unknown)
	case unknown > 0:
		return fmt.Sprintf("%d stable and %d of unknown stability", stable, unknown)
	case stable == 0:
		return "none stable"
	}
	return fmt.Sprint(stable, " stable")
}

func (m *model) equilibriaScope(r *pipeline.EquilibriaResult) string {
	lead := "This is about "
	if r.Exhaustive {
		lead = "The list of steady states is proved, for "
	}
	values := "its own values"
	if len(m.Options.Set) > 0 {
		values = "its values with those of --set"
	}
	return lead + m.subject() + " at " + values + ", with any conserved totals as they start."
}

func reachedState(r *pipeline.EquilibriaResult) string {
	switch n := len(r.States) + len(r.Doubtful); {
	case r.Course.State == nil && len(r.Families) > 0:
		return "a resting point that may lie on a continuum"
	case r.Course.State == nil && isAllSetAside(r):
		return "a resting point"
	case r.Course.State == nil:
		return "a resting point that is not listed"
	case n == 1 && len(r.Families) == 0:
		return "this state"
	}
	return fmt.Sprint("state ", *r.Course.State+1)
}

// isAllSetAside reports whether the one state has no variable that could move.
func isAllSetAside(r *pipeline.EquilibriaResult) bool {
	return len(r.States) == 1 && len(r.States[0].Values) == len(r.Held)
}

// seemingRest explains a simulation that stops where it is proved that nothing is steady.
func seemingRest(r *pipeline.EquilibriaResult) doc.Text {
	if r.Course.Fate != string(dynamics.Rests) || !r.Exhaustive || len(r.Families)+len(r.Shifted) > 0 || isAllSetAside(r) {
		return nil
	}
	return doc.Plain("The model may be creeping on too slowly to see, or nearing a point at which a rate has no value.")
}

// equilibriaCaveats say how the model was read, where that could change the verdict.
func (m *model) equilibriaCaveats(r *pipeline.EquilibriaResult) (caveats []doc.Text) {
	growing := slices.DeleteFunc(slices.Clone(r.SetAside), func(name string) bool {
		return len(r.States) > 0 && !slices.ContainsFunc(r.States, func(s pipeline.SteadyState) bool {
			rate, known := s.Growth[name]
			return !known || rate != 0
		})
	})
	caveats = append(caveats, m.setAside(growing))
	if r.Settled {
		caveats = append(caveats, doc.Plain(settledInTime))
	}
	return append(caveats, m.shiftedTotals(r.Shifted), eventsLeftOut(r.Events))
}
