package reports

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/pipeline"
)

func TestNoVerdictIsExplainedByItsOwnWord(t *testing.T) {
	// These say nothing by themselves, or are as plain as any word that could explain them.
	plain := []string{"no", "not", "in", "of", "to", "can", "go", "with", "out"}
	for column, vocabulary := range verdictTable {
		seen := map[string]bool{}
		for _, entry := range slices.Concat(vocabulary.verdicts, openVerdicts) {
			v := verdictOf(column, entry.stored)
			if v.means == "" || v.matters == "" || seen[v.name] || seen[v.means] {
				t.Errorf("%s: %q lacks an explanation, or shares its name or explanation", column, v.name)
			}
			seen[v.name], seen[v.means] = true, true
			explanation := slices.Collect(words(strings.ToLower(v.means + " " + v.matters)))
			for word := range words(strings.ToLower(v.name + " " + v.also)) {
				if !slices.Contains(plain, word) && slices.Contains(explanation, word) {
					t.Errorf("%s: %q is explained by %q", column, v.name, word)
				}
			}
		}
	}
}

func TestEveryCellIsANumberOrInTheTable(t *testing.T) {
	expect := func(column, cell string) {
		if _, err := strconv.ParseFloat(cell, 64); verdictTable[column].asks == "" || err != nil && cell != "" && verdictOf(column, cell).means == "" {
			t.Errorf("the column %s, or its cell %q, is not explained", column, cell)
		}
	}
	for _, stage := range pipeline.Stages() {
		if presenters[stage].column != "" {
			expect(stage.Name(), "")
		}
	}
	for _, r := range samples() {
		for _, s := range newModel(r).stages() {
			if s.column != "" {
				expect(s.name, s.Cell)
			}
			for i, cell := range s.Further {
				expect(s.name+"_"+s.further[i].key, cell)
			}
		}
	}
}
