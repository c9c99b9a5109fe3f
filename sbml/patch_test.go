package sbml

import (
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
)

const annotation = `<annotation><x:y xmlns:x="urn:x">kept  <x:z/> as it is</x:y></annotation>`

// annotatedModel is Level 2 Version 1, which has no initial assignments.
var annotatedModel = strings.Replace(model(
	list("UnitDefinitions", "<unitDefinition id='mM'>"+list("Units", "<unit kind='mole' scale='-3' offset='0'/>")+"</unitDefinition>"),
	list("Compartments", "<compartment id='cyt' size='2'></compartment><compartment id='mem' size='5' spatialDimensions='2'/>"),
	list("Species", "<species id='A' compartment='cyt' initialConcentration='3' hasOnlySubstanceUnits='true' substanceUnits='mM'>"+annotation+"</species>",
		"<species id='B' compartment='mem' initialAmount='1'/><species id='X' compartment='cyt' initialConcentration='4' boundaryCondition='true'/>"),
	list("Parameters", "<parameter id='n' value='2'/><parameter id='both' constant='false'/><parameter id='dose' value='1' constant='false'/>"),
	list("Rules", rule("both", "{(plus A B)}")),
	list("Reactions", "<reaction id='R' name='binding'>", list("Reactants", "<speciesReference species='A'/>"), list("Products", "<speciesReference species='B'/>"),
		"<kineticLaw>{(times k X dose both (power A n))}", list("Parameters", "<parameter id='k' value='7' units='mM'/>"), "</kineticLaw></reaction>"),
	list("Events", "<event id='E' name='second dose'><trigger>{(gt @time 1)}</trigger>", list("EventAssignments", "<eventAssignment variable='dose'>{A}</eventAssignment>"), "</event>"),
), "level='3' version='2'", "level='2' version='1'", 1)

const levelOne = `<sbml level="1" version="1"><model name="m"><notes>plain words</notes><listOfCompartments><compartment name="c" volume="2"/></listOfCompartments>
<listOfSpecies><specie name="A" compartment="c" initialAmount="3" units="mole"/><specie name="B" compartment="c" initialAmount="0"/></listOfSpecies>
<listOfParameters><parameter name="v"/></listOfParameters><listOfRules><parameterRule name="v" formula="log(A)"/></listOfRules>
<listOfReactions><reaction name="R"><notes><html xmlns="http://www.w3.org/1999/xhtml"><head/><body/></html></notes><listOfReactants><specieReference specie="A" stoichiometry="1" denominator="2"/></listOfReactants>
<listOfProducts><specieReference specie="B"/></listOfProducts>
<kineticLaw formula="k*v"><listOfParameters><parameter name="k" value="1"/></listOfParameters></kineticLaw></reaction></listOfReactions></model></sbml>`

func changesOf(t *testing.T) map[string]func(*ode.System) (*ode.System, error) {
	eliminate := func(s *ode.System) (*ode.System, error) {
		return reduce.Eliminate(t.Context(), s.FixExponents(), reduce.Options{})
	}
	return map[string]func(*ode.System) (*ode.System, error){
		"none":        func(s *ode.System) (*ode.System, error) { return s, nil },
		"reduce":      eliminate,
		"set":         func(s *ode.System) (*ode.System, error) { return s.Set([]string{"R_k=1/3"}) },
		"set all":     func(s *ode.System) (*ode.System, error) { return s.Set([]string{"all"}) },
		"mass action": (*ode.System).MassAction,
		"equations alone": func(s *ode.System) (*ode.System, error) {
			c := s.Substitute(nil)
			c.Reactions = nil
			for i, v := range c.Variables {
				c.Variables[i].Conversion, c.Variables[i].RHS = nil, expr.Mul(expr.Int(2), v.RHS)
			}
			return c, nil
		},
	}
}

func TestWrittenSBMLKeepsWhatNeedNotChange(t *testing.T) {
	all := map[string]*ode.System{}
	for name, c := range map[string]struct {
		text string
		kept []string
	}{
		"annotated": {annotatedModel, []string{
			annotation, `id="mem" size="5" spatialDimensions="2"`, `id="X" compartment="cyt" initialConcentration="4"`, `initialConcentration="3"`,
			`<unitDefinition id="mM">`, `name="second dose"`, `<parameter id="n" value="2"`,
		}},
		"as CellDesigner writes": {strings.NewReplacer("</x:y>", "</x:y><x:y xmlns:x='urn:x'/>", " offset='0'", "", " spatialDimensions='2'", "").Replace(annotatedModel),
			[]string{`level="2" version="1"`, "</x:y><x:y xmlns:x='urn:x'/>"}},
		"level 1": {levelOne, []string{`id="A" compartment="c" initialAmount="3" substanceUnits="mole"`, `<ci>A</ci>`}},
	} {
		for change, apply := range changesOf(t) {
			s, err := Parse("m.xml", c.text)
			if err == nil {
				s, err = apply(s)
			}
			if err != nil {
				t.Fatal(name, change, err)
			}
			text := written(t, s)
			if i := slices.IndexFunc(c.kept, func(part string) bool { return !strings.Contains(text, part) }); i >= 0 {
				t.Errorf("%s, %s: %s is lost from\n%s", name, change, c.kept[i], text)
			}
			again, err := Parse("again.xml", text)
			if err != nil {
				t.Fatal(name, change, err)
			}
			// Parameters that are no longer used stay in the file.
			again.Parameters = slices.DeleteFunc(again.Parameters, func(p ode.Parameter) bool {
				return change == "mass action" && !slices.Contains(s.ParameterNames(), p.Name)
			})
			if d := difference(t, s.FixExponents(), again.FixExponents()); d != "" {
				t.Errorf("%s, %s: %s", name, change, d)
			}
			all[name+" "+change] = s
		}
	}
	if text := written(t, all["annotated reduce"]); !strings.Contains(text, "<ci>n</ci>") || !strings.Contains(text, `<parameter id="k" value="7" units="mM"/>`) {
		t.Errorf("reducing changes a kinetic law:\n%s", text)
	}
	t.Run("valid", func(t *testing.T) { validate(t, all) })
}

func TestReducingKeepsSharedFormulasShared(t *testing.T) {
	s, _ := Parse("m.xml", doublingRules(18))
	doubled := s.Substitute(nil)
	doubled.Variables[0].RHS = expr.Mul(expr.Int(2), s.Variables[0].RHS)
	if before, after := len(written(t, s)), len(written(t, doubled)); after > 2*before {
		t.Errorf("%d bytes became %d", before, after)
	}
	checkRoundTrips(t, "doubled", doubled)
}

func TestWhatCannotBePatchedIsWrittenAnewAndSaysSo(t *testing.T) {
	s, _ := Parse("m.xml", annotatedModel)
	s.Events = append(s.Events, ode.Event{Name: "F", Trigger: s.Events[0].Trigger})
	if !strings.Contains(written(t, s), "written anew, without its units and annotations, since it has new events") {
		t.Error(written(t, s))
	}
	checkRoundTrips(t, "new event", s)
}
