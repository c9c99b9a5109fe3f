package sbml

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func written(t testing.TB, s *ode.System) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, s); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// difference says how two systems differ in their variables, equations, values or events, if they do.
func difference(t testing.TB, a, b *ode.System) string {
	b = b.Substitute(map[string]*expr.Expr{b.Time: expr.Sym(a.Time)})
	sorted := func(names []string) []string { return slices.Sorted(slices.Values(names)) }
	if !slices.Equal(sorted(a.VariableNames()), sorted(b.VariableNames())) || !slices.Equal(sorted(a.ParameterNames()), sorted(b.ParameterNames())) {
		return fmt.Sprint("the names ", a.VariableNames(), a.ParameterNames(), " became ", b.VariableNames(), b.ParameterNames())
	}
	rhs := make([]*expr.Expr, len(a.Variables))
	for _, v := range b.Variables {
		rhs[slices.Index(a.VariableNames(), v.Name)] = v.RHS
	}
	if same, err := a.HasRHS(t.Context(), rhs); err == nil && !same {
		return fmt.Sprintf("the equations %.300s became %.300s", a.RHS(), rhs)
	}
	values := b.Values()
	for name, want := range a.Values() {
		if got, ok := values[name]; !ok || got != want && !(max(got-want, want-got) <= 1e-9*max(want, -want)) {
			return fmt.Sprintf("the value of %s, %g, became %g", name, want, got)
		}
	}
	if len(a.Events) != len(b.Events) || len(a.EventTargets()) != len(b.EventTargets()) {
		return "the events changed"
	}
	return ""
}

func checkRoundTrips(t *testing.T, name string, s *ode.System) {
	t.Helper()
	text, err := s.Text()
	if err != nil {
		t.Fatal(err)
	}
	fromXML, errXML := Parse("again.xml", written(t, s))
	if errXML != nil {
		t.Errorf("%s: %v", name, errXML)
	} else if d := difference(t, s, fromXML); d != "" {
		t.Errorf("%s as SBML: %s", name, d)
	}
	if len(s.Variables) == 0 {
		return
	}
	if fromText, err := ode.Parse("again.ode", text); err != nil {
		t.Errorf("%s: %v", name, err)
	} else if d := difference(t, s, fromText); d != "" {
		t.Errorf("%s as text: %s", name, d)
	}
}

func load(t testing.TB, path string) *ode.System {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	parse := ode.Parse
	if filepath.Ext(path) == ".xml" {
		parse = Parse
	}
	s, err := parse(path, string(data))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// samples returns the models of meanings, a few examples, and all of these reduced.
func samples(t *testing.T) map[string]*ode.System {
	systems := map[string]*ode.System{}
	for _, c := range meanings {
		systems[c.name], _ = Parse("m.xml", c.text)
	}
	systems["sharing"], _ = Parse("m.xml", doublingRules(12))
	systems["keywords"], _ = ode.Parse("m.ode", "let' = -exp*let*pi()\nexp' = time/3\nlet(0) = 1/3\nexp(0) = let(0)\ntime = 1e-30")
	systems["shared names"], _ = ode.Parse("m.ode", "compartment + R1 <-> 1/3 term")
	for _, name := range []string{"mapk.xml", "two-compartments.xml", "epidemic.xml", "michaelis-menten.crn", "mapk-cascade.crn"} {
		systems[name] = load(t, filepath.Join("..", "examples", name))
	}
	reduced := map[string]*ode.System{}
	for name, s := range systems {
		var err error
		if reduced[name+" reduced"], err = reduce.Eliminate(t.Context(), s, reduce.Options{}); err != nil {
			t.Fatal(name, err)
		}
		reduced[name] = s
	}
	return reduced
}

func TestRoundTripsKeepTheSystem(t *testing.T) {
	for name, s := range samples(t) {
		checkRoundTrips(t, name, s)
	}
}

func TestWriteSpellsOutNamesAndKeepsInputsUnknown(t *testing.T) {
	s, _ := ode.Parse("m.ode", "input u\nγ' = u - gamma*γ*é₁\noutput y = γ")
	s.Name = "<b>\x1b & \"c\""
	again, err := Parse("again.xml", written(t, s))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := summary(again)+again.Variables[0].Label+again.Name, `gamma_2' = u_at(t) - gamma*gamma_2*e1; omissionγ<b>  & "c"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

const validator = `
import libsbml, sys
for path in sys.argv[1:]:
    document = libsbml.readSBMLFromFile(path)
    for check in libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, libsbml.LIBSBML_CAT_MODELING_PRACTICE:
        document.setConsistencyChecks(check, False)
    document.checkConsistency()
    for error in map(document.getError, range(document.getNumErrors())):
        if error.isError() or error.isFatal():
            print(path, error.getErrorId(), " ".join(error.getMessage().split())[-300:])
`

func validate(t *testing.T, systems map[string]*ode.System) {
	cmd := exec.Command(testenv.Python(t, "libsbml"), "-c", validator)
	cmd.Dir = t.TempDir()
	for name, s := range systems {
		cmd.Args = append(cmd.Args, name)
		if err := os.WriteFile(filepath.Join(cmd.Dir, name), []byte(written(t, s)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if out, err := cmd.CombinedOutput(); err != nil || len(out) > 0 {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestLibSBMLAcceptsWhatIsWritten(t *testing.T) {
	systems := map[string]*ode.System{}
	// What is wrong with these files stays when they are kept.
	invalid := regexp.MustCompile(`^(package qual|boundary species and|fast reaction|local parameters|numbers|submodel in another)`)
	for name, s := range samples(t) {
		// A size may not depend on a concentration within it.
		if strings.HasPrefix(name, "compartment as large") {
			continue
		}
		anew := *s
		anew.Origin = nil
		systems[name+" anew"] = &anew
		if s.Origin != nil && !invalid.MatchString(name) {
			systems[name] = s
		}
	}
	validate(t, systems)
}

// The variable MOIETY_EVERY=1 makes this test take every model of the corpus.
func TestCorpusSurvivesExport(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Corpus(t), "*", "*.xml"))
	small := map[string]*ode.System{}
	for i, path := range paths {
		if i%25 != 0 && os.Getenv("MOIETY_EVERY") == "" {
			continue
		}
		data, _ := os.ReadFile(path)
		s, err := Parse(path, string(data))
		if err != nil && strings.Contains(err.Error(), "HTML") {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		checkRoundTrips(t, path, s)
		if len(data) < 60_000 {
			small[filepath.Base(path)] = s
		}
	}
	validate(t, small)
}
