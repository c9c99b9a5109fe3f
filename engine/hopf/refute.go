package hopf

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An effort bounds the work on one block.
type effort struct {
	rays  int // of the cone of fluxes
	terms int // products of terms in one determinant
	means int // terms of a determinant on which the inequality of means is tried
}

var (
	glance  = effort{rays: 100, terms: 5_000, means: 12}
	earnest = effort{rays: 1_000, terms: 1_000_000, means: 150}
)

// refute returns a certificate, or else says what is in its way.
func refute(ctx context.Context, sys *ode.System, e effort) (*Certificate, string, error) {
	net, err := newNetwork(ctx, sys)
	if err != nil {
		return nil, "", err
	}
	balance, err := lp.PositiveKernel(ctx, net.rows(), len(net.columns))
	if err != nil || !balance.Feasible {
		return &Certificate{NoSteadyState: err == nil}, "", err
	}
	// Each cover holds the cone of fluxes: first any rates at all, then just the cone.
	covers := make([][]lp.Vector, 1, 2)
	for t := range net.columns {
		covers[0] = append(covers[0], lp.Vector{{Index: t, Value: rat.Int(1)}})
	}
	rays, err := lp.Rays(ctx, net.rows(), len(net.columns), e.rays+len(net.columns))
	if err == nil {
		covers = slices.Insert(covers, 0, rays)
	} else if !errors.Is(err, limit.ErrTooLarge) {
		return nil, "", err
	}
	certificate := &Certificate{}
	for _, variables := range net.blocks() {
		var block Block
		var tooLarge bool
		for _, cover := range covers {
			block, err = net.cone(variables, cover).criterion(ctx, e)
			if tooLarge = errors.Is(err, limit.ErrTooLarge); !tooLarge {
				break
			}
		}
		block.Variables = indices.Pick(net.variables, variables)
		switch {
		case tooLarge:
			return nil, fmt.Sprintf("the Hurwitz determinant of %s is too large to expand", some(block.Variables)), nil
		case err != nil:
			return nil, "", err
		case block.Criterion == "":
			return nil, fmt.Sprintf("the Hurwitz determinant of %s has terms of both signs", some(block.Variables)), nil
		}
		certificate.Blocks = append(certificate.Blocks, block)
	}
	return certificate, "", nil
}

func some(names []string) string {
	const most = 4
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more variables", strings.Join(names[:most-1], ", "), len(names)-most+1)
}

// criterion returns a block without a criterion if none holds.
func (c cone) criterion(ctx context.Context, e effort) (Block, error) {
	every := func(holds func(matrix []rat.Rat, n int) bool) bool {
		return !slices.ContainsFunc(slices.Concat(c.modes, c.slopes), func(m []rat.Rat) bool { return ctx.Err() != nil || !holds(m, c.size) })
	}
	switch {
	case every(isDominant):
		return Block{Criterion: Dominant}, nil
	case every(isDissipative):
		return Block{Criterion: Dissipative}, nil
	}
	return c.byHurwitz(ctx, e)
}

// isDominant reports whether Gershgorin's discs of the columns lie in the closed
// left half plane. Sums and positive scalings of columns keep that.
func isDominant(matrix []rat.Rat, n int) bool {
	for j := range n {
		reach := matrix[j*n+j]
		for i := range n {
			if i != j {
				reach = reach.Add(matrix[i*n+j].Abs())
			}
		}
		if reach.Sign() > 0 {
			return false
		}
	}
	return true
}

// isDissipative reports whether −(M + Mᵀ) is positive semidefinite, by elimination.
// Sums keep that, and then Σ h·x² never grows along x′ = M·diag(h)·x. Networks whose
// fluxes are complex balanced pass this test.
func isDissipative(matrix []rat.Rat, n int) bool {
	form := make([]rat.Rat, n*n)
	for i := range n {
		for j := range n {
			form[i*n+j] = matrix[i*n+j].Add(matrix[j*n+i]).Neg()
		}
	}
	for k := range n {
		pivot := form[k*n+k]
		if pivot.Sign() < 0 {
			return false
		}
		for i := k + 1; i < n; i++ {
			if form[i*n+k].IsZero() {
				continue
			}
			if pivot.IsZero() {
				return false
			}
			factor := form[i*n+k].Quo(pivot)
			for j := k + 1; j < n; j++ {
				form[i*n+j] = form[i*n+j].Sub(factor.Mul(form[k*n+j]))
			}
		}
	}
	return true
}
