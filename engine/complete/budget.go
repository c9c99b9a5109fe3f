package complete

import (
	"time"

	"github.com/moiety-crn/moiety/engine/internal/share"
)

// The limits on work. None depends on the clock, but for the time of a solver.
const (
	// searchWork bounds the starts of a search times the square of the columns, so
	// that a model of 100 columns gets 40 starts.
	searchWork = 400_000
	// cancellationWork bounds the steps of Newton's method in the search for
	// cancellation, times the size of a step: about half a second.
	cancellationWork = 4_000_000
	// mostColumnsToSearch bounds the models that are searched at all, as a step of
	// Newton's method is cubic in them. The largest curated BioModel in which a
	// search has found a fold has 135 variables. It also bounds the determinants of
	// kinetics that are not rational.
	mostColumnsToSearch = 400
	// mostColumnsToMove bounds the models whose witness is moved towards their own values.
	mostColumnsToMove = 60
	// mostColumnsToName bounds the models whose determinant is tried again with named differences.
	mostColumnsToName = 16
	// mostVariablesToLump bounds the models in which sums with equations of their own are sought.
	mostVariablesToLump = 40
	// enumerationWork is that of a roots.Problem: about 0.3 s. The two curated
	// BioModels that only enumeration decides take up to 12 million.
	enumerationWork = 100_000_000
	// mostPieces bounds the cases into which switches are split.
	mostPieces = 64
	// rankSteps bounds the steps in taking a rank by cases.
	rankSteps = 200_000

	// A question with more than fewSymbols gets only a part of the time of a solver.
	fewSymbols = 12
	// Beyond these numbers of symbols, no solver is asked to decide or to eliminate.
	mostSymbolsToDecide    = 60
	mostSymbolsToEliminate = 7
)

// aside is a solver's share for a question on which the property does not depend.
func aside(budget time.Duration) time.Duration { return budget / 10 }

// solverTime returns how much of the budget a solver gets. Some is kept back,
// so that an unknown answer comes with its reasons. A large question gets a
// fifth of the usual budget, lest a survey idle on it, and whatever is beyond that.
func solverTime(budget time.Duration, symbols int) time.Duration {
	most := budget * 19 / 20
	if symbols <= fewSymbols {
		return most
	}
	return max(budget/5, most-share.UsualBudget*4/5)
}
