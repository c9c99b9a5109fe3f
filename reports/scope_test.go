package reports

import (
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// shownWith checks a text model, and returns the text report on one line.
func shownWith(t *testing.T, text string, options pipeline.Options) string {
	t.Helper()
	options.Solvers, options.Timeout = []string{"none"}, testenv.Patience
	checker, err := pipeline.NewChecker(options)
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	var out strings.Builder
	if err := Write(&out, checker.CheckFile(t.Context(), "m.crn", []byte(text)), Text); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(out.String()), " ")
}

func TestSentencesFollowTheFlags(t *testing.T) {
	const text = "0 -> X [a]\nX -> 0 [b]\na = 1\nb = 2"
	stages := []string{"linear", "polynomial", "parametric", "basis", "branches"}
	for _, c := range []struct {
		options      pipeline.Options
		want, refuse []string
	}{
		{pipeline.Options{}, []string{"for all positive parameter values"}, []string{"fixed", "mass action"}},
		{pipeline.Options{Set: []string{"X(0)=1"}}, []string{"for all positive parameter values"}, []string{"fixed"}},
		{pipeline.Options{Set: []string{"a"}}, []string{"left free"}, []string{"positive parameter values", "generic parameter"}},
		{pipeline.Options{Set: []string{"all"}}, []string{"at the fixed parameter values"}, []string{"for all", "generic", "Whatever", "special"}},
		{pipeline.Options{Kinetics: "mass-action"}, []string{"replaced by mass action"}, nil},
	} {
		c.options.Stages = stages
		shown := shownWith(t, text, c.options)
		for _, phrase := range c.want {
			if !strings.Contains(shown, phrase) {
				t.Errorf("%v lacks %q: %s", c.options.Set, phrase, shown)
			}
		}
		for _, phrase := range c.refuse {
			if strings.Contains(shown, phrase) {
				t.Errorf("%v says %q: %s", c.options.Set, phrase, shown)
			}
		}
	}
}

func TestASpeciesThatNeverChangesIsNoMoiety(t *testing.T) {
	options := pipeline.Options{Stages: []string{"linear", "semipositive"}}
	shown := shownWith(t, "E + A -> E + B", options)
	if !strings.Contains(shown, "1 linear conservation law, a moiety") || !strings.Contains(shown, "Never changing, and so not counted: E.") {
		t.Errorf("beside a moiety: %s", shown)
	}
	if shown = shownWith(t, "E + A -> E", options); strings.Contains(shown, "oiet") || !strings.Contains(shown, "not counted: E.") {
		t.Errorf("alone: %s", shown)
	}
}
