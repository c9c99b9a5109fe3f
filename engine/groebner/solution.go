package groebner

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"sync"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Solution is the basis of a Problem, kept only for writing out. Modulo a prime
// it takes a small part of the memory of a Basis.
type Solution struct {
	Proved bool // as for Basis
	Stats  Stats

	names   []string
	threads int
	basis   *Basis
	image   f4.System // if basis is nil
}

// Solve is Compute for a problem, which can have no parameters.
func (p *Problem) Solve(ctx context.Context, opts Options) (*Solution, error) {
	if err := p.Ring.check(p.Generators); err != nil {
		return nil, err
	}
	if n := p.Ring.indices(p.Generators); n != len(p.Names) || n != p.Ring.Variables {
		return nil, fmt.Errorf("the problem has %d names, %d variables and %d indices", len(p.Names), p.Ring.Variables, n)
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

// WriteTo writes one monic polynomial a line, by ascending leading monomial, each
// with its terms descending.
func (s *Solution) WriteTo(w io.Writer) (written int64, err error) {
	lines, appendLine := len(s.image.Polys), s.modularLines()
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

// modularLines formats each monomial once, since a basis has far more terms.
func (s *Solution) modularLines() func(text []byte, i int) []byte {
	var all []byte
	starts := make([]int, 1, len(s.image.Monomials)+1)
	for _, m := range monomialsOf(s.image) {
		all = s.appendFactors(all, m)
		starts = append(starts, len(all))
	}
	return func(text []byte, i int) []byte {
		p := s.image.Polys[i]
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
		c, factors := g.Coef.Lead().Coef, s.appendFactors(nil, g.Mono)
		if c.Sign() < 0 {
			text = append(text, '-')
		} else if j > 0 {
			text = append(text, '+')
		}
		if c = c.Abs(); !c.IsOne() || len(factors) == 0 {
			text = append(text, c.String()...)
		} else {
			factors = factors[1:]
		}
		text = append(text, factors...)
	}
	return text
}
