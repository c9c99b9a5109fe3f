package pipeline

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/balance"
)

// A VerdictChange is a question that the two reports answer differently.
type VerdictChange struct {
	Stage string `json:"stage"`
	// Question is empty for the stage's main verdict.
	Question string `json:"question,omitempty"`
	Old      string `json:"old"`
	New      string `json:"new"`
}

func (d *Difference) compareVerdicts(stage Node) {
	oldResult, newResult := d.OldReport.Outcome(stage).result, d.NewReport.Outcome(stage).result
	if stage.Name() == "equilibria" {
		d.compareStates(promised[storedStates](oldResult), promised[storedStates](newResult))
		return
	}
	before, after := answersOf(oldResult), answersOf(newResult)
	if before[asWritten] == before[""] && after[asWritten] == after[""] {
		delete(after, asWritten) // it would repeat the main verdict
	}
	for _, question := range slices.Sorted(maps.Keys(after)) {
		d.compareAnswers(VerdictChange{Stage: stage.Name(), Question: question, Old: before[question], New: after[question]})
	}
}

// compareAnswers takes unknown for no answer, since it can be a matter of time.
func (d *Difference) compareAnswers(c VerdictChange) {
	what := strings.TrimSpace(c.Stage + " " + c.Question)
	switch {
	case c.Old == c.New || c.Old == "":
	case c.Old == verdictUnknown:
		d.notCompared(what, "old", Outcome{Reason: "it is unknown, and in the new one " + c.New})
	case c.New == verdictUnknown:
		d.notCompared(what, "new", Outcome{Reason: "it is unknown, and in the old one " + c.Old})
	default:
		d.Verdicts = append(d.Verdicts, c)
	}
}

// answersOf returns the answers of a result by their questions. None depends on an order.
func answersOf(r result) map[string]string {
	answers := map[string]string{}
	switch r := r.(type) {
	case *LawsResult, *SmatrixResult, *PolynomialResult, *ParametricResult, *BranchesResult:
		return nil // they are large, and have no verdict
	case *BinomialityResult:
		return map[string]string{"": binomialWord(r)}
	case *BasisResult:
		return map[string]string{"dimension": strconv.Itoa(r.Dimension)}
	case *IdentifiabilityResult:
		for answer, names := range map[string][]string{"global": r.Global, "local": r.Local, "none": r.None, verdictUnknown: r.Open} {
			for _, name := range names {
				answers["of "+name] = answer
			}
		}
	case *ConservedResult:
		for _, q := range r.Quantities {
			answers[q.Expr] = q.Verdict
		}
	case *LeaksResult:
		suspicious := slices.ContainsFunc(r.Leaks, func(l Leak) bool { return l.Kind == string(balance.Suspicious) })
		answers["that are suspicious"] = map[bool]string{true: "some", false: "none"}[suspicious]
	case *PositivityResult:
		answers[""] = r.Verdict
		var escaping []string
		for _, e := range r.Escapes {
			escaping = append(escaping, e.Variable)
		}
		if len(escaping) > 0 {
			answers[""] += ": " + strings.Join(slices.Sorted(slices.Values(escaping)), ", ") + " can go negative"
		}
	case *ReproductionResult:
		if r.Value != nil {
			answers["R0"] = [...]string{"below 1", "1", "above 1"}[1+cmp.Compare(*r.Value, 1)]
		}
	default:
		return commonVerdicts(r)
	}
	return answers
}

func binomialWord(r *BinomialityResult) string {
	switch {
	case r.Strict:
		return "strictly binomial"
	case r.Binomial:
		return "binomial"
	}
	return "not binomial"
}

// commonVerdicts reads the fields that many stages share, so that a new one is compared too.
func commonVerdicts(r result) map[string]string {
	type verdict struct {
		Verdict string `json:"verdict"`
	}
	fields := promised[struct {
		Verdict   string  `json:"verdict"`
		AsWritten verdict `json:"as_written"`
		Points    []struct {
			Kind string `json:"kind"`
		} `json:"points"`
	}](r)
	answers := map[string]string{"": fields.Verdict}
	if written := cmp.Or(fields.AsWritten.Verdict, fields.Verdict); written != "" {
		answers[asWritten] = written
	}
	if fields.Points != nil {
		var kinds []string
		for _, point := range fields.Points {
			kinds = append(kinds, point.Kind)
		}
		answers["bifurcations"] = cmp.Or(strings.Join(kinds, ", "), "none")
	}
	return answers
}

const asWritten = "as written"
