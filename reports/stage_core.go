package reports

import (
	"fmt"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Core, "Network and core", "Deficiency", presentCore) }

func presentCore(m *model, r *pipeline.CoreResult) finding {
	n := r.Network
	f := finding{
		Headline: fmt.Sprintf("a network of deficiency %d with %s", n.Deficiency, count(len(r.Intermediates), "intermediate")),
		Cell:     strconv.Itoa(n.Deficiency),
		Blocks: []doc.Block{m.structure(n), doc.Note(doc.Plain("A complex is one side of a reaction, a linkage class is a group of complexes " +
			"that reactions join, and the rank counts the independent ways in which the reactions change the species."))},
	}
	switch {
	case n.Deficiency == 0 && n.WeaklyReversible:
		f.Tone = doc.Good
		f.Meaning = doc.Textf("Every reaction lies on a cycle. So %s, each positive start has just one positive steady state with its totals.", m.over("all"))
	case n.Deficiency == 0:
		f.Meaning = doc.Textf("Some reaction lies on no cycle. So there is no positive steady state %s.", m.over("any"))
	default:
		f.Meaning = doc.Plain("A deficiency above zero does not by itself settle how many positive steady states there are.")
	}
	if len(r.Intermediates) > 0 {
		f.Meaning = doc.Join(" ", f.Meaning, doc.Textf("At a steady state the intermediates follow from the other species, which form a core with %s.",
			count(len(r.Reactions), "reaction")))
		f.Blocks = append(f.Blocks, m.intermediates(r.Intermediates)...)
		f.Blocks = append(f.Blocks, m.coreReactions(r)...)
	}
	f.Blocks = append(f.Blocks, m.liftedBasis(r)...)
	f.Blocks = append(f.Blocks, m.abbreviations(r.Definitions)...)
	return f
}

func (m *model) structure(n pipeline.NetworkStructure) doc.Block {
	reversible := "It is weakly reversible: every reaction lies on a cycle."
	if !n.WeaklyReversible {
		reversible = "It is not weakly reversible: some reaction lies on no cycle."
	}
	list := doc.List{
		doc.Textf("One-way reactions: %d. Complexes: %d. Linkage classes: %d. Rank: %d.", n.Reactions, n.Complexes, len(n.LinkageClasses), n.Rank),
		doc.Textf("The deficiency is %d − %d − %d = %d.", n.Complexes, len(n.LinkageClasses), n.Rank, n.Deficiency),
		doc.Plain(reversible),
	}
	if len(n.Enzymes) > 0 {
		list = append(list, doc.Textf("Enzymes, which no reaction changes: %s.", doc.Join(", ", m.Formulas(n.Enzymes)...)))
	}
	return list
}

func (m *model) intermediates(list []pipeline.Intermediate) []doc.Block {
	table := doc.Table{Columns: []string{"Intermediate", "Input", "μ"}}
	for _, y := range list {
		if len(y.Inputs) == 0 {
			table.AddLit([]string{y.Name}, m.Formula(y.Name), doc.Plain("none"))
		}
		for _, input := range y.Inputs {
			table.AddLit(m.species(y.Name, input.Complex), m.Formula(y.Name), m.Formula(input.Complex), m.Formula(input.Mu))
		}
	}
	reading := doc.Plain("At a steady state an intermediate is the sum, over its inputs, of μ times the product of the input's species.")
	return []doc.Block{doc.Heading("Intermediates"), doc.Paragraph(reading), table}
}

func (m *model) coreReactions(r *pipeline.CoreResult) []doc.Block {
	if len(r.Reactions) == 0 {
		return nil
	}
	table := doc.Table{Columns: []string{"Core reaction", "Constant", "φ"}}
	for _, x := range r.Reactions {
		table.AddLit(m.species(x.From, x.To), m.Relation(x.From, doc.Yields, x.To), m.Formula(x.Name), m.Formula(x.Phi))
	}
	independence := "The core's constants φ are algebraically independent, so its basis holds for them as for free constants."
	if !r.Independent {
		independence = "The core's constants φ seem to depend on one another, so its basis is computed in the model's own parameters."
	}
	return []doc.Block{doc.Heading("The core network"), table, doc.Paragraph(doc.Plain(independence))}
}

func (m *model) liftedBasis(r *pipeline.CoreResult) []doc.Block {
	b := r.Basis
	if b == nil {
		return []doc.Block{doc.Paragraph(doc.Plain("The core's Gröbner basis was not found: it is too large for the time and memory allowed. " +
			"Look at the stage binomiality instead, which can often do without it."))}
	}
	verdict := "At least one has more than two terms, so the steady-state ideal is not binomial."
	if b.Binomial {
		verdict = "None has more than two terms, so the steady-state ideal is binomial."
	}
	listed := func(summary string, formulas []string) doc.Block {
		return doc.Details{Summary: summary, Blocks: []doc.Block{doc.Formulas(m.Formulas(formulas))}}
	}
	if len(r.Intermediates) == 0 {
		return []doc.Block{doc.Paragraph(doc.Textf("The Gröbner basis has %s. %s", count(len(b.Lifted), "polynomial"), verdict)), listed("The basis", b.Lifted)}
	}
	return []doc.Block{
		doc.Paragraph(doc.Textf("The core's Gröbner basis has %s, and lifts to one of %d for the whole network. %s",
			count(len(b.Core), "polynomial"), len(b.Lifted), verdict)),
		listed("The core's basis", b.Core), listed("The lifted basis", b.Lifted),
	}
}
