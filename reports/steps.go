package reports

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// Whatever a report leaves open comes with a step: a flag that would help, or
// else what to look at. Reasons are known by their words, as reports store no more.

// unfinished gives one verdict for those of some stages that ended early for one
// reason. It only refers to a reason that an earlier question has given.
func (m *model) unfinished(stages, all []shownStage) []doc.Verdict {
	var verdicts []doc.Verdict
	place := map[string]int{}
	for _, s := range stages {
		if !s.isUnfinished() {
			continue
		}
		if at, ok := place[gist(s.Reason)]; ok {
			verdicts[at].Headline += ", " + s.name
			continue
		}
		v := doc.Verdict{Tone: doc.Unknown, Headline: capital(verdictOf(s.name, string(s.Status)).name) + ": " + s.name}
		if s.Status == pipeline.Failed {
			v.Tone = doc.Warning
		}
		v.Meaning, v.Step = m.explainEnd(s.Outcome)
		if first := firstEndedBy(all, s.Reason); first != s.name {
			v.Meaning, v.Step = doc.Textf("The reason and the step are as for %s, above.", first), nil
		}
		place[gist(s.Reason)], verdicts = len(verdicts), append(verdicts, v)
	}
	return verdicts
}

// gist leaves out the term at fault, which one stage gives with the model's values and another without.
func gist(reason string) string {
	reason, _, _ = strings.Cut(reason, ", because of ")
	return reason
}

func (s shownStage) isUnfinished() bool { return s.Status != pipeline.OK && s.Headline == "" }

// firstEndedBy names the stage under which a report first gives a reason.
func firstEndedBy(stages []shownStage, reason string) string {
	for _, q := range questions {
		for _, s := range stages {
			if s.isUnfinished() && gist(s.Reason) == gist(reason) && questionOf(s.name) == q.heading {
				return s.name
			}
		}
	}
	return ""
}

// explainEnd says why a stage ended early, and what to do.
func (m *model) explainEnd(o pipeline.Outcome) (meaning, step doc.Text) {
	cause, advice := splitAdvice(o.Reason)
	switch {
	case o.Status == pipeline.Failed:
		step = doc.Plain("The other results stand. Please report this fault, with the model and the command.")
	case o.Reason == "interrupted":
		step = doc.Plain("Run the command again, and let it finish.")
	case o.Status == pipeline.Timeout:
		step = m.longerTimeout()
	default:
		cause, step = explain(skipKinds, cause, advice)
		if first := m.firstObstacle(); first != "" && !strings.Contains(advice, "--kinetics") && isSymptom.MatchString(o.Reason) {
			first, advice = splitAdvice(first)
			_, step = explain(skipKinds, first, advice)
		}
	}
	return withFlags(sentence(m.Names.Rename(cause))), step
}

// isSymptom matches the reasons whose own step cannot help while the model has a firstObstacle.
var isSymptom = regexp.MustCompile(`^(needs polynomial or rational|the model gives no value|the model has no species)`)

// firstObstacle words, as the reason of a skip, what keeps every stage from the steady states.
func (m *model) firstObstacle() string {
	for _, note := range m.System.Notes {
		if note.Kind == ode.Omission && !strings.HasPrefix(note.Text, "the model has delays") {
			return "the equations are not the whole model: " + note.Text
		}
	}
	if len(m.System.Variables) == 0 {
		return "the model has no variables"
	}
	return ""
}

// flagWithValue takes as a value what is quoted, has a digit, or is a word that a flag can take.
var flagWithValue = regexp.MustCompile(`--[a-z][-a-z]*( ('[^']*'|\w*\d(\.?\w)*|(all|mass-action|multistationarity|leaks,persistence|parametric|ode)\b))?`)

// withFlags sets the flags of a sentence as code.
func withFlags(s string) (text doc.Text) {
	done := 0
	for _, at := range flagWithValue.FindAllStringIndex(s, -1) {
		text, done = slices.Concat(text, doc.Plain(s[done:at[0]]), doc.Code(s[at[0]:at[1]])), at[1]
	}
	return append(text, doc.Plain(s[done:])...)
}

func (m *model) longerTimeout() doc.Text {
	const usual, factor = 10 * time.Second, 6
	longer := max(factor*cmp.Or(m.Options.Timeout, usual), usual).Round(time.Second).String()
	if strings.HasSuffix(longer, "m0s") {
		longer = strings.TrimSuffix(longer, "0s")
	}
	return withFlags("Try --timeout " + longer + ", or longer still.")
}

// scanInstead is the step where a search through all parameter values has found nothing.
func (m *model) scanInstead(sought string) doc.Text {
	if own := pipeline.Equilibria.Result(m.Report); own != nil && own.Stable() > 0 {
		return withFlags("Try --stages scan --vary all, which looks for " + sought + " by changing one of the model's values at a time.")
	}
	return withFlags("No flag widens this search. To look for " + sought + " along a parameter of your choice, give each a value and run moiety scan with --vary.")
}

// obstacles keeps the particulars of an unknown verdict for those who can use them.
func obstacles(why string) doc.Block {
	return doc.Note(doc.Textf("What stood in the way: %s", withFullStop(why)))
}
