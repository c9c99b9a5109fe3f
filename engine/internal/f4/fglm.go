package f4

import "slices"

// An ideal with finitely many zeros changes its order by linear algebra (Faugère,
// Gianni, Lazard and Mora, "Efficient computation of zero-dimensional Gröbner
// bases by change of ordering"). Monomials are visited upwards in the new order.
// One whose normal form depends on those of earlier ones leads a basis element.

// maxStaircase keeps the dense matrices within about a gigabyte.
const maxStaircase = 1 << 13

// quotient is the ring modulo the engine's basis, as a vector space.
type quotient struct {
	*engine
	staircase []uint32       // the monomials that no leading one divides, 1 first
	forms     map[uint32]row // normal forms of monomials; columns index staircase
	sums      []uint64       // a vector, and then its history
	pivots    []densePivot
}

// A densePivot is 1 in column lead, and has coeffs from there on.
type densePivot struct {
	lead   int
	coeffs []uint32
}

func (e *engine) timesVariable(m uint32, v int32) uint32 {
	e.scratch = appendProduct(e.scratch[:0], e.table.at(m), Monomial{{v, 1}})
	return e.table.intern(e.scratch)
}

// newQuotient returns nil if the dimension is zero, infinite or too large.
func newQuotient(e *engine) *quotient {
	vars, bounded := int32(len(e.order.weights)), int32(0)
	for _, lead := range e.leads.leads {
		if len(e.table.at(lead)) == 1 {
			bounded++
		}
	}
	if bounded < vars {
		return nil
	}
	one := e.table.intern(nil)
	q := &quotient{engine: e, staircase: []uint32{one}, forms: map[uint32]row{}}
	for i := 0; i < len(q.staircase); i++ {
		if size := int64(len(q.staircase)); size > maxStaircase || 16*size*size > e.opts.MaxBytes {
			return nil
		}
		m, last := q.staircase[i], int32(0)
		q.forms[m] = row{cols: []uint32{uint32(i)}, coeffs: []uint32{1}}
		if powers := e.table.at(m); len(powers) > 0 {
			last = powers[len(powers)-1].Var
		}
		for v := last; v < vars; v++ {
			if next := e.timesVariable(m, v); e.leads.divisor(e.table.at(next)) < 0 {
				q.staircase = append(q.staircase, next)
			}
		}
	}
	q.sums = make([]uint64, 2*len(q.staircase))
	return q
}

// multiply returns the normal form of variable v times a vector.
func (q *quotient) multiply(vector []uint32, v int32) ([]uint32, error) {
	products := make([]uint32, len(vector))
	var missing []polynomial
	for i, c := range vector {
		if c == 0 {
			continue
		}
		products[i] = q.timesVariable(q.staircase[i], v)
		if _, ok := q.forms[products[i]]; !ok {
			missing = append(missing, polynomial{lead: none, tail: []uint32{products[i]}, coeffs: []uint32{1}})
		}
	}
	if err := q.learnForms(missing); err != nil {
		return nil, err
	}
	f, sums := &q.matrix.field, q.sums
	clear(sums)
	for i, c := range vector {
		if c == 0 {
			continue
		}
		form, x, wrap := q.forms[products[i]], f.p-uint64(c), f.wrap
		for k, col := range form.cols {
			sums[col] = subtract(sums[col], x*uint64(form.coeffs[k]), wrap)
		}
	}
	return q.residues(sums[:len(vector)]), nil
}

func (q *quotient) learnForms(monomials []polynomial) error {
	forms, err := q.remainders(monomials, nil)
	for i, f := range forms {
		form := row{cols: make([]uint32, len(f.tail)), coeffs: f.coeffs}
		for k, m := range f.tail {
			form.cols[k] = q.forms[m].cols[0]
		}
		q.forms[monomials[i].tail[0]] = form
		q.held += 8 * int64(len(f.tail))
	}
	return err
}

func (q *quotient) residues(sums []uint64) []uint32 {
	residues := make([]uint32, len(sums))
	for i, sum := range sums {
		residues[i] = q.matrix.field.reduce(sum)
	}
	return residues
}

// relation returns the combination of the earlier independent vectors that
// cancels a vector, if there is one.
func (q *quotient) relation(vector []uint32) (combination []uint32, dependent bool) {
	f, size := &q.matrix.field, len(vector)
	clear(q.sums)
	for i, c := range vector {
		q.sums[i] = uint64(c)
	}
	for _, pivot := range q.pivots {
		sums, wrap := q.sums[pivot.lead:][:len(pivot.coeffs)], f.wrap
		if x := uint64(f.reduce(sums[0])); x != 0 {
			for i, c := range pivot.coeffs {
				sums[i] = subtract(sums[i], x*uint64(c), wrap)
			}
		}
	}
	rest := q.residues(q.sums[:size+len(q.pivots)])
	lead := slices.IndexFunc(rest[:size], func(c uint32) bool { return c != 0 })
	if lead < 0 {
		return rest[size:], true
	}
	coeffs := slices.Concat(rest[lead:], []uint32{1})
	f.divide(coeffs, coeffs[0])
	q.pivots = append(q.pivots, densePivot{lead, coeffs})
	return nil, false
}

// A candidate is a variable times the monomial whose normal form is vector.
type candidate struct {
	monomial uint32
	variable int32
	vector   []uint32
}

// basisIn returns the reduced basis in an order that is not graded.
func (q *quotient) basisIn(order ordering) (basis []polynomial, err error) {
	t, size := q.table, len(q.staircase)
	var standard []uint32 // descending
	var queue []candidate // descending
	accept := func(m uint32, vector []uint32) {
		standard = slices.Insert(standard, 0, m)
		for v := range int32(len(order.weights)) {
			next := q.timesVariable(m, v)
			at, queued := slices.BinarySearchFunc(queue, t.at(next), func(c candidate, m Monomial) int { return order.compareBlocks(m, t.at(c.monomial)) })
			if !queued {
				queue = slices.Insert(queue, at, candidate{next, v, vector})
			}
		}
	}
	one := make([]uint32, size)
	one[0] = 1
	q.relation(one)
	accept(q.staircase[0], one)
	for leads := (leadSet{table: t}); len(queue) > 0; {
		next := queue[len(queue)-1]
		if queue = queue[:len(queue)-1]; leads.divisor(t.at(next.monomial)) >= 0 {
			continue
		}
		vector, err := q.multiply(next.vector, next.variable)
		if err == nil {
			err = q.spend(size + size*len(standard)/32)
		}
		if err != nil {
			return nil, err
		}
		if coeffs, dependent := q.relation(vector); dependent {
			slices.Reverse(coeffs)
			basis = append(basis, polynomial{lead: next.monomial, tail: slices.Clone(standard), coeffs: coeffs})
			leads.add(0, next.monomial, t.mask(next.monomial))
		} else {
			accept(next.monomial, vector)
		}
	}
	return basis, nil
}
