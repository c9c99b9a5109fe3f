package groebner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"sync"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Solution is the basis of a Problem, kept only for writing out. Where F4
// found it, it takes a small part of the memory of a Basis.
type Solution struct {
	Proved bool // as for Basis
	Stats  Stats

	names   []string
	threads int
	basis   *Basis
	image   f4.System       // if basis is nil
	lifted  []liftedElement // over Q, the coefficients for the terms of image
}

// Solve is Compute for a problem, which can have no parameters.
func (p *Problem) Solve(ctx context.Context, opts Options) (*Solution, error) {
	if err := p.Ring.check(p.Generators); err != nil {
		return nil, err
	}
	if n := p.Ring.indices(p.Generators); n != len(p.Names) || n != p.Ring.Variables {
		return nil, fmt.Errorf("the problem has %d names, %d variables and %d indices", len(p.Names), p.Ring.Variables, n)
	}
	if p.Ring.Characteristic == 0 && opts.Backend == nil && !opts.Certify {
		return p.solveOverRationals(ctx, opts.Threads)
	}
	if p.Ring.Characteristic == 0 || opts.Backend != nil {
		basis, err := Compute(ctx, p.Ring, p.Generators, opts)
		if err != nil {
			return nil, err
		}
		return &Solution{Proved: basis.Proved, Stats: basis.Stats, names: p.Names, threads: opts.Threads, basis: basis}, nil
	}
	result, err := runF4(ctx, p.Ring, p.Ring.Characteristic, p.Generators, opts)
	if err != nil {
		return nil, explain(err)
	}
	return &Solution{Proved: opts.Certify, Stats: statsOf("F4", 1, result), names: p.Names, threads: opts.Threads, image: result.System}, nil
}

// solveOverRationals is overRationals, without making polynomials of a lifted basis.
// Exact arithmetic gets a tenth of its work at first, and all of it unless F4's
// matrices show that to be in vain: it would be a fifth of the time for katsura9.
func (p *Problem) solveOverRationals(ctx context.Context, threads int) (*Solution, error) {
	basis, err := exactBasis(ctx, p.Ring, p.Generators, exactWork/10)
	if errors.Is(err, errBudget) {
		lifted, failure := p.solveByLifting(ctx, threads)
		if failure == nil && slices.ContainsFunc(lifted.Stats.Rounds, func(r Round) bool { return r.Entries > exactWork }) {
			return lifted, nil
		}
		basis, err = exactBasis(ctx, p.Ring, p.Generators, exactWork)
		if errors.Is(err, errBudget) {
			return lifted, failure
		}
	}
	if err != nil {
		return nil, explain(err)
	}
	return &Solution{Proved: true, Stats: basis.Stats, names: p.Names, threads: threads, basis: basis}, nil
}

func (p *Problem) solveByLifting(ctx context.Context, threads int) (*Solution, error) {
	l, err := liftElements(ctx, p.Ring, p.Generators, newPrimeSource(p.Generators), threads)
	if err != nil {
		return nil, explain(err)
	}
	return &Solution{Stats: l.stats(), names: p.Names, threads: threads, image: l.first.System, lifted: l.elements}, nil
}

// WriteTo writes one monic polynomial a line, by ascending leading monomial, each
// with its terms descending.
func (s *Solution) WriteTo(w io.Writer) (written int64, err error) {
	lines, appendLine := len(s.image.Polys), s.imageLines()
	if s.basis != nil {
		lines, appendLine = len(s.basis.Polys), s.appendRational
	}
	// Threads format a few lines each, and pass round the turn to write.
	const chunk = 8
	turns := make([]chan struct{}, max(1, s.threads))
	for k := range turns {
		turns[k] = make(chan struct{}, 1)
	}
	turns[0] <- struct{}{}
	var group sync.WaitGroup
	for k := range turns {
		group.Go(func() {
			var text []byte
			for from, failed := k*chunk, false; from < lines && !failed; from += len(turns) * chunk {
				text = text[:0]
				for i := from; i < min(from+chunk, lines); i++ {
					text = append(appendLine(text, i), '\n')
				}
				if <-turns[k]; err == nil {
					var n int
					n, err = w.Write(text)
					written += int64(n)
				}
				failed = err != nil
				turns[(k+1)%len(turns)] <- struct{}{}
			}
		})
	}
	group.Wait()
	return written, err
}

// appendFactors writes each power after a star.
func (s *Solution) appendFactors(text []byte, m poly.Monomial) []byte {
	for _, power := range m {
		if text = append(append(text, '*'), s.names[power.Var]...); power.Exp > 1 {
			text = strconv.AppendInt(append(text, '^'), int64(power.Exp), 10)
		}
	}
	return text
}

// imageLines formats each monomial once, since a basis has far more terms.
func (s *Solution) imageLines() func(text []byte, i int) []byte {
	var all []byte
	starts := make([]int, 1, len(s.image.Monomials)+1)
	for _, m := range monomialsOf(s.image) {
		all = s.appendFactors(all, m)
		starts = append(starts, len(all))
	}
	return func(text []byte, i int) []byte {
		p := s.image.Polys[i]
		if s.lifted != nil {
			s.lifted[i].coefs.inLowestTerms(func(j int, num, den *big.Int) {
				text = appendTerm(text, j == 0, num, den, all[starts[p.Terms[j]]:starts[p.Terms[j]+1]])
			})
			return text
		}
		for j, m := range p.Terms {
			factors := all[starts[m]:starts[m+1]]
			if c := p.Coeffs[j]; c != 1 || len(factors) == 0 {
				text = strconv.AppendUint(text, uint64(c), 10)
			} else {
				factors = factors[1:]
			}
			text = append(append(text, factors...), '+')
		}
		return text[:len(text)-1]
	}
}

func (s *Solution) appendRational(text []byte, i int) []byte {
	for j, g := range s.basis.Ring.Terms(s.basis.Polys[i]) {
		c := g.Coef.Lead().Coef
		text = appendTerm(text, j == 0, c.Num(), c.Denom(), s.appendFactors(nil, g.Mono))
	}
	return text
}

// appendTerm writes a fraction in lowest terms, and factors that each follow a star.
func appendTerm(text []byte, first bool, num, den *big.Int, factors []byte) []byte {
	if num.Sign() > 0 && !first {
		text = append(text, '+')
	}
	whole := den.BitLen() == 1
	if whole && num.BitLen() == 1 && len(factors) > 0 {
		if num.Sign() < 0 {
			text = append(text, '-')
		}
		return append(text, factors[1:]...)
	}
	if text = appendInt(text, num); !whole {
		text = appendInt(append(text, '/'), den)
	}
	return append(text, factors...)
}
