package sbml

import (
	"math"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

var antimonyMeanings = map[string]string{
	"J0: $X -> S; k0*X\nS => ; V*S/(K + S) /* a\nb */ // c\nS = 1; X = 2": "S' = k0*X - V*S/(K + S); S(0) = 1",
	"model *m(A)\n 2 A + B -> 0.5 C; v; A = 1e-3\nend\nm is \"M\"":        "A' = -2*v; A(0) = 1/1000; B' = -v; C' = v/2",
	"compartment c = 2; species A in c, $B in c\nA -> B; c*k*A\nA = 3/c":  "A' = -k*A; A(0) = 3/c",
	"J in c: A -> B; k*A\nsubstanceOnly species B\nB = 4":                 "A' = -k*A/c; B' = k*A; B(0) = 4*c",
	"function f(a, b)\n a/(b + a);\nend\nx' = f(x, 2) - y\ny := log(x)":   "x' = x/(2 + x) - ln(x)",
	"J1: A -> ;\nJ1 = k*A\nconst species B\nB -> A; J1":                   "A' = -k*A + k*A",
	"A -> B\nn B => ; k*B": "A' = -rate__J0(t); B' = rate__J0(t) - n*k*B; omission",
	"x' = -x^2^3 + piecewise(1, 0 < x <= 2 && !(time > 3), 0)":                  "x' = -x^6 + piecewise(1, and(and(lt(0, x), leq(x, 2)), not(gt(t, 3))), 0)",
	"x' = -k*x\nE: at 2 after (x < 1), t0=false: x = x + 1, k = 2":              "x' = -k*x; E[{x delay(x + 1, 2)} {k 2}]",
	"unit mM = 1e-3 mole/litre\nx' = 2 mM\nx has mM\nx identity \"a\",\n \"b\"": "x' = 2",
	"x' = y + \\\n hill(x, K, 2)\n0 = y - 2*x\nx.sboTerm = 12":                  "x' = 2*x + x^2/(K^2 + x^2); remark",
	"x' = 2 k\nk = 1":                            "x' = 2; warning",
	"x' = k\nk = 1\nk = 2":                       "x' = k; warning",
	"model a\nx' = 1\nend\nmodel b\ny' = 1\nend": "y' = 1; warning",
	"model a\nx' = k\nend\nk = 2":                "x' = k; warning",
}

func TestAntimonyMeans(t *testing.T) {
	written := map[string]*ode.System{}
	for text, want := range antimonyMeanings {
		s, err := ParseAntimony("m.ant", text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		if got := summary(s); got != want {
			t.Errorf("%q\n got %s\nwant %s", text, got, want)
		}
		written[strings.Repeat("m", len(written)+1)] = s
	}
	t.Run("as SBML", func(t *testing.T) { validate(t, written) })
}

func TestAntimonyKeepsDisplayNames(t *testing.T) {
	s, err := ParseAntimony("m.ant", "model m\nJ: A -> ; k*A\nA is \"<a> & b\"\nJ is \"decay\"\nend\nm is \"Title\"")
	if err != nil || s.Name != "Title" || s.Variables[0].Label != "<a> & b" || s.Reactions[0].Label != "decay" || len(s.Parameters) != 1 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestAntimonyRefusalsNameLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"model a\nx' = 1\nend\nmodel b\nA: a()\nend": "m.ant:5: submodels",
		"import \"other.ant\"":                       "m.ant:1: submodels",
		"A.S -> ; 1":                                 "m.ant:1: submodels",
		"x' = A.k":                                   "m.ant:1: submodels",
		"\nmodel a\nx' = 1":                          "m.ant:2: the model a has no end",
		"x' = 1 /* ":                                 "never closed",
		"\nx' = 2x":                                  "m.ant:2: an operator is missing",
		"x' = 0,5":                                   "decimal comma",
		"x' = f(x)":                                  "f is no known function",
		"Ca2+ + B -> C; 1":                           "Ca2+ cannot be a name",
		"compartment A\nA -> ; 1":                    "m.ant:2: A cannot be a species",
		"x' = a\n\na := b\nb := a":                   "m.ant:3: the rules form a cycle",
		"k = 1":                                      "there is no reaction",
		"x' = " + strings.Repeat("(", 1000):          "nested deeper",
		"x' = " + strings.Repeat("hill(", 40) + "x" + strings.Repeat(",1,1)", 40): "longer than the limit",
	} {
		if _, err := ParseAntimony("m.ant", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q gives %v, want %s", text, err, want)
		}
	}
}

const network = `# Made by rules
begin parameters
    1 k     0.5   # Constant
    2 total k*20  # ConstantExpression
end parameters
begin functions
    1 f() if(bound>1,k,0)
end functions
begin species
    1 A(b)            total
    2 A(b!1).A(b!1)   0
    3 $Source()       1
end species
begin reactions
    1 1,1 2 0.5*k #bind
    2 3 3,1 RATE
end reactions
begin groups
    1 bound 2*2
    2 total 1,2*2
end groups
`

func TestBioNetGenMeans(t *testing.T) {
	for rate, want := range map[string]string{
		"k":          "k*Source",
		"f":          "piecewise(k, gt(2*A_b_1_A_b_1, 1), 0)*Source",
		"2*Sat k 3":  "2*k*Source/(3 + Source)",
		"Hill k 3 2": "k*Source^2/(9 + Source^2)",
	} {
		s, err := ParseBioNetGen("m.net", strings.Replace(network, "RATE", rate, 1))
		if err != nil {
			t.Fatal(err)
		}
		if want = "A_b' = -k*A_b^2 + " + want + "; A_b(0) = total; A_b_1_A_b_1' = k*A_b^2/2; A_b_1_A_b_1(0) = 0"; summary(s) != want {
			t.Errorf("got %s, want %s", summary(s), want)
		}
	}
	for text, want := range map[string]string{
		network: "m.net:16: RATE is not defined",
		strings.Replace(network, "1,1 2", "1,7 2", 1):          `m.net:15: "7" is not the number of a species`,
		strings.Replace(network, "RATE", "MM k k", 1):          "cannot take 2 constants and 1 reactants",
		network[:strings.Index(network, "end species")]:        "m.net:9: the file is cut off",
		"begin reaction rules\nA() -> 0 k\nend reaction rules": "generate_network",
	} {
		if _, err := ParseBioNetGen("m.net", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzAntimony(f *testing.F) {
	for text := range antimonyMeanings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkReader(t, ParseAntimony, text) })
}

func FuzzBioNetGen(f *testing.F) {
	f.Add(strings.Replace(network, "RATE", "Sat k 3", 1))
	f.Add(strings.Replace(network, "3 3,1 RATE", "1,3 2,3 MM k f", 1))
	f.Fuzz(func(t *testing.T, text string) { checkReader(t, ParseBioNetGen, text) })
}

// The substrate that is free and the complex, which is the rate over kcat, make up the total.
func TestBioNetGensMichaelisMentenConservesTheSubstrate(t *testing.T) {
	s, err := ParseBioNetGen("m.net", "begin species\n1 S 3\n2 E 5\nend species\nbegin reactions\n1 1,2 2 MM 1 7\nend reactions")
	if err != nil {
		t.Fatal(err)
	}
	bound := expr.Float(s.Reactions[0].Rate, s.Values())
	if free, enzyme := 3-bound, 5-bound; math.Abs(free*enzyme-7*bound) > 1e-12 || free < 0 {
		t.Errorf("%g is bound", bound)
	}
}
