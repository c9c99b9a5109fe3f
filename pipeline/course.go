package pipeline

import (
	"strconv"

	"github.com/moiety-crn/moiety/engine/dynamics"
)

// A Course says where the model goes from its initial state. It is numerical, and proves nothing.
type Course struct {
	// Fate is reaches (a listed state), rests (at another point), oscillates,
	// damped, grows, leaves (the range in which the model has meaning) or undecided.
	Fate string `json:"fate"`
	// State is the place in the list, from 0, of the state that it reaches.
	State *int               `json:"state,omitempty"`
	Point map[string]float64 `json:"point,omitempty"` // where it rests
	// Time is from when it stays within 1% of its end, when it leaves, or else how far it was followed.
	Time      float64  `json:"time"`
	Period    float64  `json:"period,omitempty"`    // absent for an irregular oscillation
	Variables []string `json:"variables,omitempty"` // that grow, or turn negative

	Times   []float64    `json:"times,omitempty"`
	Series  []TimeSeries `json:"series,omitempty"`
	LogTime bool         `json:"log_time,omitempty"` // the series are best seen against the logarithm of the time
}

// A TimeSeries has a variable's value at each time of a Course.
type TimeSeries struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
}

// storeCourse keeps only the digits that mean something.
func storeCourse(c *dynamics.Course) *Course {
	stored := &Course{
		Fate: string(c.Fate), Time: significant(c.Time, 3), Period: significant(c.Period, 4),
		Variables: c.Variables, LogTime: c.LogTime,
	}
	if c.Fate == dynamics.Reaches {
		stored.State = new(c.State)
	}
	if c.Point != nil {
		stored.Point = map[string]float64{}
	}
	for name, value := range c.Point {
		stored.Point[name] = significant(value, 5)
	}
	for _, t := range c.Times {
		stored.Times = append(stored.Times, significant(t, 6))
	}
	for _, series := range c.Series {
		values := make([]float64, len(series.Values))
		for k, value := range series.Values {
			values[k] = significant(value, 4)
		}
		stored.Series = append(stored.Series, TimeSeries{Name: series.Name, Values: values})
	}
	return stored
}

func significant(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return rounded
}
