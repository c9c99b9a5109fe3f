package reports

import (
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// Flags change what a verdict is about. A presenter takes these words from
// here, and writes neither "the model" nor "all parameter values" itself.

// subject names the system that was analysed: "the model", unless flags made another of it.
func (m *model) subject() string {
	subject := "the model"
	if m.isMassAction() {
		subject = "the mass-action version of " + subject
	}
	if !ode.Truncation(m.Options.Approximate).IsZero() {
		subject = "the fast part of " + subject
	}
	return subject
}

func (m *model) isMassAction() bool { return m.Options.Kinetics != "" }

// isFixed reports whether --set fixed a parameter, and not only initial values.
func (m *model) isFixed() bool {
	return slices.ContainsFunc(strings.Split(strings.Join(m.Options.Set, ","), ","), func(assignment string) bool {
		name, _, _ := strings.Cut(assignment, "=")
		return strings.TrimSpace(name) != "" && !strings.ContainsAny(name, "()")
	})
}

// isSymbolic reports whether the equations have a parameter left to range over.
func (m *model) isSymbolic() bool { return m.symbolic }

// over says what a verdict ranges over. For the quantifier "all positive" it gives
//
//	for all positive parameter values
//	for all positive values of the parameters left free   after --set k=1
//	at the fixed parameter values                         after --set all
//	as the equations stand                                if there never was a parameter
//
// Other quantifiers are "all", "almost all", "some", "any" and the like.
func (m *model) over(quantifier string) string {
	switch {
	case m.isSymbolic():
		return "for " + quantifier + " " + m.parameterValues()
	case m.isFixed():
		return "at the fixed parameter values"
	}
	return "as the equations stand"
}

// proved says what a proof ranges over, and of what system if flags made another of the model.
func (m *model) proved(quantifier string) doc.Text {
	if m.subject() == "the model" {
		return doc.Textf("That is proved %s.", m.over(quantifier))
	}
	return doc.Textf("That is proved of %s, %s.", m.subject(), m.over(quantifier))
}

// overSome is over("some"), which a reader must not take for the model's own values.
func (m *model) overSome() string {
	if !m.isSymbolic() {
		return m.over("some")
	}
	return m.over("some") + ", which need not be the model's own"
}

// parameterValues is the noun of over, for a system that isSymbolic.
func (m *model) parameterValues() string {
	if m.isFixed() {
		return "values of the parameters left free"
	}
	return "parameter values"
}
