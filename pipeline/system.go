package pipeline

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A System is an ode.System as a report stores it, with formulas as text.
type System struct {
	Name        string      `json:"name,omitempty"`
	BioModelsID string      `json:"biomodels_id,omitempty"`
	Class       string      `json:"class"` // polynomial, rational or other
	Time        string      `json:"time"`
	Variables   []Variable  `json:"variables"`
	Parameters  []Parameter `json:"parameters"`
	// Definitions name subexpressions, each after those it uses.
	Definitions []expr.Definition `json:"definitions,omitempty"`
	Outputs     []Quantity        `json:"outputs,omitempty"`
	Reactions   []Reaction        `json:"reactions,omitempty"`
	// Cancelled are divisors that the model wrote in its rates, and that the formulas here no longer show.
	Cancelled []string   `json:"cancelled,omitempty"`
	Events    []Event    `json:"events,omitempty"`
	Notes     []ode.Note `json:"notes,omitempty"`
}

// A Variable is a stored ode.Variable.
type Variable struct {
	Name    string  `json:"name"`
	Label   string  `json:"label,omitempty"`
	RHS     string  `json:"rhs"`
	Initial *string `json:"initial"`
	Size    string  `json:"size,omitempty"`
	// Conversion is given where the reactions set the right-hand side, and scales what they make.
	Conversion string `json:"conversion,omitempty"`
}

// A Parameter is any other name that a formula uses.
type Parameter struct {
	Name  string  `json:"name"`
	Label string  `json:"label,omitempty"`
	Value *string `json:"value"`
	Input bool    `json:"input,omitempty"` // not a constant, but an unknown function of time
}

// A Quantity is a stored ode.Quantity.
type Quantity struct {
	Name string `json:"name"`
	Expr string `json:"expr"`
}

// A Reaction is a stored ode.Reaction.
type Reaction struct {
	Name       string        `json:"name"`
	Label      string        `json:"label,omitempty"`
	Reactants  []Participant `json:"reactants,omitempty"`
	Products   []Participant `json:"products,omitempty"`
	Modifiers  []string      `json:"modifiers,omitempty"`
	Reversible bool          `json:"reversible,omitempty"`
	Rate       string        `json:"rate,omitempty"`
}

// A Participant is a stored ode.Participant.
type Participant struct {
	Species       string `json:"species"`
	Stoichiometry string `json:"stoichiometry"`
}

// An Event is a stored ode.Event.
type Event struct {
	Name        string     `json:"name"`
	Trigger     string     `json:"trigger,omitempty"`
	Assignments []Quantity `json:"assignments,omitempty"`
}

// A formulaWriter gathers formulas with the places for their texts, so that all
// are written together and share their definitions.
type formulaWriter struct {
	roots  []*expr.Expr
	places []*string
}

func (w *formulaWriter) into(place *string, e *expr.Expr) {
	w.roots, w.places = append(w.roots, e), append(w.places, place)
}

func (w *formulaWriter) optional(e *expr.Expr) *string {
	if e == nil {
		return nil
	}
	place := new(string)
	w.into(place, e)
	return place
}

func (w *formulaWriter) quantities(from []ode.Quantity) []Quantity {
	stored := make([]Quantity, len(from))
	for i, q := range from {
		stored[i].Name = q.Name
		w.into(&stored[i].Expr, q.Expr)
	}
	return stored
}

func (w *formulaWriter) participants(from []ode.Participant) []Participant {
	stored := make([]Participant, len(from))
	for i, p := range from {
		stored[i].Species = p.Species
		w.into(&stored[i].Stoichiometry, p.Stoichiometry)
	}
	return stored
}

func describe(s *ode.System) *System {
	var w formulaWriter
	class, _ := s.Class()
	stored := &System{
		Name: s.Name, BioModelsID: s.BioModelsID, Class: class.String(), Time: s.Time, Notes: s.Notes,
		Variables: make([]Variable, len(s.Variables)), Parameters: make([]Parameter, len(s.Parameters)),
		Reactions: make([]Reaction, len(s.Reactions)), Events: make([]Event, len(s.Events)), Outputs: w.quantities(s.Outputs),
	}
	for i, v := range s.Variables {
		stored.Variables[i] = Variable{Name: v.Name, Label: v.Label, Initial: w.optional(v.Initial)}
		w.into(&stored.Variables[i].RHS, v.RHS)
		w.into(&stored.Variables[i].Size, v.Size)
		if len(s.Reactions) > 0 {
			w.into(&stored.Variables[i].Conversion, v.Conversion)
		}
	}
	for i, p := range s.Parameters {
		stored.Parameters[i] = Parameter{Name: p.Name, Label: p.Label, Value: w.optional(p.Value)}
	}
	for _, name := range s.Inputs {
		stored.Parameters = append(stored.Parameters, Parameter{Name: name, Input: true})
	}
	for i, r := range s.Reactions {
		stored.Reactions[i] = Reaction{
			Name: r.Name, Label: r.Label, Modifiers: r.Modifiers, Reversible: r.Reversible,
			Reactants: w.participants(r.Reactants), Products: w.participants(r.Products),
		}
		w.into(&stored.Reactions[i].Rate, r.Rate)
	}
	for i, e := range s.Events {
		stored.Events[i] = Event{Name: e.Name, Assignments: w.quantities(e.Assignments)}
		w.into(&stored.Events[i].Trigger, e.Trigger)
	}
	stored.Cancelled = make([]string, len(s.Cancelled))
	for i, divisor := range s.Cancelled {
		w.into(&stored.Cancelled[i], divisor)
	}
	newName := s.Namer()
	var texts []string
	texts, stored.Definitions = expr.Abbreviate(w.roots, func() string { return newName("term") })
	for i, text := range texts {
		*w.places[i] = text
	}
	return stored
}
