package reports

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Branches, "Binomiality, case by case", "Binomial cases", presentBranches)
}

// A branchKind is what the steady-state ideal is like on a branch.
type branchKind int

const (
	strictBranch branchKind = iota
	monomialBranch
	notBinomialBranch
	noSteadyStateBranch
	undefinedBranch
	branchKinds
)

func (k branchKind) String() string {
	return [...]string{"strictly binomial", "binomial", "not binomial", "no steady state", "the model divides by zero"}[k]
}

func kindOfBranch(b pipeline.Branch) branchKind {
	switch {
	case b.Undefined:
		return undefinedBranch
	case !b.Binomial:
		return notBinomialBranch
	case b.Strict:
		return strictBranch
	case slices.Equal(b.Basis, []string{"1"}):
		return noSteadyStateBranch
	}
	return monomialBranch
}

// branchGroups has the branches of each kind, the most general first.
type branchGroups [branchKinds][]pipeline.Branch

func presentBranches(m *model, r *pipeline.BranchesResult) finding {
	if r.Generic != nil {
		f := presentBasis(m, r.Generic)
		lead := doc.Textf("For almost all parameter values the Gröbner basis has %s. The exceptions are not known.", count(len(r.Generic.Basis), "polynomial"))
		return finding{Blocks: slices.Insert(f.Blocks, 0, doc.Block(doc.Paragraph(lead)))}
	}
	if len(r.Branches) == 0 {
		return finding{Blocks: []doc.Block{doc.Paragraph(doc.Plain("Not even the basis for almost all parameter values was found."))}}
	}
	var groups branchGroups
	for _, b := range r.Branches {
		groups[kindOfBranch(b)] = append(groups[kindOfBranch(b)], b)
	}
	f := m.branchesVerdict(r, groups)
	f.Blocks = append(m.branchOverview(r.Branches, groups), m.branchBases(r.Branches))
	f.Blocks = append(f.Blocks, m.poles(r.Denominators)...)
	if len(r.Opaque) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("Taken as parameters of their own: %s.", basisList(m, r.Opaque))))
	}
	f.Blocks = append(f.Blocks, doc.Note(doc.Textf("An exact comprehensive Gröbner system %s, in grevlex order. "+
		"Binomial means at most two terms in each polynomial of the basis, and strictly binomial exactly two.", m.over(string(r.Domain)))))
	return f
}

func (m *model) branchesVerdict(r *pipeline.BranchesResult, groups branchGroups) finding {
	over := func(quantifier string) string {
		values := m.over(quantifier + " " + string(r.Domain))
		if len(groups[undefinedBranch]) > 0 {
			values += " at which " + m.subject() + " is defined"
		}
		return values
	}
	binomial := slices.Concat(groups[strictBranch], groups[monomialBranch], groups[noSteadyStateBranch])
	others := groups[notBinomialBranch]
	f := finding{Named: true, Tone: doc.Good, Cell: "always", Headline: "two terms are enough " + over("all")}
	switch {
	case len(binomial) == 0:
		f.Tone, f.Cell, f.Headline = doc.Neutral, "never", "more than two terms are needed "+over("all")
		f.Meaning = doc.Plain("The steady-state equations cannot be written with two terms each.")
	case len(others) == 0 && len(binomial) == len(groups[strictBranch]):
		f.Meaning = doc.Plain("Each steady-state equation can be written as a balance of exactly two terms.")
	case len(others) == 0 && len(binomial) == len(groups[noSteadyStateBranch]):
		f.Tone, f.Headline = doc.Warning, "no steady state "+over("any")
		f.Meaning = doc.Plain("The equations contradict one another, even over the complex numbers.")
	case len(others) == 0:
		where := "An"
		if len(groups[strictBranch]) > 0 {
			where = "For some of them an"
		}
		f.Meaning = doc.Plain(where + " equation has a single term, which rules out a positive steady state.")
	case len(others[0].Zero) > 0:
		f.Tone, f.Cell, f.Headline = doc.Neutral, "generically", "two terms are enough, but for "+count(len(others), "special case")
		f.Meaning = doc.Plain("The steady-state equations have two terms at most, unless the parameters meet certain equations exactly.")
		f.doubtIfEmpty(others)
	default:
		f.Tone, f.Cell, f.Headline = doc.Neutral, "specially", "two terms are enough only in "+count(len(binomial), "special case")
		f.Meaning = doc.Plain("The steady-state equations have two terms at most only where the parameters meet certain equations exactly.")
		f.doubtIfEmpty(binomial)
	}
	return f
}

