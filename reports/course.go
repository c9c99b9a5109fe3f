package reports

import (
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
	"github.com/moiety-crn/moiety/reports/internal/draw"
)

// courseSentence says where the model goes. reached is what the report calls
// the state that it reaches, such as "state 2" or "the steady state".
func (m *model) courseSentence(c *pipeline.Course, reached string) doc.Text {
	time := figure(c.Time)
	var fate string
	switch dynamics.Fate(c.Fate) {
	case dynamics.Reaches, dynamics.Rests:
		if fate = fmt.Sprintf("reaches %s, and is within 1%% of it from about time %s", reached, time); c.Time == 0 {
			fate = "starts within 1% of " + reached + ", and stays there"
		}
	case dynamics.Oscillates:
		if fate = "oscillates, with a period of about " + figure(c.Period); c.Period == 0 {
			fate = "oscillates irregularly: no period was found by time " + time
		}
	case dynamics.Damped:
		fate = fmt.Sprintf("oscillates with a period of about %s, in swings that were still shrinking at time %s", figure(c.Period), time)
	case dynamics.Grows:
		fate = fmt.Sprintf("does not settle: there was no end to the growth of %s by time %s", m.fewNames(c.Variables), time)
	case dynamics.Leaves:
		if fate = fmt.Sprintf("takes %s below zero at about time %s", m.fewNames(c.Variables), time); len(c.Variables) == 0 {
			fate = "cannot be followed beyond time " + time + ", where a rate is undefined"
		}
	default:
		fate = "was followed until time " + time + ", and its fate was not yet clear"
	}
	simulation := "In a numerical simulation from its initial state"
	if len(m.System.Events) > 0 {
		simulation += ", without its events"
	}
	return doc.Plain(simulation + ", the model " + fate + ".")
}

// fewNames lists variables in a sentence that is plain text.
func (m *model) fewNames(symbols []string) string { return m.someNames(symbols).String() }

// coursePlot returns the figure of a time course, or no block if nothing moves.
func (m *model) coursePlot(c *pipeline.Course) []doc.Block {
	p := draw.Plot{X: draw.Axis{Label: "time", Log: c.LogTime}}
	var peaks []float64
	negative := false
	for i, series := range c.Series {
		if len(series.Values) > 0 {
			p.Lines = append(p.Lines, draw.Line{Label: m.name(series.Name), X: c.Times, Y: series.Values, Colour: i})
			peaks, negative = append(peaks, slices.Max(series.Values)), negative || slices.Min(series.Values) < -1e-6*slices.Max(series.Values)
		}
	}
	if len(peaks) == 0 {
		return nil
	}
	p.Y.Log = !negative && slices.Max(peaks) > 50*slices.Min(peaks)
	return p.Figure("Numerical time course of the variables that change most")
}
