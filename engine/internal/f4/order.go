package f4

import (
	"cmp"
	"fmt"
	"slices"
)

// Order is a monomial order in which variable 0 is the largest. The zero
// value is grevlex.
//
// The variables are cut into consecutive blocks, and the first block in which
// two monomials differ decides: by weighted degree, then in reverse
// lexicographic order.
type Order struct {
	Blocks  []int // sizes that sum to the number of variables; nil for one block
	Weights []int // a positive weight for each variable; nil for all 1
}

// Lex returns the lexicographic order on so many variables.
func Lex(vars int) Order {
	return Order{Blocks: slices.Repeat([]int{1}, vars)}
}

// maxDegree bounds weighted degrees, hence exponents, so that the sum of two
// fits in an int32.
const maxDegree = 1<<30 - 1

// ordering is a checked Order.
type ordering struct {
	weights []int64
	blockOf []int32 // nil when there is one block
}

func newOrdering(vars int, order Order) (ordering, error) {
	if vars < 0 {
		return ordering{}, fmt.Errorf("a ring cannot have %d variables", vars)
	}
	o := ordering{weights: slices.Repeat([]int64{1}, vars)}
	if len(order.Weights) != 0 && len(order.Weights) != vars {
		return o, fmt.Errorf("the order has %d weights for %d variables", len(order.Weights), vars)
	}
	for v, w := range order.Weights {
		if w < 1 || w > maxDegree {
			return o, fmt.Errorf("weight %d is not between 1 and %d", w, maxDegree)
		}
		o.weights[v] = int64(w)
	}
	for b, size := range order.Blocks {
		if size < 0 || size > vars {
			return o, fmt.Errorf("the order has a block of %d out of %d variables", size, vars)
		}
		for range size {
			o.blockOf = append(o.blockOf, int32(b))
		}
	}
	if len(order.Blocks) != 0 && len(o.blockOf) != vars {
		return o, fmt.Errorf("the order's blocks hold %d variables, not %d", len(o.blockOf), vars)
	}
	if len(o.blockOf) == 0 || o.blockOf[0] == o.blockOf[vars-1] {
		o.blockOf = nil
	}
	return o, nil
}

// graded reports whether the order compares weighted degrees first.
func (o *ordering) graded() bool { return o.blockOf == nil }

// degree returns the weighted degree, or some value above maxDegree.
func (o *ordering) degree(m Monomial) int64 {
	var d int64
	for _, p := range m {
		if d += o.weights[p.Var] * int64(p.Exp); d > maxDegree {
			break
		}
	}
	return d
}

func (o *ordering) compareBlocks(a, b Monomial) int {
	for len(a) > 0 && len(b) > 0 {
		block := o.blockOf[min(a[0].Var, b[0].Var)]
		i, degreeA := o.leadingBlock(a, block)
		j, degreeB := o.leadingBlock(b, block)
		if degreeA != degreeB {
			return cmp.Compare(degreeA, degreeB)
		}
		if c := compareReverse(a[:i], b[:j]); c != 0 {
			return c
		}
		a, b = a[i:], b[j:]
	}
	return cmp.Compare(len(a), len(b))
}

// leadingBlock measures the first powers of m, as far as they lie in block.
func (o *ordering) leadingBlock(m Monomial, block int32) (powers int, degree int64) {
	for _, p := range m {
		if o.blockOf[p.Var] != block {
			break
		}
		powers++
		degree += o.weights[p.Var] * int64(p.Exp)
	}
	return powers, degree
}

// compareReverse orders monomials of one degree: the larger has the smaller
// exponent in the last variable where they differ.
func compareReverse(a, b Monomial) int {
	for i, j := len(a)-1, len(b)-1; i >= 0 && j >= 0; i, j = i-1, j-1 {
		if a[i].Var != b[j].Var {
			return int(b[j].Var - a[i].Var)
		}
		if a[i].Exp != b[j].Exp {
			return int(b[j].Exp - a[i].Exp)
		}
	}
	return 0
}
