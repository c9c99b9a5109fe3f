package reports

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func lines(model string) string { return strings.ReplaceAll(model, "; ", "\n") }

// verdictOn returns the first verdict whose headline has the words.
func verdictOn(t *testing.T, r *pipeline.Report, words string) doc.Verdict {
	t.Helper()
	verdicts := newModel(r).document().Verdicts
	at := slices.IndexFunc(verdicts, func(v doc.Verdict) bool { return strings.Contains(v.Headline, words) })
	if at < 0 {
		t.Fatalf("no headline has %q in:\n%s", words, drawn(t, r, Text))
	}
	return verdicts[at]
}

func TestAStageRunsOnceItsStepIsTaken(t *testing.T) {
	flag := regexp.MustCompile(`--(at-time|set|kinetics|vary) ('[^']*'|[-\w]+)`)
	for _, c := range []struct {
		stage pipeline.Node
		model string
	}{
		{pipeline.Equilibria, "time t; x' = 2 + sin(t) - x; x(0) = 1"},
		{pipeline.Completeness, "time t; x' = 2 + sin(t) - k*x"},
		{pipeline.Equilibria, "x' = a - k*x; a = 1; x(0) = 1"},
		{pipeline.Binomiality, "time t; x' = t - k*x"},
		{pipeline.Binomiality, "x' = 1 - x*exp(k*x); k = 0"},
		{pipeline.Binomiality, "A -> B [exp(B)]"},
		{pipeline.Core, "A -> B [1/(1 + B)]"},
		{pipeline.Scan, "x' = a - x; a = 1; x(0) = 1"},
	} {
		options := stages(c.stage.Name())
		step := verdictOn(t, check("m.ode", lines(c.model), options), "Skipped: "+c.stage.Name()).Step.String()
		switch match := append(flag.FindStringSubmatch(step), "", "", ""); match[1] {
		case "at-time":
			options.AtTime = match[2]
		case "set":
			options.Set = []string{strings.ReplaceAll(strings.Trim(match[2], "'"), "VALUE", "1")}
		case "kinetics":
			options.Kinetics = match[2]
		case "vary":
			options.Scan.Vary = match[2]
		}
		if outcome := check("m.ode", lines(c.model), options).Outcome(c.stage); outcome.Status != pipeline.OK {
			t.Errorf("%s: after %q, %s has the outcome %+v", c.model, step, c.stage.Name(), outcome)
		}
	}
}

func TestWhereNoFlagHelpsTheStepSaysWhereToLook(t *testing.T) {
	for _, c := range []struct{ model, stage, headline, want string }{
		{"x' = 1 - exp(x)", "binomiality", "Skipped", "Look at the stages equilibria"},
		{"function f; x' = 1 - f(x)", "binomiality", "Skipped", "Write it into the model"},
		{"x' = 1 - delay(x, 1); x(0) = 1", "equilibria", "unknown stability", "simulator for delay equations"},
		{"x' = -x^3; x(0) = 1", "equilibria", "unknown stability", "start a simulation near it"},
		{"x' = -x; x(0) = -1", "positivity", "Skipped", "look at its initial value"},
		{"x' = x*(a - y); y' = y*(x - b)", "persistence", "unknown", "Look at the stage equilibria"},
	} {
		expectAll(t, verdictOn(t, check("m.ode", lines(c.model), stages(c.stage)), c.headline).Step.String(), c.want)
	}
}

func TestAnUnreadableFileHasAStep(t *testing.T) {
	for want, r := range map[string]*pipeline.Report{
		"Download or save the model again": check("m.xml", "<html></html>", pipeline.Options{}),
		"Open the file at that line":       check("m.ode", "x' = (1", pipeline.Options{}),
		"Run git lfs pull":                 check("m.xml", "version https://git-lfs", pipeline.Options{}),
		"A flag does not fit":              check("m.ode", "x' = -x", pipeline.Options{Kinetics: "mass-action"}),
		"Export the model again":           pipeline.Unreadable("m.zip", errors.New("m.zip: the archive is damaged")),
	} {
		expectAll(t, verdictOn(t, r, "Unreadable").Step.String(), want)
	}
}

func TestATimeoutOffersMoreThanWasGiven(t *testing.T) {
	stored := `{"schema": 1, "source": "m", "options": {"timeout_ns": 120000000000}, "system": {"time": "t", "variables": [{"name": "x", "rhs": "-x"}]},
		"stages": {"basis": {"status": "timeout", "reason": "not finished within 2m0s; try a longer --timeout"}}}`
	expectAll(t, verdictOn(t, must(pipeline.ReadReport("m.json", []byte(stored))), "Out of time: basis").Step.String(), "--timeout 12m,")
}

func TestEveryOpenVerdictHasAStep(t *testing.T) {
	open := 0
	for _, r := range samples() {
		for _, v := range newModel(r).document().Verdicts {
			if v.Tone != doc.Unknown {
				continue
			}
			if open++; len(v.Step) == 0 && !strings.Contains(v.Meaning.String(), "the step are as for") {
				t.Errorf("%s: %q has no step", r.Source, v.Headline)
			}
		}
	}
	if open < 10 {
		t.Errorf("the samples leave only %d questions open", open)
	}
}

func TestAReportOpensWithThreeQuestions(t *testing.T) {
	r := checkExample("mapk.xml", pipeline.Options{})
	order := regexp.MustCompile(`(?s)What does the model do\?.*Bistable.*What is conserved\?.*all moieties.*Is anything wrong\?.*Non-negative.*Multistationary.*Incomplete`)
	for _, f := range drawnFormats {
		if !order.MatchString(drawn(t, r, f)) {
			t.Errorf("%s has the questions in another order", f)
		}
	}
	const screen = 24
	if top, _, _ := strings.Cut(drawn(t, r, Text), "Could it be a switch?"); strings.Count(top, "\n") > screen {
		t.Errorf("this does not fit a screen:\n%s", top)
	}
}

func TestEventsThatAreLeftOutShowInTheHeadline(t *testing.T) {
	v := verdictOn(t, check("hostile.xml", strings.Replace(hostileSBML, `fast="true"`, "", 1), stages("equilibria")), "(events left out)")
	expectAll(t, v.Meaning.String(), "without its events")
}
