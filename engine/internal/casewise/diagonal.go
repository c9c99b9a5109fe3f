package casewise

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A diagonalBlock is a set of columns with their own rows.
type diagonalBlock struct {
	columns []int
	rows    []sparse.Vector[int32]
	// regular says that its determinant is the product of these values, none of which is zero.
	regular bool
	factors []int32
}

func (t *triangulation) ownRow(column int) sparse.Vector[int32] {
	if i := t.operator.ownRow[column]; i != NoRow {
		return t.rows[i]
	}
	return nil
}

// maxKnownPatterns bounds the columns of all patterns whose components an operator keeps.
const maxKnownPatterns = 1 << 20

func (t *triangulation) diagonalBlocks() []diagonalBlock {
	columns, place := renumber(t.live)
	var key []byte
	for _, j := range columns {
		key = binary.AppendUvarint(key, uint64(j+1))
		for _, e := range t.ownRow(j) {
			if e.Index != j {
				key = binary.AppendUvarint(key, uint64(e.Index+1))
			}
		}
		key = append(key, 0)
	}
	components, known := t.operator.components[string(key)]
	if !known {
		pattern := make([][]int, len(columns))
		for at, j := range columns {
			pattern[at] = []int{at}
			for _, e := range t.ownRow(j) {
				pattern[at] = append(pattern[at], place[e.Index])
			}
		}
		found, _ := pencil.Blocks(pattern)
		for _, b := range found {
			components = append(components, indices.Pick(columns, b.Columns))
		}
		if len(t.operator.components)*len(t.live) > maxKnownPatterns {
			clear(t.operator.components)
		}
		t.operator.components[string(key)] = components
	}
	blocks, rows := make([]diagonalBlock, len(components)), make([]sparse.Vector[int32], 0, len(columns))
	for k, component := range components {
		for _, j := range component {
			rows = append(rows, t.ownRow(j))
		}
		blocks[k] = diagonalBlock{columns: component, rows: rows[len(rows)-len(component):]}
	}
	return blocks
}

// The limits on a block whose determinant is expanded.
const (
	maxExpandedBlock = 10
	maxExpansionWork = 50_000
)

// expand finds out whether a small block is regular. Determinants are factored
// in the operator's own entries, so that all regions share that work.
func (t *triangulation) expand(ctx context.Context, b *diagonalBlock) error {
	if len(b.columns) > maxExpandedBlock {
		return nil
	}
	var key []byte
	for _, row := range b.rows {
		for _, e := range row {
			if at, ok := slices.BinarySearch(b.columns, e.Index); ok {
				key = binary.AppendUvarint(append(key, byte(at+1)), uint64(e.Value))
			}
		}
		key = append(key, 0)
	}
	o := t.operator
	factors, known := o.determinants[string(key)]
	if !known {
		var err error
		if factors, err = o.factorDeterminant(ctx, o.submatrix(b.rows, b.columns), len(b.columns)); err != nil {
			return err
		}
		o.determinants[string(key)] = factors
	}
	for _, f := range factors {
		if err := t.examine(ctx, f); err != nil || t.zero[f] {
			return err
		}
	}
	b.regular, b.factors = factors != nil, factors
	return nil
}

// factorDeterminant returns nil if the determinant is zero, or too large.
func (o *Operator) factorDeterminant(ctx context.Context, rows []Row, size int) ([]int32, error) {
	switch {
	case len(rows) < size:
		return nil, nil
	case size == 1:
		return []int32{o.number(rows[0][0].Value)}, nil
	}
	determinant, err := pencil.Determinant(ctx, rows, maxExpansionWork)
	if errors.Is(err, poly.ErrTooLarge) || err == nil && determinant.IsZero() {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	_, divisors, err := poly.Factor(ctx, determinant)
	factors := []int32{}
	for _, d := range divisors {
		factors = append(factors, o.number(d.Poly))
	}
	return factors, err
}
