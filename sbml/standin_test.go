package sbml

import (
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
)

func TestAStandInLeavesOutNothingIfOnlyATriggerCallsIt(t *testing.T) {
	const (
		math     = `<math xmlns="http://www.w3.org/1998/Math/MathML">`
		call     = `<apply><ci>slope</ci><ci>x</ci></apply>`
		function = `<functionDefinition id="slope"><annotation><symbols xmlns="http://sbml.org/annotations/symbols" ` +
			`definition="http://en.wikipedia.org/wiki/Derivative"/></annotation>` +
			math + `<lambda><bvar><ci>a</ci></bvar><notanumber/></lambda></math></functionDefinition>`
	)
	for assigned, omits := range map[string]bool{"<cn>1</cn>": false, call: true} {
		s, err := Parse("model.xml", `<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>`+
			`<listOfFunctionDefinitions>`+function+`</listOfFunctionDefinitions>`+
			`<listOfParameters><parameter id="x" value="1" constant="false"/></listOfParameters>`+
			`<listOfRules><rateRule variable="x">`+math+`<ci>x</ci></math></rateRule></listOfRules>`+
			`<listOfEvents><event><trigger>`+math+`<apply><lt/>`+call+`<cn>0</cn></apply></math></trigger>`+
			`<listOfEventAssignments><eventAssignment variable="x">`+math+assigned+`</math></eventAssignment></listOfEventAssignments>`+
			`</event></listOfEvents></model></sbml>`)
		if err != nil {
			t.Fatal(err)
		}
		if got := slices.ContainsFunc(s.Notes, func(n ode.Note) bool { return n.Kind == ode.Omission }); got != omits || len(s.Notes) == 0 {
			t.Errorf("with %s assigned, the notes are %v", assigned, s.Notes)
		}
	}
}
