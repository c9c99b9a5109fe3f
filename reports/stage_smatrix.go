package reports

import (
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Smatrix, "Terms of the equations", "", presentSmatrix) }

func presentSmatrix(m *model, r *pipeline.SmatrixResult) finding {
	if len(r.Terms) == 0 || m.System == nil {
		return finding{}
	}
	effects, species := make([][]string, len(r.Terms)), make([][]string, len(r.Terms))
	for i, row := range r.Rows[:min(len(r.Rows), len(m.System.Variables))] {
		name := m.System.Variables[i].Name
		for _, entry := range row {
			if j := entry.Term; j >= 0 && j < len(r.Terms) {
				effects[j], species[j] = append(effects[j], m.name(name)+": "+entry.Value), append(species[j], name)
			}
		}
	}
	table := doc.Table{Columns: []string{"Term", "Coefficient in each equation"}}
	for j, term := range r.Terms {
		table.AddLit(species[j], m.Formula(term), doc.Plain(strings.Join(effects[j], ", ")))
	}
	definitions := m.equations(r.Definitions)
	blocks := []doc.Block{table}
	if len(definitions) > 0 {
		blocks = append(blocks, definitions)
	}
	return finding{Reference: true, Blocks: []doc.Block{doc.Details{Summary: count(len(r.Terms), "term") + " of the equations", Blocks: blocks}}}
}
