package lp

import (
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Vector is a sparse vector over Q.
type Vector = sparse.Vector[rat.Rat]

// An Entry is one non-zero coordinate of a Vector.
type Entry = sparse.Entry[rat.Rat]

func entry(index int, value rat.Rat) Entry { return Entry{Index: index, Value: value} }

func at(v Vector, index int) rat.Rat {
	value, _ := v.At(index)
	return value
}

// Dot returns the scalar product of v and x.
func Dot(v Vector, x []rat.Rat) rat.Rat {
	var sum rat.Rat
	for _, e := range v {
		sum = sum.Add(e.Value.Mul(x[e.Index]))
	}
	return sum
}

// Scale returns c·v, for c other than zero.
func Scale(v Vector, c rat.Rat) Vector {
	out := make(Vector, len(v))
	for k, e := range v {
		out[k] = entry(e.Index, e.Value.Mul(c))
	}
	return out
}

// AddScaled returns v + c·w.
func AddScaled(v Vector, c rat.Rat, w Vector) Vector {
	return appendSum(make(Vector, 0, len(v)+len(w)), v, c, w)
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
			out = append(out, entry(e.Index, value))
		}
	}
	return append(out, v...)
}
