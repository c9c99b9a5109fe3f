package reports

import (
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Persistence, "Species that can die out", "Persistent", presentPersistence)
}

func presentPersistence(m *model, r *pipeline.PersistenceResult) finding {
	f := finding{Tone: doc.Unknown, Cell: r.Verdict, Headline: "whether a species can die out is unknown"}
	switch {
	case r.Verdict == "yes":
		f.Named, f.Tone, f.Headline = true, doc.Good, "no species can die out"
		f.Meaning = doc.Textf("From a positive start each stays away from 0, %s.", m.overSameSigns())
	case len(r.Dying) > 0:
		f.Named, f.Tone, f.Headline = true, doc.Warning, "some species die out"
		f.Meaning = doc.Textf("From every positive start, and %s, these come ever closer to 0: %s.", m.overSameSigns(), m.dying(r.Dying))
	case r.Obstacle != "":
		f.Meaning = doc.Textf("The test, which goes by the structure of the reactions, does not apply: %s.", r.Obstacle)
	case len(r.Critical) > 0:
		f.Meaning = doc.Textf("Once these are all gone, nothing brings them back, and no moiety keeps them from going: %s. Whether they do may depend on the parameters.",
			m.someNames(r.Critical[0]))
	case r.Safe:
		f.Headline = "no species can die out while all stay bounded"
		f.Meaning = doc.Textf("No bound was found for %s.", m.someNames(r.Unbounded))
	default:
		f.Meaning = doc.Plain("There are too many sets of species that could vanish together to test them all.")
	}
	if !f.Named {
		f.Step = doc.Plain("No flag is known to help. Look at the stage equilibria instead: a stable steady state with a species at 0 shows that it can die out.")
	}
	f.Caveats = []doc.Text{eventsLeftOut(m.eventNames())}
	f.Blocks, f.PagesOnly = m.siphonBlocks(r), len(r.Critical) == 0 && r.Listed
	return f
}

func (m *model) overSameSigns() string {
	if !m.isSymbolic() {
		return m.over("all")
	}
	return m.over("all") + " with the signs of those in use"
}

func (m *model) dying(sets [][]string) doc.Text {
	var singles []string
	var others []doc.Text
	for _, set := range sets {
		if len(set) == 1 {
			singles = append(singles, set...)
		} else if len(others) < 3 {
			others = append(others, doc.Join(" or ", m.Formulas(set)...))
		}
	}
	return doc.Join("; ", append([]doc.Text{m.someNames(singles)}, others...)...)
}

func (m *model) siphonBlocks(r *pipeline.PersistenceResult) (blocks []doc.Block) {
	table := func(heading string, siphons [][]string) []doc.Block {
		t := doc.Table{Columns: []string{heading}}
		for _, siphon := range siphons[:min(len(siphons), maxShownBranches)] {
			t.AddLit(siphon, doc.Join(", ", m.Formulas(siphon)...))
		}
		return withRemainder(t, len(siphons))
	}
	if len(r.Critical) > 0 {
		blocks = table("Siphons without a moiety, which may die out together", r.Critical)
	}
	critical := map[string]bool{}
	for _, siphon := range r.Critical {
		critical[strings.Join(siphon, " ")] = true
	}
	safe := slices.DeleteFunc(slices.Clone(r.Siphons), func(siphon []string) bool { return critical[strings.Join(siphon, " ")] })
	if len(safe) > 0 {
		blocks = append(blocks, doc.Details{Summary: count(len(safe), "minimal siphon") + " with a moiety", Blocks: table("Siphon", safe)})
	}
	note := "A siphon is a set of species of which none is made while all are absent. "
	if r.Listed {
		note += "There " + map[bool]string{true: "is ", false: "are "}[len(r.Siphons) < 2] + count(len(r.Siphons), "minimal one") + "."
	} else {
		note += "The minimal ones are too many to list."
	}
	return append(blocks, doc.Note(doc.Plain(note)))
}
