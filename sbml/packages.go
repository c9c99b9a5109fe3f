package sbml

import (
	"regexp"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
)

var packageNamespace = regexp.MustCompile(`^http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version\d+$`)

// readPackages flattens submodels, and notes every other package that bears on the model's meaning.
func (m *importer) readPackages() {
	for _, a := range m.root.Attr {
		match := packageNamespace.FindStringSubmatch(a.Value)
		if a.Space != "xmlns" || match == nil {
			continue
		}
		switch name := match[1]; {
		case name == "comp":
			m.flatten()
		case name == "fbc":
			m.note(ode.Remark, "the flux bounds and objectives of the package fbc are not used")
		case name == "qual":
			m.note(ode.Omission, "the qualitative species and transitions of the package qual have no differential equations, and are left out")
		case strings.TrimSpace(m.root.SelectAttrValue(a.Key+":required", "")) == "true":
			m.note(ode.Omission, "the model requires the package %s, which is not read; the results are about its core alone", name)
		}
	}
}
