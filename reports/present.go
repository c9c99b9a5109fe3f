package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A finding is one stage's result, as people are to read it.
type finding struct {
	// Headline is the verdict in plain words, with no full stop: "3 linear
	// conservation laws". Leave it empty where there is nothing worth a place at
	// the top of the report.
	Headline string
	// Named puts the name of Cell's verdict before the headline, and why it matters after the meaning.
	Named bool
	Tone  doc.Tone
	// Meaning says in a sentence or two what follows for a modeller.
	Meaning doc.Text
	// Caveats end the meaning, and say what the verdict leaves out.
	Caveats []doc.Text
	// Step says what to try, or else what to look at. No unknown goes without one.
	Step doc.Text
	// Cell is a number or a word or two for the batch index, which can sort,
	// filter and chart it: "3", "complete", "unknown". A word needs its line in verdictTable.
	Cell string
	// Further has a cell for each of the presenter's further columns.
	Further []string
	// Blocks make the stage's section, with the evidence. There may be none.
	Blocks []doc.Block
	// PagesOnly keeps the section out of the terminal.
	PagesOnly bool
	// Reference puts the blocks among those that describe the model, and not in a section.
	Reference bool
}

type presenter struct {
	title, column string
	show          func(*model) (f finding, hasResult bool)
	further       []column // of the index, beside the stage's own
	// quietSkip may give one line that stands for a skip which nobody need act on.
	quietSkip func(*model) string
}

// A column has a heading in the index, and a key in summary.csv.
type column struct{ heading, key string }

var presenters = map[pipeline.Node]presenter{}

// present registers how a stage is shown: the title of its section, the heading
// of its column in the index (empty for no column), and its presenter.
func present[R any](stage *pipeline.Stage[R], title, column string, show func(*model, *R) finding) {
	presenters[stage] = presenter{title: title, column: column, show: func(m *model) (finding, bool) {
		result := stage.Result(m.Report)
		if result == nil {
			return finding{}, false
		}
		return show(m, result), true
	}}
}

// A shownStage is a stage that was asked for, with its finding if it has one.
type shownStage struct {
	presenter
	finding
	pipeline.Outcome
	name string
}

func (m *model) stages() []shownStage {
	var stages []shownStage
	for _, node := range pipeline.Stages() {
		s := shownStage{presenter: presenters[node], Outcome: m.Outcome(node), name: node.Name()}
		if s.Status == "" {
			continue
		}
		var hasResult bool
		if s.show != nil {
			s.finding, hasResult = s.show(m)
		}
		if s.Status != pipeline.OK {
			// What a part of a result shows is not the stage's verdict.
			s.finding = finding{Tone: doc.Unknown, Cell: string(s.Status), Blocks: s.Blocks, PagesOnly: s.PagesOnly, Reference: s.Reference}
			if s.Status == pipeline.Skipped && s.quietSkip != nil && !slices.Contains(m.Options.Stages, s.name) {
				s.Tone, s.Headline = doc.Neutral, s.quietSkip(m)
				_, s.Step = m.explainEnd(s.Outcome)
			}
			if hasResult && len(s.Blocks) > 0 {
				end := "the time ran out"
				if s.Status == pipeline.Skipped {
					end = "the stage met a limit on size"
				}
				s.Blocks = slices.Insert(s.Blocks, 0, doc.Block(doc.Paragraph(doc.Plain("This is only what was found before "+end+"."))))
			}
		}
		stages = append(stages, s)
	}
	return stages
}

// count returns "1 law", "3 laws" or "no law".
func count(n int, noun string) string {
	switch {
	case n == 0:
		return "no " + noun
	case n == 1, strings.HasSuffix(noun, "species"):
		return fmt.Sprint(n, " ", noun)
	case strings.HasSuffix(noun, "y"):
		return fmt.Sprint(n, " ", noun[:len(noun)-1], "ies")
	case strings.HasSuffix(noun, "ch"):
		return fmt.Sprint(n, " ", noun, "es")
	}
	return fmt.Sprint(n, " ", noun, "s")
}

// capital gives s a capital if it starts with an ordinary word, and not with a
// name such as k1 or x. Headlines get theirs by themselves.
func capital(s string) string {
	word, _, _ := strings.Cut(s, " ")
	if word != "a" && len(word) < 2 || strings.ContainsFunc(strings.TrimRight(word, ",:;"), func(r rune) bool { return (r < 'a' || r > 'z') && r != '-' }) {
		return s
	}
	return strings.ToUpper(s[:1]) + s[1:]
}

// sentence makes a sentence of a stored reason or note.
func sentence(s string) string {
	if s == "" {
		return ""
	}
	return withFullStop(capital(s))
}
