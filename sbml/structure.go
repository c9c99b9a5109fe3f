package sbml

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
)

// contents lists what elements of SBML's core may hold, in any level, beside
// what the outline drops. A mistyped element that was passed over would change
// the equations in silence.
var contents = wordLists(map[string]string{
	"model": `listOfFunctionDefinitions listOfCompartmentTypes listOfSpeciesTypes listOfCompartments listOfSpecies
		listOfParameters listOfInitialAssignments listOfRules listOfReactions listOfEvents`,
	"listOfSpecies": "species specie",
	"listOfRules": `assignmentRule rateRule algebraicRule
		parameterRule compartmentVolumeRule speciesConcentrationRule specieConcentrationRule`,
	"assignmentRule":   "math",
	"rateRule":         "math",
	"algebraicRule":    "math",
	"listOfReactions":  "reaction",
	"reaction":         "listOfReactants listOfProducts listOfModifiers kineticLaw",
	"listOfReactants":  "speciesReference specieReference",
	"listOfProducts":   "speciesReference specieReference",
	"speciesReference": "stoichiometryMath",
	"kineticLaw":       "math listOfParameters listOfLocalParameters",
	"listOfEvents":     "event",
	"event":            "trigger delay priority listOfEventAssignments",
})

// defaulted lists the attributes whose absence has a meaning, so that one mistyped would not be missed.
var defaulted = wordLists(map[string]string{
	"species":          "boundaryCondition constant hasOnlySubstanceUnits conversionFactor initialAmount initialConcentration",
	"speciesReference": "stoichiometry",
	"reaction":         "reversible fast",
})

func wordLists(texts map[string]string) map[string][]string {
	lists := make(map[string][]string, len(texts))
	for key, text := range texts {
		lists[key] = strings.Fields(text)
	}
	return lists
}

func (m *importer) checkStructure() { m.checkFile(m.document) }

func (m *importer) checkFile(file *document) {
	if file.whole { // its outline has passed
		return
	}
	m.checkContents(child(file.root, "model"), contents["model"])
	for definition := range listed(file.root, "listOfModelDefinitions") {
		m.checkContents(definition, contents["model"])
	}
}

func (m *importer) checkContents(e *etree.Element, allowed []string) {
	var seen uint // a bit for each of allowed
	for c := range children(e) {
		switch i := slices.Index(allowed, c.Tag); {
		case m.err != nil:
			return
		case i < 0 && (c.Space != m.root.Space || c.SelectAttr("xmlns") != nil): // it belongs to a package
		case i < 0:
			m.fail(c, "<%s> cannot stand in <%s>%s", clip(c.Tag), e.Tag, expr.DidYouMean(c.Tag, allowed))
		case seen&(1<<i) != 0 && !strings.HasPrefix(e.Tag, "listOf"):
			m.fail(c, "<%s> has a second <%s>", e.Tag, c.Tag)
		default:
			seen |= 1 << i
			m.checkAttributes(c)
			if inner := contents[c.Tag]; inner != nil {
				m.checkContents(c, inner)
			}
		}
	}
}

func (m *importer) checkAttributes(e *etree.Element) {
	keys := defaulted[e.Tag]
	if keys == nil {
		return
	}
	for _, a := range e.Attr {
		switch a.Key {
		case "id", "name", "metaid", "sboTerm", "species", "compartment", "substanceUnits",
			"stoichiometry", "initialAmount", "initialConcentration", "conversionFactor":
		case "boundaryCondition", "constant", "hasOnlySubstanceUnits", "reversible", "fast":
			if value := attribute(e, a.Key); value != "" && !isTrue(e, a.Key) && !isFalse(e, a.Key) {
				m.fail(e, "%s is %q, not true or false", a.Key, clip(value))
			}
		default:
			if hint := expr.DidYouMean(a.Key, keys); hint != "" && a.Space == "" {
				m.fail(e, "<%s> has no attribute %s%s", e.Tag, clip(a.Key), hint)
			}
		}
	}
}
