package complete

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/poly"
)

// signChoices lists the signs that the symbols of a block can have together.
// It returns none if they are too many.
func (f *form) signChoices(b pencil.Block, most int) [][]int {
	return f.signChoicesOf(f.reachOfStacked(b.Rows...), most)
}

func (f *form) signChoicesOf(symbols []int, most int) [][]int {
	choices := [][]int{f.Signs}
	for _, v := range symbols {
		if f.Signs[v] != 0 {
			continue
		}
		var extended [][]int
		for _, base := range choices {
			for _, sign := range []int{1, -1, vanished} {
				signs := slices.Clone(base)
				signs[v] = sign
				if f.allows(signs, v) {
					extended = append(extended, signs)
				}
			}
		}
		choices = extended
		if len(choices) > most {
			return nil
		}
	}
	return choices
}

// allows reports whether symbol v can have its sign, given those of the earlier ones.
func (f *form) allows(signs []int, v int) bool {
	if signs[v] == vanished {
		return f.Symbols[v].MayVanish
	}
	if !f.Symbols[v].Range.Has(function.SignsOf(signs[v])) {
		return false
	}
	return !f.IsBracket(v) || slices.ContainsFunc(f.Symbols[v].Value, func(t poly.Term) bool {
		return slices.Contains(f.possibleSigns(t.Mono, signs), signs[v]*t.Coef.Sign())
	})
}
