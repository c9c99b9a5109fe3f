package sbml

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func checkAnyText(t *testing.T, text string) { checkReader(t, Parse, text) }

// checkReader holds that a text is refused by name, or gives a system that declares its symbols and can be written.
func checkReader(t *testing.T, parse func(name, text string) (*ode.System, error), text string) {
	s, err := parse("m.xml", text)
	if err != nil {
		if !strings.HasPrefix(err.Error(), "m.xml:") {
			t.Fatalf("the error names no file: %v", err)
		}
		return
	}
	declared := map[string]bool{s.Time: true}
	for _, name := range append(s.VariableNames(), s.ParameterNames()...) {
		if declared[name] {
			t.Fatalf("%s is declared twice", name)
		}
		declared[name] = true
	}
	for _, name := range expr.Symbols(s.RHS()...) {
		if !declared[name] {
			t.Fatalf("%s is not declared", name)
		}
	}
	written(t, s)
}

func FuzzSBML(f *testing.F) {
	for _, c := range meanings {
		f.Add(c.text)
	}
	f.Add("<?xml version='1.0'?><!DOCTYPE s [<!ENTITY a 'b'>]>" + model("<notes><![CDATA[</notes>]]></notes><!-- c -->"))
	f.Fuzz(checkAnyText)
}

func FuzzMathML(f *testing.F) {
	f.Add(mathOf("(plus (times 0.5 x) (power speed -2) (@delay x 1) (@rateOf speed) (log x) @time @avogadro)"))
	f.Add(`<piecewise><piece><cn type="rational">1<sep/>2</cn><true/></piece><otherwise><cn type="e-notation">1<sep/>2</cn></otherwise></piecewise>`)
	f.Add(`<apply><root/><degree><cn base="2">11</cn></degree><semantics><infinity/></semantics></apply>`)
	before, after, _ := strings.Cut(xRate("{{#}}"), "#")
	f.Fuzz(func(t *testing.T, math string) { checkAnyText(t, before+math+after) })
}

func FuzzLevelOneFormula(f *testing.F) {
	f.Add("-x^2^-x*(1e-3 + pow(x, 2))/sqr(log(x)) - uui(x, 1, pi)")
	f.Add("(−x·2)^x ** 2^3")
	f.Fuzz(func(t *testing.T, formula string) {
		var escaped strings.Builder
		if err := xml.EscapeText(&escaped, []byte(formula)); err != nil {
			t.Fatal(err)
		}
		checkAnyText(t, `<sbml level="1"><model><listOfParameters><parameter name="x"/></listOfParameters>
			<listOfRules><parameterRule name="x" type="rate" formula="`+escaped.String()+`"/></listOfRules></model></sbml>`)
	})
}
