// Package pencil proves that a square matrix Σ λ_a·C_a, with constant C_a, is
// regular for all λ > 0, by showing that its determinant has one sign.
//
// It splits the matrix into triangular blocks, eliminates pivots that lose
// nothing, and expands what is left. Where that is too large it eliminates
// further pivots of one sign and lets the products of weights that appear
// vary freely, which can lose a proof but never makes a false one.
package pencil

import (
	"context"
	"encoding/binary"
	"errors"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Pencil is the set of all sums of its generators with positive weights.
type Pencil struct {
	Size       int
	Generators []lp.Vector // entry (i, j) has the index i*Size + j
}

// An Outcome is the result of Regular.
type Outcome int

// The outcomes. Only OneSign proves anything.
const (
	OneSign  Outcome = iota
	Mixed            // the determinant is zero, or has coefficients of both signs
	TooLarge         // more work might still find a proof
)

// Regular tries to prove that every matrix of p is regular. Each expansion may
// multiply up to work terms. Its only error is that of the context.
func Regular(ctx context.Context, p Pencil, work int) (Outcome, error) {
	// No proof on the curated BioModels needs more than 12,000 entries. Failing took up to 1.5 million.
	room := 50_000 + 2*work
	outcome, err := prover{work: work, room: new(room)}.prove(ctx, p, p.Size)
	if outcome == TooLarge && err == nil {
		// The expansion of the whole has just failed, so this starts by eliminating.
		return prover{work: work, room: new(room), outflows: true}.prove(ctx, p, p.Size/2)
	}
	return outcome, err
}

type prover struct {
	work     int
	room     *int // the entries that pencils after a lossy pivot may still have
	outflows bool // see pivot.better
	lossy    bool // whether such a pivot was taken, so that Mixed says no more than TooLarge
}

// prove tries an expansion once the size is down to expandAt.
func (pr prover) prove(ctx context.Context, p Pencil, expandAt int) (Outcome, error) {
	if err := ctx.Err(); err != nil {
		return TooLarge, err
	}
	if pr.lossy {
		for _, g := range p.Generators {
			*pr.room -= len(g)
		}
		if *pr.room < 0 {
			return TooLarge, nil
		}
	}
	blocks, ok := Blocks(p.pattern())
	if !ok {
		return Mixed, nil
	}
	worst := OneSign
	for _, b := range blocks {
		outcome, err := pr.proveBlock(ctx, p.Restrict(b), expandAt)
		if err != nil || outcome == Mixed || outcome == TooLarge && pr.lossy {
			return outcome, err
		}
		worst = max(worst, outcome)
	}
	return worst, nil
}

func (pr prover) proveBlock(ctx context.Context, p Pencil, expandAt int) (Outcome, error) {
	pivot, found := p.bestPivot(pr.outflows)
	switch {
	case p.Size == 1 && found:
		return OneSign, nil
	case p.Size == 1:
		return Mixed, nil
	case found && pivot.lossless():
		return pr.prove(ctx, p.eliminate(pivot), expandAt)
	}
	lossy := found && pivot.cost <= maxPivotCost
	if p.Size <= expandAt || !lossy {
		if p.showsBothSigns() {
			return Mixed, nil
		}
		det, err := Determinant(ctx, p.entries(), pr.work)
		switch {
		case err == nil && det.CoefficientSign() != 0:
			return OneSign, nil
		case !errors.Is(err, poly.ErrTooLarge):
			return Mixed, err
		case !lossy:
			return TooLarge, nil
		}
		expandAt = p.Size * 3 / 4
	}
	pr.lossy = true
	outcome, err := pr.prove(ctx, p.eliminate(pivot), expandAt)
	if outcome == Mixed {
		outcome = TooLarge
	}
	return outcome, err
}

// pattern lists the columns in which each row can be other than zero.
func (p Pencil) pattern() [][]int {
	rows := make([][]int, p.Size)
	for _, g := range p.Generators {
		for _, e := range g {
			rows[e.Index/p.Size] = append(rows[e.Index/p.Size], e.Index%p.Size)
		}
	}
	for i := range rows {
		slices.Sort(rows[i])
		rows[i] = slices.Compact(rows[i])
	}
	return rows
}

// Restrict returns the pencil of a block, with no generator twice.
func (p Pencil) Restrict(b Block) Pencil {
	row, column := places(b.Rows, p.Size), places(b.Columns, p.Size)
	out, seen := Pencil{Size: len(b.Rows)}, map[string]bool{}
	for _, g := range p.Generators {
		var part lp.Vector
		for _, e := range g {
			if i, j := row[e.Index/p.Size], column[e.Index%p.Size]; i >= 0 && j >= 0 {
				part = append(part, lp.Entry{Index: i*out.Size + j, Value: e.Value})
			}
		}
		if len(part) == 0 {
			continue
		}
		part = sparse.Primitive(part)
		if k := key(part); !seen[k] {
			seen[k], out.Generators = true, append(out.Generators, part)
		}
	}
	return out
}

// places inverts a list of indices; those not listed get -1.
func places(list []int, size int) []int {
	out := slices.Repeat([]int{-1}, size)
	for place, index := range list {
		out[index] = place
	}
	return out
}

func key(v lp.Vector) string {
	var text []byte
	for _, e := range v {
		text = binary.AppendUvarint(text, uint64(e.Index))
		if n, ok := e.Value.Int64(); ok {
			text = binary.AppendVarint(text, n)
		} else {
			text = append(append(append(text, 0), e.Value.String()...), 0)
		}
	}
	return string(text)
}

// entries returns the matrix with variable a for the weight of generator a.
func (p Pencil) entries() []sparse.Vector[poly.Poly] {
	parts := map[int][]poly.Poly{}
	for a, g := range p.Generators {
		for _, e := range g {
			parts[e.Index] = append(parts[e.Index], poly.Var(a).Scale(e.Value))
		}
	}
	rows := make([]sparse.Vector[poly.Poly], p.Size)
	for _, index := range slices.Sorted(maps.Keys(parts)) {
		i := index / p.Size
		rows[i] = append(rows[i], sparse.Entry[poly.Poly]{Index: index % p.Size, Value: poly.Sum(parts[index]...)})
	}
	return rows
}
