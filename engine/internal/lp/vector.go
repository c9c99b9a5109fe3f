package lp

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/rat"
)

// An Entry is one non-zero coordinate of a Vector.
type Entry struct {
	Index int
	Value rat.Rat
}

// A Vector lists its non-zero coordinates by increasing index.
type Vector []Entry

// Sparse returns the non-zero coordinates of x.
func Sparse(x []rat.Rat) Vector {
	var v Vector
	for i, value := range x {
		if !value.IsZero() {
			v = append(v, Entry{i, value})
		}
	}
	return v
}

// Transpose returns the columns of the matrix with the given rows.
func Transpose(rows []Vector, columns int) []Vector {
	out := make([]Vector, columns)
	for i, row := range rows {
		for _, e := range row {
			out[e.Index] = append(out[e.Index], Entry{i, e.Value})
		}
	}
	return out
}

// At returns coordinate i of v.
func (v Vector) At(i int) rat.Rat {
	if k, ok := slices.BinarySearchFunc(v, i, func(e Entry, i int) int { return cmp.Compare(e.Index, i) }); ok {
		return v[k].Value
	}
	return rat.Rat{}
}

// Dot returns the scalar product of v and x.
func (v Vector) Dot(x []rat.Rat) rat.Rat {
	var sum rat.Rat
	for _, e := range v {
		sum = sum.Add(e.Value.Mul(x[e.Index]))
	}
	return sum
}

// Scale returns c·v, for c other than zero.
func (v Vector) Scale(c rat.Rat) Vector {
	out := make(Vector, len(v))
	for k, e := range v {
		out[k] = Entry{e.Index, e.Value.Mul(c)}
	}
	return out
}

// AddScaled returns v + c·w, for c other than zero.
func (v Vector) AddScaled(c rat.Rat, w Vector) Vector {
	return appendSum(make(Vector, 0, len(v)+len(w)), v, c, w)
}

// Primitive returns the positive multiple of v with coprime whole coordinates.
func (v Vector) Primitive() Vector {
	var g rat.Rat
	for _, e := range v {
		g = rat.GCD(g, e.Value)
	}
	if g.IsZero() || g.IsOne() {
		return v
	}
	return v.Scale(g.Inv())
}

func appendSum(out, v Vector, c rat.Rat, w Vector) Vector {
	for _, e := range w {
		for len(v) > 0 && v[0].Index < e.Index {
			out, v = append(out, v[0]), v[1:]
		}
		value := c.Mul(e.Value)
		if len(v) > 0 && v[0].Index == e.Index {
			value, v = value.Add(v[0].Value), v[1:]
		}
		if !value.IsZero() {
			out = append(out, Entry{e.Index, value})
		}
	}
	return append(out, v...)
}
