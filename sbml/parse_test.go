package sbml

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

var braced = regexp.MustCompile(`\{[^}]*\}`)

// mathOf turns prefix text, such as (times k (minus A 1)), into MathML.
func mathOf(prefix string) string {
	var out strings.Builder
	tokens := strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(prefix))
	for i, token := range tokens {
		_, _, known := expr.Arity(token)
		switch isOperator := i > 0 && tokens[i-1] == "("; {
		case token == "(":
			out.WriteString("<apply>")
		case token == ")":
			out.WriteString("</apply>")
		case token[0] == '@':
			fmt.Fprintf(&out, `<csymbol definitionURL="http://www.sbml.org/sbml/symbols/%s">s</csymbol>`, token[1:])
		case isOperator && (known || strings.Contains("plus minus times divide", token) && len(token) > 3):
			fmt.Fprintf(&out, "<%s/>", token)
		case expr.IsName(token):
			fmt.Fprintf(&out, "<ci> %s </ci>", token)
		default:
			fmt.Fprintf(&out, "<cn>%s</cn>", token)
		}
	}
	return out.String()
}

// model returns a Level 3 document. Within it {text} is a formula for mathOf, and {{...}} is MathML as it stands.
func model(parts ...string) string {
	body := strings.NewReplacer("{{", "<math>", "}}", "</math>").Replace(strings.Join(parts, "\n"))
	body = braced.ReplaceAllStringFunc(body, func(text string) string { return "<math>" + mathOf(text[1:len(text)-1]) + "</math>" })
	return "<sbml level='3' version='2'><model>\n" + body + "\n</model></sbml>"
}

func list(name string, members ...string) string {
	return "<listOf" + name + ">" + strings.Join(members, "") + "</listOf" + name + ">"
}

func parameters(ids string) string {
	var members []string
	for id := range strings.FieldsSeq(ids) {
		members = append(members, "<parameter id='"+id+"' constant='false'/>")
	}
	return list("Parameters", members...)
}

func rateRule(id, math string) string {
	return "<rateRule variable='" + id + "'>" + math + "</rateRule>"
}

func rule(id, math string) string {
	return "<assignmentRule variable='" + id + "'>" + math + "</assignmentRule>"
}

func lambda(id, body string) string {
	return "<functionDefinition id='" + id + "'><math><lambda><bvar><ci>a</ci></bvar>" + mathOf(body) + "</lambda></math></functionDefinition>"
}

// aToB is the reaction R, with more attributes and a kinetic law.
func aToB(attributes, law string) string {
	return list("Reactions", "<reaction id='R' reversible='false' "+attributes+">",
		list("Reactants", "<speciesReference species='A' stoichiometry='1'/>"),
		list("Products", "<speciesReference id='n' species='B' stoichiometry='0.1'/>"), law, "</reaction>")
}

func cell(a, b string) string {
	return list("Compartments", "<compartment id='V' size='2' constant='false'/>") +
		list("Species", "<species id='A' compartment='V' "+a+"/>", "<species id='B' compartment='V' "+b+"/>")
}

const firstOrder = "<kineticLaw>{(times V k A)}</kineticLaw>"

func summary(s *ode.System) string {
	var parts []string
	for _, v := range s.Variables {
		parts = append(parts, fmt.Sprintf("%s' = %s", v.Name, v.RHS))
		if v.Initial != nil {
			parts = append(parts, fmt.Sprintf("%s(0) = %s", v.Name, v.Initial))
		}
	}
	for _, e := range s.Events {
		parts = append(parts, fmt.Sprint(e.Name, e.Assignments))
	}
	for _, note := range s.Notes {
		parts = append(parts, string(note.Kind))
	}
	return strings.Join(parts, "; ")
}

