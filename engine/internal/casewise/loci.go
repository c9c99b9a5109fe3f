package casewise

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Elimination splits wherever a pivot can vanish, but at most such places another
// pivot does as well. So Exceptions does not keep the cases. It follows them only
// until the rank falls, and keeps the equations of those places. As these need
// not be disjoint, independent blocks of the matrix are searched one at a time.

// A Locus is the part of a region where all of some polynomials vanish.
type Locus struct {
	Equations []poly.Poly
	within    *cases.Region // nil, or a dense part of the locus
	crowded   bool          // see maxNestedLoci
}

// contains reports whether it is plain that the locus holds a region.
func (l Locus) contains(ctx context.Context, region *cases.Region) (bool, error) {
	return region.Satisfies(ctx, l.Equations...)
}

// NoRank is the rank where the exceptions leave nothing of a region.
const NoRank = -1

// Exceptions returns loci outside which the matrix has one rank on a region, and
// that rank. The loci include those known. With an error the rank is NoRank, unless
// the search was only cut short: then the result holds, but has needless loci.
func Exceptions(ctx context.Context, region *cases.Region, rows []Row, width int, known []Locus) (int, []Locus, error) {
	rank, doubts, err := submatrix{rows, width}.descend(ctx, region, math.MaxInt)
	if err != nil {
		return NoRank, nil, err
	}
	loci, err := resolve(ctx, region, doubts, known)
	return rank, loci, err
}

// resolve returns the known loci, and those within doubts. With an error it
// returns all that is doubted.
func resolve(ctx context.Context, region *cases.Region, doubts []doubt, known []Locus) ([]Locus, error) {
	s := &search{whole: region, loci: slices.Clone(known)}
	err := s.examine(ctx, doubts, math.MaxInt)
	if err != nil {
		s.loci = slices.Clone(known)
		for _, d := range doubts {
			s.loci = append(s.loci, Locus{Equations: d.unless})
		}
	}
	return s.loci, err
}

type search struct {
	whole *cases.Region
	loci  []Locus
}

// A doubt says that a matrix has at least some rank on a region, unless all of some polynomials vanish.
type doubt struct {
	region *cases.Region
	matrix doubted
	rank   int
	unless []poly.Poly
}

// doubted is a matrix whose rank is in doubt.
type doubted interface {
	// sampleRank is like SampleRank.
	sampleRank(context.Context, *cases.Region) (rank int, ok bool, err error)
	// narrow returns the doubts outside which the matrix has at least the rank on a
	// region. It reports false if the rank is lower there, or too costly to prove.
	narrow(ctx context.Context, region *cases.Region, rank int) (doubts []doubt, ok bool, err error)
}

// maxNestedLoci is the number of loci above which a doubted set that holds them
// becomes a locus itself, though the rank does not fall on all of it. That costs
// one branch more. But the set is then searched once rather than twice, and the
// branches around it have one exception in place of many.
const maxNestedLoci = 6

var errCrowded = errors.New("a doubt holds many loci")

// examine finds the loci within doubts, and fails with errCrowded if samples show
// more than the given number. It takes the large ones first, so that the search
// for smaller ones can leave them out.
func (s *search) examine(ctx context.Context, doubts []doubt, most int) error {
	var open []doubt
	for _, d := range doubts {
		parts, err := d.region.Vanishing(ctx, d.unless...)
		if err != nil {
			return err
		}
		for _, d.region = range parts {
			if known, err := s.knows(ctx, d.region); err != nil {
				return err
			} else if known {
				continue
			}
			falls, err := d.plainlyFalls(ctx)
			switch {
			case err != nil:
			case !falls:
				open = append(open, d)
			case most == 0:
				err = errCrowded
			default:
				most, err = most-1, s.record(ctx, d, false)
			}
			if err != nil {
				return err
			}
		}
	}
	for i, d := range open {
		open[i] = doubt{}
		region, err := s.withoutLoci(ctx, d.region)
		if err != nil {
			return err
		}
		if region == nil {
			continue
		}
		more, keeps, err := d.matrix.narrow(ctx, region, d.rank)
		if err == nil && keeps {
			err = s.examine(ctx, more, maxNestedLoci)
		}
		if err == nil && !keeps || errors.Is(err, errCrowded) {
			err = s.record(ctx, d, keeps)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// plainlyFalls reports whether a sample has a lower rank. A misleading sample
// only adds a needless locus.
func (d doubt) plainlyFalls(ctx context.Context) (bool, error) {
	if d.rank == NoRank {
		return true, nil
	}
	rank, ok, err := d.matrix.sampleRank(ctx, d.region)
	return ok && rank < d.rank, err
}

// knows reports whether it is plain that a locus holds a region.
func (s *search) knows(ctx context.Context, region *cases.Region) (bool, error) {
	for _, l := range s.loci {
		if inside, err := l.contains(ctx, region); inside || err != nil {
			return inside, err
		}
	}
	return false, nil
}

// withoutLoci takes from a region the known loci that have one equation, which
// makes units. It returns nil if a locus holds all of the region.
func (s *search) withoutLoci(ctx context.Context, region *cases.Region) (*cases.Region, error) {
	for _, l := range s.loci {
		if len(l.Equations) > 1 {
			if inside, err := l.contains(ctx, region); inside || err != nil {
				return nil, err
			}
			continue
		}
		var err error
		if region, err = region.NotVanishing(ctx, l.Equations...); region == nil {
			return nil, err
		}
	}
	return region, nil
}

// record adds the closure of a doubt's region to the loci, of which it keeps only the largest.
func (s *search) record(ctx context.Context, d doubt, crowded bool) error {
	if known, err := s.knows(ctx, d.region); known || err != nil {
		return err
	}
	equations, err := s.whole.Closure(ctx, d.region)
	if err != nil {
		return err
	}
	if len(equations) == 0 {
		equations = d.unless
	}
	latest, kept := Locus{Equations: equations, within: d.region, crowded: crowded}, s.loci[:0]
	for _, l := range s.loci {
		inside := false
		if l.within != nil {
			if inside, err = latest.contains(ctx, l.within); err != nil {
				return err
			}
		}
		if !inside {
			kept = append(kept, l)
		}
	}
	s.loci = append(kept, latest)
	return nil
}
