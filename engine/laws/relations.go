package laws

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A sample misleads with a chance far below one in a billion, so what spoils
// maxAttempts of them is no accident.
const maxAttempts = 8

var errNoSample = limit.NotApplicable("no sample point could be used: a denominator of the equations seems to be identically zero")

// relations returns a basis of the c with Σ c_i·functions_i = 0. It is the
// reduced echelon form, with each vector's denominators cleared.
//
// Every kind of law is such a relation. Each term is a coefficient, in the
// field, times a shape. Modulo a prime the shapes give conditions on c, whose
// kernel is at least as large as the true one; each of its vectors is then
// lifted to an exact relation.
func relations(ctx context.Context, table *terms.Table, functions []terms.Sum, over field) ([]relation, error) {
	for attempt := range maxAttempts {
		s := newSearch(table, functions, over, attempt)
		guesses, err := s.kernel(ctx)
		if err != nil {
			return nil, err
		}
		if s.pole {
			continue
		}
		var lifted []relation
		for _, guess := range guesses {
			r, err := s.lift(ctx, guess)
			if err != nil {
				return nil, err
			}
			if r == nil {
				break
			}
			lifted = append(lifted, r)
		}
		if len(lifted) == len(guesses) {
			return lifted, table.Err()
		}
	}
	return nil, errNoSample
}

// A search is one attempt at the relations among functions.
type search struct {
	*point
	functions []terms.Sum
	images    []sparse.Vector[uint64] // for each function, the coefficient of each shape
	parts     []termParts             // by term
	scratch   poly.Monomial
}

type termParts struct {
	shape       int    // as a term
	coefficient uint64 // at the point; 0 until the term is split
}

func newSearch(table *terms.Table, functions []terms.Sum, over field, attempt int) *search {
	s := &search{point: newPoint(table, over, attempt), functions: functions, images: make([]sparse.Vector[uint64], len(functions))}
	for i, function := range functions {
		if table.Err() != nil {
			break
		}
		entries := make([]sparse.Entry[uint64], len(function))
		for j, e := range function {
			parts := s.split(e.Index)
			entries[j] = sparse.Entry[uint64]{Index: parts.shape, Value: s.Mul(parts.coefficient, s.number(e.Value))}
		}
		s.images[i] = sparse.CollectMod(s.Field, entries)
	}
	return s
}

func (s *search) split(term int) termParts {
	if s.over == overNumbers {
		return termParts{term, 1}
	}
	if term >= len(s.parts) {
		s.parts = append(s.parts, make([]termParts, s.table.Len()-len(s.parts))...)
	}
	if s.parts[term].coefficient == 0 {
		shape, coefficient := s.scratch[:0], uint64(1)
		for _, p := range s.table.Term(term) {
			if s.over.has(s.table.Factors()[p.Var]) {
				coefficient = s.Mul(coefficient, s.power(p))
			} else {
				shape = append(shape, p)
			}
		}
		s.parts[term], s.scratch = termParts{s.table.Intern(shape), coefficient}, shape
	}
	return s.parts[term]
}

// lift returns the exact relation that a vector of the kernel stands for, or nil
// if the sample has misled.
func (s *search) lift(ctx context.Context, guess sparse.Vector[uint64]) (relation, error) {
	if v, ok := s.reconstruct(guess); ok && len(sparse.Combine(v, s.functions)) == 0 {
		return mapValues(v, poly.Const), s.table.Err()
	}
	var rows []relation
	for _, group := range s.groups(guess) {
		rows = append(rows, equations(s.table, group, s.over)...)
	}
	if err := s.table.Err(); err != nil {
		return nil, err
	}
	kernel, err := sparse.KernelOver(ctx, rows, len(guess))
	if err != nil || len(kernel) != 1 || len(kernel[0]) != len(guess) {
		return nil, err
	}
	r, err := sparse.ClearDenominators(ctx, kernel[0])
	for i := range r {
		r[i].Index = guess[i].Index
	}
	return r, err
}

func (s *search) reconstruct(guess sparse.Vector[uint64]) (_ numberVector, ok bool) {
	ok = true
	return mapValues(guess, func(image uint64) rat.Rat {
		value, small := s.Reconstruct(image)
		ok = ok && small
		return value
	}), ok
}

// groups splits the functions that a guess uses, numbered from 0, into parts
// that cancel by themselves: one for each shape that does, and one for all other
// shapes. Only that last needs a common denominator.
func (s *search) groups(guess sparse.Vector[uint64]) []form {
	left := map[int]uint64{}
	for _, c := range guess {
		for _, e := range s.images[c.Index] {
			left[e.Index] = s.Add(left[e.Index], s.Mul(c.Value, e.Value))
		}
	}
	var groups grouping
	for column, c := range guess {
		for _, e := range s.functions[c.Index] {
			key := s.split(e.Index).shape
			if left[key] != 0 {
				key = -1
			}
			groups.add(key, column, e)
		}
	}
	return groups.forms
}

// A grouping sorts terms into forms, by a key. Columns must not decrease.
type grouping struct {
	forms []form
	place map[int]int
}

func (g *grouping) add(key, column int, term terms.Entry) {
	at, ok := g.place[key]
	if !ok {
		if g.place == nil {
			g.place = map[int]int{}
		}
		at, g.place[key], g.forms = len(g.forms), len(g.forms), append(g.forms, nil)
	}
	f := g.forms[at]
	if len(f) == 0 || f[len(f)-1].Index != column {
		f = append(f, sparse.Entry[terms.Sum]{Index: column})
	}
	f[len(f)-1].Value = append(f[len(f)-1].Value, term)
	g.forms[at] = f
}

// equations returns the exact matrix whose kernel holds the relations among the
// functions of a form: a row for each monomial in what is outside the field,
// after all denominators are cleared.
func equations(table *terms.Table, functions form, over field) []relation {
	sums := make([]terms.Sum, len(functions))
	for i, e := range functions {
		sums[i] = e.Value
	}
	var byShape grouping
	for i, sum := range table.Flatten(sums) {
		for _, e := range sum {
			term := table.Term(e.Index)
			shape := slices.DeleteFunc(slices.Clone(term), func(p poly.Power) bool { return over.has(table.Factors()[p.Var]) })
			byShape.add(table.Intern(shape), functions[i].Index, terms.Entry{Index: table.Intern(term.Quo(shape)), Value: e.Value})
		}
	}
	if table.Err() != nil {
		return nil
	}
	rows := make([]relation, len(byShape.forms))
	for i, f := range byShape.forms {
		rows[i] = mapValues(f, table.Poly)
	}
	return rows
}
