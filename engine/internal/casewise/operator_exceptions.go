package casewise

import (
	"cmp"
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/cases"
)

// errRank says that the caller has expected more than the generic rank.
var errRank = errors.New("internal fault: two eliminations disagree on a rank")

// Exceptions returns loci outside which the chosen columns have at least the given
// rank, which must be their generic one. The loci include those known. They may be
// enough in spite of an error: the search was only cut short, and some are needless.
func (r *Restriction) Exceptions(ctx context.Context, chosen []bool, rank int, known []Locus) (loci []Locus, enough bool, err error) {
	doubts, ok, err := columnSet{r.operator, chosen}.narrowOn(ctx, r, rank)
	if err != nil || !ok {
		return nil, false, cmp.Or(err, errRank)
	}
	loci, err = resolve(ctx, r.region, doubts, known)
	return loci, true, err
}

// A columnSet is some columns of an operator.
type columnSet struct {
	operator *Operator
	chosen   []bool
}

func (c columnSet) sampleRank(ctx context.Context, region *cases.Region) (int, bool, error) {
	return c.operator.On(region).SampleRank(ctx, c.chosen)
}

func (c columnSet) narrow(ctx context.Context, region *cases.Region, rank int) ([]doubt, bool, error) {
	return c.narrowOn(ctx, c.operator.On(region), rank)
}

func (c columnSet) narrowOn(ctx context.Context, r *Restriction, rank int) ([]doubt, bool, error) {
	bound, err := r.boundRank(ctx, c.chosen, rank)
	if err != nil || bound.rank < rank {
		return nil, false, err
	}
	var doubts []doubt
	for i, region := 0, r.region; i < len(bound.unless) && region != nil; i++ {
		doubts = append(doubts, doubt{region: region, matrix: c, rank: rank, unless: bound.unless[i]})
		if region, err = region.NotVanishing(ctx, bound.unless[i]...); err != nil {
			return nil, false, err
		}
	}
	return doubts, true, nil
}