var meanings = []struct{ name, text, want string }{
	{"amounts and concentrations", model(cell("initialAmount='3'", "initialConcentration='5' hasOnlySubstanceUnits='true'"), parameters("k"), aToB("", firstOrder)),
		"A' = -k*A; A(0) = 3/V; B' = V*k*A/10; B(0) = 5*V"},
	{"boundary species and conversion factor", model(cell("boundaryCondition='true'", "conversionFactor='c'"), parameters("k c"), aToB("", firstOrder)),
		"B' = k*A*c/10"},
	{"local parameters", model(cell("", ""), parameters("k R_k"), aToB("", "<kineticLaw>{(times V k B)}"+list("LocalParameters", "<localParameter id='k'/><localParameter id='B'/>")+"</kineticLaw>")),
		"A' = -R_k_2*R_B; B' = R_k_2*R_B/10"},
	{"stoichiometry by a rule", model(cell("", ""), parameters("k m"), list("Rules", rule("n", "{(times 2 m)}")), aToB("", firstOrder)),
		"A' = -k*A; B' = 2*m*k*A"},
	{"growing compartment", model(cell("", "boundaryCondition='true'"), parameters("k g"), list("Rules", rateRule("V", "{(times g V)}")), aToB("", firstOrder)),
		"A' = -k*A - g*A; B' = -g*B; V' = g*V; V(0) = 2"},
	{"compartment as large as its content's concentration", model(cell("", "hasOnlySubstanceUnits='true'"), parameters("k"), list("Rules", rule("V", "{A}")), aToB("", "<kineticLaw>{k}</kineticLaw>")),
		"A' = -k/A + k/(A + A); B' = k/10"},
	{"functions, reaction ids, rateOf and time", model(list("FunctionDefinitions", lambda("f", "(power a 2)")), cell("", ""), parameters("k x t"),
		list("Rules", rateRule("x", "{(plus (f R) (@rateOf A) (@rateOf k) (times t @time))}")), aToB("", firstOrder)),
		"A' = -k*A; B' = k*A/10; x' = V^2*k^2*A^2 - k*A + t*time"},
	{"numbers", model(parameters("x"), list("Rules", rateRule("x", `{{<apply><plus/><cn type="e-notation">1.5<sep/>-1</cn><cn type="rational">1<sep/>3</cn><cn base="16">A</cn><true/></apply>}}`))),
		"x' = 689/60"},
	{"qualifiers and pieces", model(parameters("x"), list("Rules", rateRule("x", `{{<piecewise><piece><apply><root/><degree><cn>3</cn></degree><ci>x</ci></apply><apply><lt/><ci>x</ci><pi/></apply></piece>
		<otherwise><semantics><apply><log/><ci>x</ci></apply><annotation>ten</annotation></semantics></otherwise></piecewise>}}`))),
		"x' = piecewise(x^(1/3), lt(x, pi()), ln(x)/ln(10))"},
	{"initial assignment", model(parameters("x k"), list("InitialAssignments", "<initialAssignment symbol='x'>{(plus k @time)}</initialAssignment>"), list("Rules", rateRule("x", "{1}"))),
		"x' = 1; x(0) = k"},
	{"no kinetic law", model(cell("", ""), aToB("", "")), "A' = -rate_R(t)/V; B' = rate_R(t)/(10*V); omission"},
	{"fast reaction", model(cell("", ""), parameters("k"), aToB("fast='true'", firstOrder)), "A' = -flux_R(t)/V; B' = flux_R(t)/(10*V); omission"},
	{"delay", model(parameters("x"), list("Rules", rateRule("x", "{(@delay x 2)}"))), "x' = delay(x, 2); omission"},
	{"linear algebraic rule", model(parameters("x y z"), list("Rules", rateRule("x", "{z}"), rule("z", "{(times 2 y)}"), "<algebraicRule>{(plus x z -1)}</algebraicRule>")),
		"x' = -(x - 1); remark"},
	{"other algebraic rule", model(cell("", "boundaryCondition='true' constant='true'"), parameters("x"), list("Rules", rateRule("x", "{A}"), "<algebraicRule>{(minus (times A A) x)}</algebraicRule>")),
		"x' = solved_A(t); omission"},
	{"event that resizes a compartment", model(cell("", "hasOnlySubstanceUnits='true'"), list("Events", "<event id='e'>"+list("EventAssignments", "<eventAssignment variable='V'>{4}</eventAssignment>")+"</event>")),
		"A' = 0; B' = 0; e[{V 4} {A A*V/4}]"},
	{"delayed event", model(cell("", ""), list("Events", "<event><delay>{1}</delay>"+list("EventAssignments", "<eventAssignment variable='A'>{B}</eventAssignment>")+"</event>")),
		"A' = 0; B' = 0; event1[{A delay(B, 1)}]"},
	{"level 1", `<sbml level="1" version="1"><model><listOfCompartments><compartment name="c"/></listOfCompartments>
		<listOfSpecies><specie name="A" compartment="c" initialAmount="1"/></listOfSpecies><listOfParameters><parameter name="q"/></listOfParameters>
		<listOfRules><parameterRule name="q" type="rate" formula="-q^2 + 2^3^2*log(A) - sqr(A)^-1 + 1e-1^2"/></listOfRules>
		<listOfReactions><reaction name="R"><listOfProducts><specieReference specie="A" stoichiometry="3" denominator="2"/></listOfProducts>
		<kineticLaw formula="c*log10(q)"/></reaction></listOfReactions></model></sbml>`,
		"A' = 3*ln(q)/(2*ln(10)); A(0) = 1/c; q' = q^2 + 64*ln(A) - 1/A^2 + 1/100"},
	{"package qual", strings.Replace(model(), "<sbml", "<sbml xmlns:q='http://www.sbml.org/sbml/level3/version1/qual/version1'", 1), "omission"},
	{"submodels", composed("<comp:listOfModelDefinitions><comp:modelDefinition id='part'>" + cell("", "") + parameters("k") + aToB("", "<kineticLaw><math>"+mathOf("(times k A)")+"</math></kineticLaw>") +
		"<comp:listOfPorts><comp:port comp:id='in' comp:idRef='A'/></comp:listOfPorts></comp:modelDefinition></comp:listOfModelDefinitions>"),
		"X' = -m__k*X/W; m__B' = m__k*X/(10*m__V); y' = X; remark"},
	{"submodel in another file", composed("<comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id='part' comp:source='part.xml'/></comp:listOfExternalModelDefinitions>"),
		"y' = shared_X(t); omission"},
}

