package sbml

import (
	"io/fs"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
)

// hierarchy returns a document of the package comp, with a main model and what follows it.
func hierarchy(definitions string, parts ...string) string {
	return strings.NewReplacer(
		"<sbml ", "<sbml xmlns:c='http://www.sbml.org/sbml/level3/version1/comp/version1' c:required='true' ",
		"</model>", "</model>"+definitions).Replace(model(parts...))
}

func defined(parts ...string) string {
	_, body, _ := strings.Cut(strings.TrimSuffix(model(parts...), "</model></sbml>"), "<model>")
	return "<c:listOfModelDefinitions><c:modelDefinition id='part'>" + body + "</c:modelDefinition></c:listOfModelDefinitions>"
}

func external(source string) string {
	return "<c:listOfExternalModelDefinitions><c:externalModelDefinition c:id='part' c:source='" + source + "'/></c:listOfExternalModelDefinitions>"
}

func submodel(attributes string) string {
	return "<c:listOfSubmodels><c:submodel c:id='m' c:modelRef='part' " + attributes + "/></c:listOfSubmodels>"
}

func replacing(id, target, attributes string) string {
	return "<parameter id='" + id + "' constant='false'><c:listOfReplacedElements><c:replacedElement c:submodelRef='m' c:idRef='" + target + "' " +
		attributes + "/></c:listOfReplacedElements></parameter>"
}

var (
	growth    = []string{parameters("x k"), list("Rules", rateRule("x", "{(times k x x @time)}"))}
	partFiles = map[string]string{
		"lib/a part.xml": hierarchy(external("inner.xml"), submodel("")),
		"lib/inner.xml":  model(growth...),
		"loop.xml":       hierarchy(external("loop.xml"), submodel("")),
		"broken.xml":     model(list("Rules", rateRule("y", "{1}"))),
	}
)

func withParts(name, text string) (*ode.System, error) {
	return ParseWith(name, text, func(path string) ([]byte, error) {
		if partFiles[path] == "" {
			return nil, fs.ErrNotExist
		}
		return []byte(partFiles[path]), nil
	})
}

var compositions = []struct{ name, text, want string }{
	// With x = X/f and the submodel's time t/T, dX/dt = f*(dx/dtime)/T.
	{"factors of time and of a replacement", hierarchy(defined(growth...),
		list("Parameters", replacing("X", "x", "c:conversionFactor='f'"), "<parameter id='f'/><parameter id='T'/>"), submodel("c:timeConversionFactor='T'")),
		"X' = m__k*X^2*t/(f*T^2); remark"},
	{"factor of extent", hierarchy(defined(cell("", "boundaryCondition='true'"), parameters("k y"), list("Rules", rateRule("y", "{R}")), aToB("", firstOrder)),
		parameters("E"), submodel("c:extentConversionFactor='E'")),
		"m__A' = -m__k*m__A*E; m__y' = m__V*m__k*m__A; remark"},
	{"a local parameter captures nothing", hierarchy(
		defined(cell("", "boundaryCondition='true'"), parameters("k"), aToB("", "<kineticLaw>{(times V k q)}"+list("LocalParameters", "<localParameter id='q'/>")+"</kineticLaw>")),
		list("Parameters", replacing("q", "k", "")), submodel("")),
		"m__A' = -q*m__R_q_2; remark"},
	{"a name that is taken", hierarchy(defined(growth...), parameters("m__k"), submodel("")), "m__x' = m__k_2*m__x^2*t; remark"},
	{"files within files", hierarchy(external("lib/a%20part.xml"), submodel("")), "m__m__x' = m__m__k*m__m__x^2*t; remark"},
}

func TestSubmodelsAreMergedAndWrittenAsOneModel(t *testing.T) {
	merged := map[string]*ode.System{}
	for _, c := range compositions {
		s, err := withParts("m.xml", c.text)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if summary(s) != c.want {
			t.Errorf("%s: got %s, want %s", c.name, summary(s), c.want)
		}
		checkRoundTrips(t, c.name, s)
		merged[c.name] = s
	}
	t.Run("valid", func(t *testing.T) { validate(t, merged) })
}

func TestSubmodelsOutOfReachLeaveWhatTheyMaySetUnknown(t *testing.T) {
	for source, reason := range map[string]string{"gone.xml": "is not beside the model", "urn:models:1": "only files in the model's own folder", "/lib/inner.xml": "only files"} {
		s, err := withParts("m.xml", hierarchy(external(source),
			list("Parameters", "<parameter id='a' value='1' constant='true'><c:replacedBy c:submodelRef='m' c:idRef='k'/></parameter>"), submodel("")))
		if err != nil || s.Parameters[0].Value != nil || s.Notes[0].Kind != ode.Omission || !strings.Contains(s.Notes[0].Text, reason) {
			t.Errorf("%s: %+v, %v", source, s, err)
		}
	}
	for source, want := range map[string]string{"loop.xml": "contains itself", "broken.xml": "m.xml: broken.xml:2: "} {
		if _, err := withParts("m.xml", hierarchy(external(source), submodel(""))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func TestASenselessKineticLawCostsOneRate(t *testing.T) {
	withLaw := func(law string, rules ...string) (*ode.System, error) {
		return Parse("m.xml", model(cell("", ""), parameters("k"), list("Rules", rules...), aToB("", "<kineticLaw>"+law+"</kineticLaw>")))
	}
	for _, law := range []string{"{(V k A)}", "{(times kk A)}", "{(divide A)}", "{{<apply/>}}", "{{<cn>1,5</cn>}}"} {
		s, err := withLaw(law)
		if err != nil || !strings.HasSuffix(summary(s), "B' = rate_R(t)/(10*V); warning; omission") || !strings.HasPrefix(s.Notes[0].Text, "line 5: the rate of R") {
			t.Errorf("%s: %+v, %v", law, s, err)
		}
	}
	if _, err := withLaw("{k}", rule("k", "{kk}")); err == nil {
		t.Error("a fault in a rule passes as one of the law that reads it")
	}
	s, err := withLaw("{{<apply>" + mathOf("(times V k)") + "<ci>A</ci></apply>}}")
	if err != nil || summary(s) != "A' = -k*A; B' = k*A/10" {
		t.Fatalf("a doubled <apply> gives %+v, %v", s, err)
	}
	checkRoundTrips(t, "doubled", s)
}

func FuzzSubmodels(f *testing.F) {
	for _, c := range compositions {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkReader(t, withParts, text) })
}
