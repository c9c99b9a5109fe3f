package casewise

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// A submatrix is what an elimination has left to do.
type submatrix struct {
	rows  []Row
	width int
}

func (m submatrix) sampleRank(ctx context.Context, region *cases.Region) (int, bool, error) {
	return SampleRank(ctx, region, m.rows, m.width)
}

// To spare a locus, an elimination may make this many terms, and as many again for each that it starts with.
const (
	spareTerms        = 2000
	spareTermsPerTerm = 20
)

var errSwollen = errors.New("the elimination makes more terms than it is worth")

func (m submatrix) narrow(ctx context.Context, region *cases.Region, rank int) ([]doubt, bool, error) {
	allowed := spareTerms
	for _, row := range m.rows {
		allowed += spareTermsPerTerm * termsOf(row)
	}
	found, doubts, err := m.descend(ctx, region, allowed)
	if errors.Is(err, errSwollen) {
		return nil, false, nil
	}
	return doubts, found == rank, err
}

// maxDoubtedRows bounds the rows that the doubts of one elimination keep.
const maxDoubtedRows = 8 << 20

// descend returns the rank of rows wherever none of the doubts applies.
// It fails with errSwollen rather than make more terms than allowed.
func (m submatrix) descend(ctx context.Context, region *cases.Region, allowed int) (rank int, doubts []doubt, err error) {
	rows, err := Normal(ctx, region, m.rows)
	if err != nil {
		return 0, nil, err
	}
	return (&descent{width: m.width, termsLeft: allowed}).run(ctx, region, rows)
}

// A descent is an elimination that assumes its pivots not to vanish.
type descent struct {
	width       int
	termsLeft   int
	doubtedRows int
}

func (s *descent) run(ctx context.Context, region *cases.Region, rows []Row) (rank int, doubts []doubt, err error) {
	m, err := newMatrix(ctx, region, rows, s.width)
	if err != nil {
		return 0, nil, err
	}
	m.termsLeft = &s.termsLeft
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
			below, more, err := s.run(ctx, m.region, apart)
			if doubts = append(doubts, more...); err != nil || below == NoRank {
				return NoRank, withoutRanks(doubts), err
			}
			if rank += below; !stays {
				continue
			}
		}
		d := doubt{region: m.region, matrix: submatrix{m.live(), s.width}, rank: rank + len(m.pivots), unless: next.unless}
		if s.doubtedRows += m.count; s.doubtedRows > maxDoubtedRows {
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
