package casewise

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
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
}

// contains reports whether it is plain that the locus holds a region.
func (l Locus) contains(ctx context.Context, region *cases.Region) (bool, error) {
	for _, p := range l.Equations {
		if forms, err := region.Reduce(ctx, p); err != nil || !forms[0].IsZero() {
			return false, err
		}
	}
	return true, nil
}

// NoRank is the rank where the exceptions leave nothing of a region.
const NoRank = -1

// Exceptions returns loci outside which the matrix has one rank on a region, and
// that rank. The loci include those known. With an error the rank is NoRank, unless
// the search was only cut short: then the result holds, but has needless loci.
func Exceptions(ctx context.Context, region *cases.Region, rows []Row, width int, known []Locus) (int, []Locus, error) {
	s := &search{whole: region, width: width, loci: slices.Clone(known)}
	rank, doubts, err := s.descend(ctx, region, rows)
	if err != nil {
		return NoRank, nil, err
	}
	if err := s.examine(ctx, doubts); err != nil {
		s.loci = slices.Clone(known)
		for _, d := range doubts {
			s.loci = append(s.loci, Locus{Equations: d.unless})
		}
		return rank, s.loci, err
	}
	return rank, s.loci, nil
}

type search struct {
	whole *cases.Region
	width int
	loci  []Locus

	doubtedRows int
}

// A doubt is a block of rows with its rank on a region, unless all of some polynomials vanish.
type doubt struct {
	region *cases.Region
	rows   []Row
	rank   int
	unless []poly.Poly
}

// maxDoubtedRows bounds the rows that the doubts of one elimination keep.
const maxDoubtedRows = 8 << 20

// descend returns the rank of rows wherever none of the doubts applies.
func (s *search) descend(ctx context.Context, region *cases.Region, rows []Row) (rank int, doubts []doubt, err error) {
	rows, err = Normal(ctx, region, rows)
	if err != nil {
		return 0, nil, err
	}
	s.doubtedRows = 0
	return s.descendNormal(ctx, region, rows)
}

func (s *search) descendNormal(ctx context.Context, region *cases.Region, rows []Row) (rank int, doubts []doubt, err error) {
	m, err := newMatrix(ctx, region, rows, s.width)
	if err != nil {
		return 0, nil, err
	}
	var own []int // the doubts of this block, which hold the rank before them until the end
	for {
		next, err := m.advance(ctx)
		if err != nil {
			return 0, nil, err
		}
		if next == nil {
			break
		}
		// What is assumed for one block must not serve another, as its doubt has only the one.
		apart, stays := m.separate(next.number)
		if len(apart) > 0 {
			below, more, err := s.descendNormal(ctx, m.region, apart)
			if doubts = append(doubts, more...); err != nil || below == NoRank {
				return NoRank, withoutRanks(doubts), err
			}
			if rank += below; !stays {
				continue
			}
		}
		d := doubt{m.region, m.live(), rank + len(m.pivots), next.unless}
		if s.doubtedRows += len(d.rows); s.doubtedRows > maxDoubtedRows {
			return 0, nil, sparse.ErrTooLarge
		}
		own, doubts = append(own, len(doubts)), append(doubts, d)
		general, err := m.region.NotVanishing(ctx, next.unless...)
		if general == nil {
			return NoRank, withoutRanks(doubts), err
		}
		if err := m.take(ctx, next, general); err != nil {
			return 0, nil, err
		}
	}
	rank += len(m.pivots)
	for _, k := range own {
		doubts[k].rank = rank - doubts[k].rank
	}
	return rank, doubts, nil
}

// withoutRanks makes loci of doubts that leave nothing of a region.
func withoutRanks(doubts []doubt) []doubt {
	for i := range doubts {
		doubts[i].rank = NoRank
	}
	return doubts
}

// examine finds the loci within doubts. It takes the large ones first, so that
// the search for smaller ones can leave them out.
func (s *search) examine(ctx context.Context, doubts []doubt) error {
	var open []doubt
	for _, d := range doubts {
		parts, err := d.region.Vanishing(ctx, d.unless...)
		if err != nil {
			return err
		}
		for _, part := range parts {
			narrowed := doubt{part, d.rows, d.rank, d.unless}
			if keeps, err := s.mayKeepRank(ctx, &narrowed); err != nil {
				return err
			} else if keeps {
				open = append(open, narrowed)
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
		rank, more, err := s.descend(ctx, region, d.rows)
		switch {
		case err != nil:
		case rank == d.rank:
			err = s.examine(ctx, more)
		default:
			err = s.record(ctx, d)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// mayKeepRank records the region of a doubt if a sample has a lower rank. A
// misleading sample only adds a needless locus.
func (s *search) mayKeepRank(ctx context.Context, d *doubt) (bool, error) {
	if d.rank != NoRank {
		rank, ok, err := SampleRank(ctx, d.region, d.rows, s.width)
		if err != nil || !ok || rank >= d.rank {
			return err == nil, err
		}
	}
	return false, s.record(ctx, *d)
}

// SampleRank returns the rank at a random point of a region modulo a prime, which
// is at most the generic rank. ok is false if it finds no point.
func SampleRank(ctx context.Context, region *cases.Region, rows []Row, width int) (rank int, ok bool, err error) {
	images, ok := sampleRows(region, rows)
	if !ok {
		return 0, false, nil
	}
	rank, err = sparse.RankMod(ctx, zp.Prime(0), images, width)
	return rank, true, err
}

func sampleRows(region *cases.Region, rows []Row) ([]sparse.Vector[uint64], bool) {
	value, ok := region.Sample(zp.Prime(0).P)
	if !ok {
		return nil, false
	}
	images := make([]sparse.Vector[uint64], len(rows))
	for i, row := range rows {
		images[i] = make(sparse.Vector[uint64], 0, len(row))
		for _, e := range row {
			image, ok := value(e.Value)
			if !ok {
				return nil, false
			}
			if image != 0 {
				images[i] = append(images[i], sparse.Entry[uint64]{Index: e.Index, Value: image})
			}
		}
	}
	return images, true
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
func (s *search) record(ctx context.Context, d doubt) error {
	for _, l := range s.loci {
		if inside, err := l.contains(ctx, d.region); inside || err != nil {
			return err
		}
	}
	equations, err := s.whole.Closure(ctx, d.region)
	if err != nil {
		return err
	}
	if len(equations) == 0 {
		equations = d.unless
	}
	latest, kept := Locus{equations, d.region}, s.loci[:0]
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
