package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

// underCaps runs moiety with 512 MB of memory. The cap on processor time is far
// above what these inputs take, and only ends a run that never would.
func (w workspace) underCaps(args ...string) (status int, output string) {
	caps := "ulimit -t 300; ulimit -d 524288"
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		caps = "ulimit -t 300" // the race detector maps memory of its own
	}
	cmd := exec.Command("sh", append([]string{"-c", caps + `; exec moiety "$@"`, "sh"}, args...)...)
	cmd.Dir = w.dir
	text, _ := cmd.CombinedOutput()
	w.Logf("%v: %v", args, cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime())
	return cmd.ProcessState.ExitCode(), string(text)
}

// numberedLines repeats a text for 1 to n, with THIS for the number and LAST for the one before.
func numberedLines(n int, text string) string {
	format := strings.NewReplacer("THIS", "%[1]d", "LAST", "%[2]d").Replace(text) + "\n"
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i+1, i)
	}
	return out.String()
}

// chainedSBML is a model of the parameters p0 to pn, with functions and other lists.
func chainedSBML(n int, functions, lists string) string {
	return `<sbml level="3" version="2"><model><listOfFunctionDefinitions>` + functions + `</listOfFunctionDefinitions>
		<listOfParameters><parameter id="p0"/>` + numberedLines(n, `<parameter id="pTHIS"/>`) + "</listOfParameters>" + lists + "</model></sbml>"
}

func chainedRules(n int, first, next string) string {
	return chainedSBML(n, "", `<listOfRules><rateRule variable="p0"><math>`+first+"</math></rateRule>"+
		numberedLines(n, `<assignmentRule variable="pTHIS"><math>`+next+"</math></assignmentRule>")+"</listOfRules>")
}

func TestInputPastALimitIsRefusedWithinCaps(t *testing.T) {
	var megabyte bytes.Buffer
	packer := gzip.NewWriter(&megabyte)
	_, _ = packer.Write(make([]byte, 1<<20))
	_ = packer.Close()
	const (
		rateOf   = `<csymbol definitionURL="http://www.sbml.org/sbml/symbols/rateOf"/>`
		function = `<functionDefinition id="f%s"><math><lambda><bvar><ci>a</ci></bvar>%s</lambda></math></functionDefinition>`
	)
	doubling := func(innermost string) string {
		return chainedSBML(0, fmt.Sprintf(function, "0", innermost)+
			numberedLines(60, fmt.Sprintf(function, "THIS", "<apply><ci>fLAST</ci><apply><ci>fLAST</ci><ci>a</ci></apply></apply>")),
			`<listOfRules><rateRule variable="p0"><math><apply><ci>f60</ci><ci>p0</ci></apply></math></rateRule></listOfRules>`)
	}
	w := workspace{t, t.TempDir()}
	for name, c := range map[string]struct{ text, want string }{
		"packed.gz":      {strings.Repeat(megabyte.String(), 2000), "more than 512 MB"},
		"number.ode":     {"x' = 1e999999999", "exponent of 1e999999999"},
		"digits.ode":     {"x' = " + strings.Repeat("7", 1e6), "longer than the limit"},
		"power.ode":      {"x' = (a + b + c)^100000", "exponent of (a + b + c)^100000"},
		"tower.ode":      {"x' = 9^9^9^9^9", "exponent"},
		"count.crn":      {"99999999999 A -> B", "exponent"},
		"brackets.ode":   {"x' = " + strings.Repeat("(", 1e6), "nested deeper"},
		"doubling.ode":   {"x' = f99\nlet f0 = x\n" + numberedLines(99, "let fTHIS = fLAST*(1 + fLAST)"), "2^30 parts"},
		"deep.ode":       {"x' = f200\n" + numberedLines(200, "let fTHIS = "+strings.Repeat("abs(", 500)+"fLAST"+strings.Repeat(")", 500)), "nested deeper"},
		"values.ode":     {"x0' = 1\n" + numberedLines(20_000, "xTHIS' = 1\nxTHIS(0) = 1 + 2*xLAST(0)"), "nested deeper"},
		"elements.xml":   {"<sbml>" + strings.Repeat("<a>", 1e6), "nested more than"},
		"many.xml":       {"<sbml>" + strings.Repeat("<a/>", 11e6), "elements, which is the limit"},
		"entities.xml":   {`<!DOCTYPE sbml [<!ENTITY e0 "ha">` + numberedLines(60, `<!ENTITY eTHIS "&eLAST;&eLAST;">`) + `]><sbml level="3"><model name="&e60;"/></sbml>`, "never expanded"},
		"calls.xml":      {doubling("<ci>a</ci>"), "calls of functions expand"},
		"deep-calls.xml": {doubling("<apply><exp/><ci>a</ci></apply>"), "nested deeper"},
		"wide-calls.xml": {doubling("<apply><plus/><ci>a</ci><ci>p0</ci></apply>"), "limit"},
		"rules.xml":      {chainedRules(99, "<ci>p99</ci>", "<apply><plus/><ci>pLAST</ci><apply><exp/><ci>pLAST</ci></apply></apply>"), "2^30 parts"},
		"deep-rules.xml": {chainedRules(20_000, "<cn>1</cn>", "<apply><exp/><ci>pLAST</ci></apply>"), "nested deeper"},
		"rates.xml":      {chainedRules(99, "<apply><sin/><ci>p0</ci></apply>", "<apply>"+rateOf+"<ci>pLAST</ci></apply>"), "rates of change"},
	} {
		w.write(name, c.text)
		status, output := w.underCaps("check", name)
		if status != exitMisuse || !strings.HasPrefix(output, "moiety: "+name+":") || !strings.Contains(output, c.want) || strings.Count(output, "\n") != 1 {
			t.Errorf("%s: status %d, want one line with %q, got %.400s", name, status, c.want, output)
		}
	}
	w.write("huge.xml", "")
	if err := os.Truncate(w.path("huge.xml"), 5<<30); err != nil {
		t.Fatal(err)
	}
	if status, output := w.underCaps("check", "huge.xml"); status != exitMisuse || !strings.Contains(output, "limit") {
		t.Errorf("a huge file: status %d: %.400s", status, output)
	}
}

func TestInputJustWithinTheLimitsGetsItsLawsWithinCaps(t *testing.T) {
	w := workspace{t, t.TempDir()}
	for name, rate := range map[string]string{
		"power":     "(x + y + c)^10000",
		"powers":    "((x + y)^9999 + 1)^9999",
		"number":    "1e5000*x^10000",
		"nesting":   strings.Repeat("abs(", 4900) + "x" + strings.Repeat(")", 4900),
		"fractions": strings.ReplaceAll(numberedLines(10, "1/(1e5000 + THIS + LAST) +"), "\n", "") + "x",
		"doubling":  "f25\nlet f0 = x\n" + numberedLines(25, "let fTHIS = fLAST*(1 + fLAST)"),
	} {
		w.write(name, "x' = rate\ny' = -rate\nlet rate = "+rate)
		if status, output := w.underCaps("check", name, "--stages", "linear", "--format", "json"); status != 0 || !strings.Contains(output, `"x + y"`) {
			t.Errorf("%s: status %d: ...%s", name, status, output[max(len(output)-400, 0):])
		}
	}
}
