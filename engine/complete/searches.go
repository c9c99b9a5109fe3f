package complete

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
)

// searches are those for one model. Each keeps to one smooth piece of it.
type searches struct {
	whole *form // which judges what they find
	// expected keep to the signs that the model's author takes for granted.
	// Where those are no restriction, anywhere is empty.
	expected, anywhere []*search
}

// search returns the ladder's searches.
func (l *ladder) search(ctx context.Context) *searches {
	if l.searches != nil {
		return l.searches
	}
	all := &searches{whole: l.form}
	l.searches = all
	if len(l.form.Columns) > mostColumnsToSearch {
		return all
	}
	all.anywhere = all.start(ctx, l.form.Source)
	narrow := l.form.Source
	narrow.Positive = slices.Concat(narrow.Positive, equilibrium.Expected(l.model.System))
	if len(narrow.Positive) > len(l.form.Source.Positive) {
		all.expected = all.start(ctx, narrow)
	}
	if len(all.expected) == 0 {
		all.expected, all.anywhere = all.anywhere, nil
	}
	return all
}

// start returns searches on some pieces of equations: that of the initial state,
// those of a few random states, and with whole exponents, which allow an exact witness.
func (all *searches) start(ctx context.Context, equations equilibrium.Equations) (list []*search) {
	const draws, mostSearches, spread = 12, 4, 2.0
	add := func(piece equilibrium.Equations) {
		same := func(s *search) bool { return slices.EqualFunc(s.form.Source.Zero, piece.Zero, expr.Equal) }
		if slices.ContainsFunc(list, same) {
			return
		}
		if f, err := formOf(ctx, piece); err == nil {
			list = append(list, newSearch(f, all.whole))
		}
	}
	random := rand.New(rand.NewPCG(1, 3))
	for draw := 0; draw < draws && len(list) < mostSearches && (draw == 0 || len(all.whole.Kinks) > 0); draw++ {
		state := map[string]float64{}
		for v, name := range equations.Variables {
			state[name], _ = equations.Usual(v, name)
			state[name] *= math.Exp(spread * random.NormFloat64() * float64(min(draw, 1)))
		}
		add(equations.PieceAt(state))
	}
	if len(list) > 0 && len(list[0].form.Calls()) > 0 {
		piece := list[0].form.Source.With(list[0].form.WholeExponents())
		if f, err := formOf(ctx, piece); err == nil && len(f.Calls()) == 0 {
			list = append(list, newSearch(f, all.whole))
		}
	}
	return list
}

func (all *searches) each() []*search { return slices.Concat(all.expected, all.anywhere) }

// run shares so many further starts among the expected searches, and then among the others.
func (all *searches) run(ctx context.Context, expected, anywhere int) *Evidence {
	if len(all.anywhere) == 0 {
		return runEach(ctx, all.expected, expected+anywhere)
	}
	if evidence := runEach(ctx, all.expected, expected); evidence != nil {
		return evidence
	}
	return runEach(ctx, all.anywhere, anywhere)
}

func runEach(ctx context.Context, list []*search, starts int) *Evidence {
	for _, s := range list {
		if evidence := s.run(ctx, (starts+len(list)-1)/len(list)); evidence != nil {
			return evidence
		}
	}
	return nil
}

func (all *searches) started() bool {
	return slices.ContainsFunc(all.each(), func(s *search) bool { return s.steady.Starts > 0 })
}

// landed reports whether any start has reached a steady state.
func (all *searches) landed() bool {
	return slices.ContainsFunc(all.each(), func(s *search) bool { return s.steady.Landed > 0 })
}

// landingStarts is how often a search that only wants some steady state tries.
const landingStarts = 12

// land reports whether some steady state can be found.
func (all *searches) land(ctx context.Context) bool {
	for _, s := range all.each() {
		for !all.landed() && s.steady.Starts < min(landingStarts, s.mostStarts()) && ctx.Err() == nil {
			s.steady.Land(ctx)
		}
	}
	return all.landed()
}
