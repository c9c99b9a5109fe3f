package sbml

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// bindingNetwork returns a model of random reactions A + B -> C.
func bindingNetwork(species, reactions int) string {
	var out strings.Builder
	out.WriteString(`<sbml level="3" version="2"><model><listOfCompartments><compartment id="V" size="1"/></listOfCompartments><listOfSpecies>`)
	for i := range species {
		fmt.Fprintf(&out, `<species id="s%d" compartment="V" initialConcentration="1"/>`, i)
	}
	out.WriteString(`</listOfSpecies><listOfParameters><parameter id="k" value="1"/></listOfParameters><listOfReactions>`)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range reactions {
		fmt.Fprintf(&out, `<reaction id="r%d"><listOfReactants><speciesReference species="s%d" stoichiometry="1"/><speciesReference species="s%d" stoichiometry="1"/></listOfReactants>
			<listOfProducts><speciesReference species="s%d" stoichiometry="1"/></listOfProducts>
			<kineticLaw><math><apply><times/><ci>V</ci><ci>k</ci><ci>s%[2]d</ci><ci>s%[3]d</ci></apply></math></kineticLaw></reaction>`,
			i, random.IntN(species), random.IntN(species), random.IntN(species))
	}
	out.WriteString(`</listOfReactions></model></sbml>`)
	return out.String()
}

func BenchmarkParseNetwork(b *testing.B) {
	for _, scale := range []int{1, 10} {
		b.Run(fmt.Sprint(24_000*scale, " reactions"), func(b *testing.B) {
			text := bindingNetwork(1100*scale, 24_000*scale)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse("network.xml", text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
