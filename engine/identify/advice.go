package identify

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
)

// Advice says what would make more of the unknowns identifiable.
type Advice struct {
	// Fix is one smallest set whose values would make all others identifiable, but
	// for those without effect.
	Fix []string
	// Measure lists the single variables whose measurement would gain most, the best first.
	Measure []Gain
	// Sizes are what knowing the sizes of the compartments would make identifiable, beside those.
	Sizes []string
}

// A Gain is what measuring a variable too, in every run, would bring.
type Gain struct {
	Variable     string
	Identifiable []string // that are not now
	Freedom      int      // by how much fewer unknowns would have to be fixed
}

const (
	mostGains = 3
	// maxAdviceWork is a few seconds' work, after which no further variable is tried.
	maxAdviceWork = 2_000_000_000
)

// Advise says what to fix, and what more to measure. If ctx ends, it returns what it has.
func (l *Local) Advise(ctx context.Context) (*Advice, error) {
	p, advice := l.problem, &Advice{}
	if len(l.kernel) == 0 {
		return advice, nil
	}
	// Sizes and amounts are easier to come by than rates. But an initial value that is
	// known is the model's number, and that, above all 0, may hide what a generic one shows.
	merit := func(q int) int {
		switch c := p.constants[q]; {
		case c.size:
			return 2
		case c.zero:
			return -2
		case c.valued:
			return -1
		case c.initial:
			return 1
		}
		return 0
	}
	for _, q := range slices.Sorted(slices.Values(l.freeConstants(l.kernel, merit))) {
		if name := p.constants[q].name; !slices.Contains(l.WithoutEffect, name) {
			advice.Fix = append(advice.Fix, name)
		}
	}
	b, sizes := l.evidence.newBound(l.kernel), sparse.NewEchelon(l.evidence.field)
	for q, c := range p.constants {
		if c.size {
			sizes.Add(sparse.FromDenseMod(b.along[q]))
		}
	}
	advice.Sizes = slices.DeleteFunc(l.determined(b, sizes), func(name string) bool {
		return slices.ContainsFunc(p.constants, func(c constant) bool { return c.size && c.name == name })
	})
	var err error
	advice.Measure, err = l.gains(ctx, b)
	return advice, err
}

// determined returns the quantities that further rows, in the kernel's coordinates, would make identifiable.
func (l *Local) determined(b *bound, rows *sparse.Echelon) []string {
	return slices.DeleteFunc(slices.Clone(l.problem.listing), func(name string) bool {
		change := sparse.FromDenseMod(b.project(l.gradients[name]))
		return len(change) == 0 || len(rows.Remainder(change)) > 0
	})
}

func compareGains(a, b Gain) int {
	return cmp.Or(len(b.Identifiable)-len(a.Identifiable), b.Freedom-a.Freedom)
}

// gains ranks the variables by what Euler's paths show of them, which is an upper
// bound, and proves the gains of the best by series.
func (l *Local) gains(ctx context.Context, b *bound) ([]Gain, error) {
	p, limit := l.problem, l.evidence.work+maxAdviceWork
	shown := indices.Map(p.states[:p.time()], func(string) *sparse.Echelon { return sparse.NewEchelon(b.field) })
	for _, at := range b.legs {
		if !at.first || b.work > limit-maxAdviceWork/2 {
			continue
		}
		_, err := b.walk(ctx, at, func(m *program.Modular) (news bool) {
			for i, rows := range shown {
				news = rows.Add(sparse.FromDenseMod(m.Tangent(program.Ref(i)))) || news
			}
			return news
		})
		if err != nil {
			return nil, err
		}
	}
	var hopes, gains []Gain
	for i, rows := range shown[:p.variables] {
		hopes = append(hopes, Gain{Variable: p.states[i], Identifiable: l.determined(b, rows), Freedom: rows.Rank()})
	}
	slices.SortStableFunc(hopes, compareGains)
	// A variable that shows only its own start is no gain.
	isIdle := func(g Gain) bool {
		return g.Freedom == 0 || g.Freedom == 1 && slices.Equal(g.Identifiable, []string{g.Variable})
	}
	for _, hope := range slices.DeleteFunc(hopes, isIdle) {
		if len(gains) >= mostGains && compareGains(gains[mostGains-1], hope) <= 0 || b.work > limit {
			break
		}
		gain, err := l.gain(ctx, hope, limit)
		if err != nil {
			return gains[:min(len(gains), mostGains)], err
		}
		if !isIdle(gain) {
			gains = append(gains, gain)
			slices.SortStableFunc(gains, compareGains)
		}
	}
	return gains[:min(len(gains), mostGains)], nil
}

// gain takes in the series of a variable, until they show as much as was hoped.
func (l *Local) gain(ctx context.Context, hope Gain, limit int64) (Gain, error) {
	e, gain := l.evidence.newEvidence(), Gain{Variable: hope.Variable}
	rows, err := l.evidence.rows.Reduced(ctx)
	if err != nil {
		return gain, err
	}
	for _, row := range slices.Backward(rows) {
		e.add(row)
	}
	target := []program.Ref{program.Ref(slices.Index(e.states, hope.Variable))}
	for _, at := range e.legs {
		if at.hidden || e.rank >= l.evidence.rank+hope.Freedom || e.work > limit {
			continue
		}
		in, err := e.newIntake(at, target)
		if err == nil {
			err = in.takeAll(ctx, true)
		}
		if err != nil {
			return gain, err
		}
	}
	kernel, err := e.kernel(ctx)
	gain.Freedom = e.rank - l.evidence.rank
	gain.Identifiable = slices.DeleteFunc(slices.Clone(hope.Identifiable), func(name string) bool { return len(l.changes(l.gradients[name], kernel)) > 0 })
	return gain, err
}