// doubtIfEmpty withdraws a verdict that rests on exceptions, if all of them may be empty.
func (f *finding) doubtIfEmpty(exceptions []pipeline.Branch) {
	if !slices.ContainsFunc(exceptions, func(b pipeline.Branch) bool { return !b.Doubtful }) {
		f.Tone, f.Cell, f.Meaning = doc.Unknown, "unknown", doc.Plain("It is unknown whether any parameter values meet the conditions of such a case.")
		f.Named, f.Step = false, testConditions
	}
}

// branchOverview lists the branches if they are few, and otherwise counts each
// kind and gives the equations of its most general branches.
func (m *model) branchOverview(branches []pipeline.Branch, groups branchGroups) []doc.Block {
	const listed, examples = 12, 4
	if len(branches) <= listed {
		table := doc.Table{Columns: []string{"Where", "Verdict"}}
		for _, b := range branches {
			table.Add(m.shortConditions(b.Conditions), doc.Plain(kindOfBranch(b).String()))
		}
		return []doc.Block{table}
	}
	table := doc.Table{Columns: []string{"Verdict", "Branches", "The most general of them"}}
	for kind, group := range groups {
		for i, b := range group[:min(len(group), examples)] {
			where := doc.Plain("almost all " + m.parameterValues())
			if len(b.Zero) > 0 {
				where = m.shortConditions(pipeline.Conditions{Zero: b.Zero, Doubtful: b.Doubtful})
			}
			if i == 0 {
				table.Add(doc.Plain(branchKind(kind).String()), doc.Plain(strconv.Itoa(len(group))), where)
			} else {
				table.Add(nil, nil, where)
			}
		}
	}
	return []doc.Block{table, doc.Paragraph(doc.Plain("Each branch also leaves out the more special values that belong to others."))}
}

// shortConditions counts the conditions of a kind where they are too long to read.
func (m *model) shortConditions(c pipeline.Conditions) doc.Text {
	const readable = 300
	switch {
	case textLength(c.Zero) > readable:
		text := doc.Plain(count(len(c.Zero), "long equation"))
		if c.Doubtful {
			text = doc.Join(", ", text, doc.Badge(doc.Unknown, "may be empty"))
		}
		return text
	case textLength(slices.Concat(c.Except...)) <= readable:
		return m.conditions(c)
	case len(c.Zero) == 0:
		return doc.Plain("almost all " + m.parameterValues())
	}
	return m.briefConditions(pipeline.Conditions{Zero: c.Zero, Except: c.Except, Doubtful: c.Doubtful})
}

func textLength(texts []string) (length int) {
	for _, text := range texts {
		length += len(text)
	}
	return length
}

// branchBases gives the first branches in full, as many as a page can bear.
func (m *model) branchBases(branches []pipeline.Branch) doc.Block {
	const mostBytes = 60_000
	details := doc.Details{Summary: "Conditions and Gröbner bases of " + count(len(branches), "branch")}
	bytes := 0
	for i, b := range branches {
		if bytes += textLength(b.Basis) + textLength(b.Zero) + textLength(b.NotAllZero); i > 0 && (bytes > mostBytes || i == maxShownBranches) {
			details.Blocks = append(details.Blocks, doc.Paragraph(doc.Plain(fmt.Sprintf("The JSON report has %d more.", len(branches)-i))))
			break
		}
		title := doc.Strong(fmt.Sprintf("%d. %s", i+1, capital(kindOfBranch(b).String())))
		details.Blocks = append(details.Blocks, doc.Paragraph(doc.Textf("%s: %s", title, m.conditions(b.Conditions))))
		if len(b.Basis) == 0 {
			details.Blocks = append(details.Blocks, doc.Paragraph(doc.Plain("The basis is empty: every state is a steady state.")))
		} else if !b.Undefined {
			details.Blocks = append(details.Blocks, doc.Formulas(m.Formulas(b.Basis)))
		}
	}
	return details
}
