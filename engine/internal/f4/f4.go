// Package f4 computes Gröbner bases modulo primes below 2^31 by Faugère's
// algorithm ("A new efficient algorithm for computing Gröbner bases (F4)").
//
// Basis computes one basis. Learn also records a Trace, which repeats the
// arithmetic for other coefficients or primes at a fraction of the cost.
// Results do not depend on the number of threads. No function modifies its
// arguments.
package f4

import (
	"context"
	"errors"
	"time"

	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// Power is a variable, counted from 0, with a positive exponent.
type Power struct{ Var, Exp int32 }

// Monomial is a product of powers in ascending order of variable.
type Monomial []Power

// MonomialOf converts a monomial of another package, adding shift to its variables.
func MonomialOf[P ~struct{ Var, Exp int32 }](powers []P, shift int) Monomial {
	m := make(Monomial, len(powers))
	for i, power := range powers {
		m[i] = Power(power)
		m[i].Var += int32(shift)
	}
	return m
}

// Poly is the sum of Coeffs[i] times monomial number Terms[i] of its System.
//
// In an argument, terms come in any order and may repeat, and coefficients
// are read modulo the prime. In a result, terms descend in the ring's order
// and coefficients lie in [1, p).
type Poly struct {
	Terms  []uint32
	Coeffs []uint32
}

// System is a list of polynomials over one list of monomials. In an argument
// that list may have repeats; in a result it has none, and descends.
type System struct {
	Monomials []Monomial
	Polys     []Poly
}

// Ring is a polynomial ring over Z/Prime, with a monomial order.
type Ring struct {
	Prime uint32
	Vars  int
	Order Order
}

// Selection says which critical pairs are reduced first.
type Selection int

const (
	// Automatic suits the order: ByWeightedDegree when it has one block.
	// Otherwise it is BySugar, raced against a conversion from the graded
	// order unless MaxDegree or AfterRound is set.
	Automatic Selection = iota
	// ByWeightedDegree takes the pairs whose lcm has the least weighted degree.
	ByWeightedDegree
	// ByPlainDegree takes the pairs whose lcm has the least sum of exponents.
	ByPlainDegree
	// BySugar takes the pairs that would have the least weighted degree if
	// the input were homogenised (Giovini et al., "One sugar cube, please").
	BySugar
)

// Options steer a computation. The zero value is a good default.
type Options struct {
	// Threads is the most goroutines to use. Zero means one.
	Threads int
	// Exact reduces every row of each matrix, and confirms each product that
	// was found by its hash. Otherwise random combinations of rows are reduced,
	// and each new row is missed with a probability below 2^-56, whatever the
	// prime. Study always reduces every row.
	Exact bool
	// Seed varies those combinations.
	Seed      uint64
	Selection Selection
	// MaxPairs, if positive, caps the pairs reduced in one round.
	MaxPairs int
	// MaxDegree, if positive, stops the computation when all pairs and inputs
	// that remain have a larger degree, as Selection measures it.
	MaxDegree int
	// MaxBytes roughly bounds the memory held; zero means 4 GiB. A round
	// that would pass it takes fewer pairs, or else fails with ErrTooLarge.
	MaxBytes int64
	// MaxWork, if positive, ends the computation with ErrTooLarge after about
	// so many matrix entries, each column counting for 20 more. Unlike a
	// deadline, it has the same effect on every machine.
	MaxWork int64
	// AfterRound, if set, is called after each round, and stops the
	// computation by returning true or an error.
	AfterRound func(*Progress) (stop bool, err error)
}

// Round describes one matrix.
type Round struct {
	Degree  int // of the pairs, as Options.Selection measures it
	Pairs   int // critical pairs and input polynomials taken
	Rows    int // reducers included
	Columns int
	Entries int
	New     int // elements added to the basis
	Zero    int // rows that reduce to zero
	Time    time.Duration
}

// Stats describes a computation.
type Stats struct {
	Rounds         []Round
	Pairs          int // the sum over Rounds
	ZeroReductions int // the sum over Rounds
	// Time is the whole; Update, Symbolic and Linear are its parts spent on
	// pairs, on building matrices and on reducing them.
	Time, Update, Symbolic, Linear time.Duration
}

// Result is a reduced Gröbner basis: monic, in ascending order of leading
// monomial, and empty for the zero ideal.
type Result struct {
	System
	// Complete is false if MaxDegree or AfterRound stopped the computation.
	// The polynomials then lie in the ideal and are reduced by one another,
	// but need not generate it.
	Complete bool
	Stats    Stats
}

var (
	// ErrOverflow reports a monomial whose weighted degree is too large.
	ErrOverflow = limit.TooLarge("a monomial's degree exceeds 2^30")
	// ErrCollision reports two monomials with one fingerprint of 96 bits, which
	// takes input that is made for it.
	ErrCollision = errors.New("two monomials have the same hash; list the variables in another order, or add an unused one in front")
	// ErrTooLarge reports that Options.MaxBytes or MaxWork is not enough.
	ErrTooLarge = limit.TooLarge("the Gröbner basis computation exceeds its size limit")
)

// Basis returns the reduced Gröbner basis of the ideal that input generates.
func Basis(ctx context.Context, ring Ring, input System, opts Options) (*Result, error) {
	result, _, err := problem{ring: ring, input: input, opts: opts}.solve(ctx)
	return result, err
}

// NormalForms returns the remainder of each of polys on division by basis,
// which is unique if basis is a Gröbner basis. Remainders are not made monic.
// One call for many polynomials costs far less than a call for each.
func NormalForms(ctx context.Context, ring Ring, basis, polys System) (System, error) {
	e, err := newEngine(ctx, ring, Options{})
	if err != nil {
		return System{}, err
	}
	divisors, err := e.load(basis)
	if err != nil {
		return System{}, err
	}
	for _, f := range divisors {
		if g, ok := e.normalise(f); ok {
			e.adopt(g)
		}
	}
	return e.normalForms(polys)
}

// Progress is the state after a round. It is valid only during AfterRound.
type Progress struct {
	Round   Round // the round just ended
	Size    int   // elements in the basis so far
	Pending int   // pairs and inputs that remain
	engine  *engine
}

// NormalForms returns remainders of polys on division by the basis so far.
// Each differs from its polynomial by a member of the ideal.
func (p *Progress) NormalForms(polys System) (System, error) {
	forms, err := p.engine.normalForms(polys)
	if err != nil {
		// The computation may go on, but not with what this has left behind.
		p.engine.matrix.blocks, p.engine.builder.columns.err = nil, nil
	}
	return forms, err
}
