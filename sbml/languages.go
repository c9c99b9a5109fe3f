package sbml

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/sbml/internal/translate"
)

// ParseAntimony reads a model in Antimony, without submodels, as the SBML that it stands for.
func ParseAntimony(name, text string) (*ode.System, error) {
	return parseTranslated(name, text, translate.Antimony)
}

// ParseBioNetGen reads a network that BioNetGen has generated: a .net file. Its groups and functions become rules.
func ParseBioNetGen(name, text string) (*ode.System, error) {
	return parseTranslated(name, text, translate.BioNetGen)
}

func parseTranslated(name, text string, from func(name, text string) (translate.Result, error)) (*ode.System, error) {
	model, err := from(name, text)
	if err != nil {
		return nil, err
	}
	s, err := parse(&origin{source: source{name: name, text: model.SBML, lines: model.Lines}})
	if err != nil {
		return nil, err
	}
	s.Parameters = slices.DeleteFunc(s.Parameters, func(p ode.Parameter) bool { return p.Name == model.Compartment })
	for _, text := range model.Warnings {
		s.Notes = append(s.Notes, ode.Note{Kind: ode.Warning, Text: text})
	}
	return s, nil
}