func composed(definitions string) string {
	text := model(list("Compartments", "<compartment id='W'/>"), parameters("y"), list("Rules", rateRule("y", "{X}")),
		list("Species", "<species id='X' compartment='W'><comp:listOfReplacedElements><comp:replacedElement comp:submodelRef='m' comp:portRef='in'/></comp:listOfReplacedElements></species>"),
		"<comp:listOfSubmodels><comp:submodel comp:id='m' comp:modelRef='part'/></comp:listOfSubmodels>")
	return strings.NewReplacer("<sbml", "<sbml xmlns:comp='http://www.sbml.org/sbml/level3/version1/comp/version1'", "</model>", "</model>"+definitions).Replace(text)
}

func TestParseGivesWhatTheModelMeans(t *testing.T) {
	for _, c := range meanings {
		s, err := Parse("m.xml", c.text)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := summary(s); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestMassActionReplacesUnknownRates(t *testing.T) {
	s, err := Parse("m.xml", model(cell("", "conversionFactor='c'"), parameters("c unused"), aToB("", "")))
	if err == nil {
		s, err = s.MassAction()
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(summary(s), s.ParameterNames()), "A' = -k_R*A; B' = k_R*A*c/10; assumption[V c k_R]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLabelsAndOwnBioModelsID(t *testing.T) {
	s, err := Parse("m.xml", model(`<annotation><bqmodel:is><li r="MODEL1"/></bqmodel:is><bqmodel:isDerivedFrom><li r="BIOMD0000000001"/></bqmodel:isDerivedFrom>
		<!-- </annotation> --><annotation/><bqmodel:is><li r="BIOMD0000000002"/></bqmodel:is></annotation>`, cell("name='&alpha; &gt; 1'", "name='B'")))
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprintf("%s %q %q", s.BioModelsID, s.Variables[0].Label, s.Variables[1].Label); got != `BIOMD0000000002 "α > 1" ""` {
		t.Error(got)
	}
}

func xRate(math string) string {
	return model(parameters("x speed"), list("Rules", rateRule("x", math)))
}

// chain defines each of n names by a formula in the one before, for which it has PREVIOUS.
func chain(n int, define func(id, body string) string, body string) (members []string) {
	for i := range n {
		members = append(members, define(fmt.Sprint("f", i+1), strings.ReplaceAll(body, "PREVIOUS", fmt.Sprint("f", i))))
	}
	return members
}

func doublingRules(n int) string {
	ids := strings.Join(chain(n, func(id, _ string) string { return id }, ""), " ")
	return model(parameters("f0 "+ids), list("Rules", append(chain(n, rule, "{(plus (exp PREVIOUS) (sin PREVIOUS))}"), rateRule("f0", fmt.Sprintf("{f%d}", n)))...))
}

func TestParseNamesPlaceAndCause(t *testing.T) {
	for want, text := range map[string]string{
		"m.xml:2: this is an HTML page": "<!DOCTYPE html>\n<html><br></html>",
		"outermost element is <svg>":    "<svg/>",
		"m.xml:3: the XML is cut off: the file ends inside <listOfRules> of line 3": strings.Split(xRate("{1}"), "<rateRule")[0],
		"ends inside <notes> of line 2":                                             model("<notes><p>"),
		"m.xml:3: malformed XML: </b> stands where <a> of line 2":                   model("<a>", "</b>"),
		"m.xml:4: malformed XML: unquoted":                                          model("<notes>\n</notes>", "<a b=c/>"),
		"entities are never expanded":                                               `<!DOCTYPE sbml [<!ENTITY e SYSTEM "secret.txt">]>` + model(cell("name='&e;'", "")),
		"<listOfReaction> cannot stand in <model>; did you mean listOfReactions?":   model("<listOfReaction/>"),
		"<raterule> cannot stand in <listOfRules>; did you mean rateRule?":          strings.ReplaceAll(xRate("{1}"), "rateRule", "raterule"),
		"m.xml:3: <model> has a second <listOfParameters>":                          model(parameters("a"), parameters("b")),
		"has no attribute boundarycondition; did you mean boundaryCondition?":       model(cell("boundarycondition='true'", "")),
		`in <species> A: constant is "yes", not true or false`:                      model(cell("constant='yes'", "")),
		"has no <model>": "<sbml level='2'/>",
		`level is "4"`:   "<sbml level='4'><model/></sbml>",
		"m.xml:3: in <rateRule> x: the name sped is not defined; did you mean speed?": xRate("{sped}"),
		"the function g is not defined":                                               xRate("{(g x)}"),
		"divide cannot take 3 arguments":                                              xRate("{(divide x x x)}"),
		"<sum> is not an operator":                                                    xRate("{{<apply><sum/></apply>}}"),
		"decimal comma":                                                               xRate("{0,5}"),
		"rate of change of x depends on itself":                                       xRate("{(@rateOf x)}"),
		"cycle: a needs b needs a":                                                    model(parameters("a b"), list("Rules", rule("a", "{b}"), rule("b", "{a}"))),
		"initial values form a cycle: a needs a":                                      model(parameters("a"), list("InitialAssignments", "<initialAssignment symbol='a'>{a}</initialAssignment>")),
		"recursive: f calls g calls f":                                                model(list("FunctionDefinitions", lambda("f", "(g a)"), lambda("g", "(f a)"))),
		"a has two rules":                                                             model(parameters("a"), list("Rules", rule("a", "{1}"), rateRule("a", "{1}"))),
		"the id a is already":                                                         model(parameters("a a")),
		`"a+b" is not a valid id`:                                                     model(parameters("a+b")),
		"the species A is not defined":                                                model(aToB("", "")),
		"contains itself":                                                             composed("<listOfModelDefinitions><modelDefinition id='part'>" + "<comp:listOfSubmodels><comp:submodel id='s' modelRef='part'/></comp:listOfSubmodels>" + "</modelDefinition></listOfModelDefinitions>"),
		"exponent of 1e999999999 is beyond the limit":                                 xRate("{1e999999999}"),
		"exponent of (x + speed)^100000 is beyond the limit":                          xRate("{(power (plus x speed) 100000)}"),
		"nested more than 4000 deep":                                                  model(strings.Repeat("<a>", 5000)),
		"limit of 2^30 parts":                                                         doublingRules(40),
		"calls of functions expand to more than the limit": model(list("FunctionDefinitions", append(chain(60, lambda, "(PREVIOUS (PREVIOUS a))"), lambda("f0", "a"))...),
			parameters("x"), list("Rules", rateRule("x", "{(f60 x)}"))),
	} {
		if _, err := Parse("m.xml", text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
