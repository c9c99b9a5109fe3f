package complete

import (
	"context"
	"time"
)

const (
	usualBudget = 10 * time.Second // stands in where there is no deadline

	// Solvers decide a question with more than fewSymbols at once or not at all.
	fewSymbols = 12
	// Beyond these sizes, the decision and the elimination were never seen to end.
	mostSymbolsToDecide    = 60
	mostSymbolsToEliminate = 7
)

func timeLeft(ctx context.Context) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return time.Until(deadline)
	}
	return usualBudget
}

// aside limits work that is a side issue, or unlikely to end if it does not end soon.
func aside(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, timeLeft(ctx)/10)
}

// solverTime returns how much of the time left a solver gets. Some is kept back,
// so that an unknown answer comes with its reasons. A large question gets a
// fifth of the usual budget, lest a survey idle on it, and whatever is beyond that.
func solverTime(left time.Duration, symbols int) time.Duration {
	most := left * 19 / 20
	if symbols <= fewSymbols {
		return most
	}
	return max(left/5, most-usualBudget*4/5)
}

// searchWork bounds the starts of a search times the square of the columns, so
// that a model of 100 columns gets 40 starts.
const searchWork = 400_000
