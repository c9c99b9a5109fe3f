package f4

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func mustBasis(t testing.TB, ring Ring, input System, opts Options) *Result {
	t.Helper()
	result, err := Basis(t.Context(), ring, input, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// mustLearn checks the learning with the same system modulo a third prime.
func mustLearn(t *testing.T, ring Ring, system func(prime uint32) System) *Learned {
	t.Helper()
	const third = 1<<31 - 19
	learned, err := Learn(t.Context(), ring, system(ring.Prime), Image{Prime: third, Coeffs: coefficients(system(third))}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	ring.Prime = third
	want := mustBasis(t, ring, system(third), Options{Exact: true})
	if diff := cmp.Diff(want.System, withCoefficients(learned.System, learned.Check.Coeffs)); diff != "" {
		t.Error(diff)
	}
	return learned
}

func TestApplyAtAnotherPrime(t *testing.T) {
	const other = 1073741827
	for _, order := range []Order{{}, Lex(5), {Blocks: []int{2, 3}}} {
		for _, system := range []func(uint32, int) System{cyclic, katsura} {
			learned := mustLearn(t, Ring{bigPrime, 5, order}, func(prime uint32) System { return system(prime, 5) })
			coeffs, err := learned.Trace.Apply(t.Context(), other, coefficients(system(other, 5)))
			if err != nil {
				t.Fatal(err)
			}
			want := mustBasis(t, Ring{other, 5, order}, system(other, 5), Options{})
			if diff := cmp.Diff(want.System, withCoefficients(learned.System, coeffs)); diff != "" {
				t.Error(diff)
			}
		}
	}
}

func TestApplyAfterAChangeOfOrder(t *testing.T) {
	const other = 1073741827
	learned := mustLearn(t, Ring{bigPrime, 7, Lex(7)}, func(prime uint32) System { return katsura(prime, 7) })
	if !learned.Trace.afresh {
		t.Fatal("the order was not changed by linear algebra")
	}
	coeffs, err := learned.Trace.Apply(t.Context(), other, coefficients(katsura(other, 7)))
	if err != nil {
		t.Fatal(err)
	}
	// An ideal that holds the generators and has all their 64 zeros is theirs.
	lex := withCoefficients(learned.System, coeffs)
	forms, err := NormalForms(t.Context(), Ring{other, 7, Lex(7)}, lex, katsura(other, 7))
	if err != nil || len(forms.Monomials) > 0 || len(lex.Polys) != 7 || !slices.Equal(lex.Monomials[lex.Polys[0].Terms[0]], Monomial{{6, 64}}) {
		t.Errorf("the basis leaves %v (%v)", format(forms), err)
	}
}

func TestApplyNoticesSpecialCoefficients(t *testing.T) {
	ring := Ring{Prime: 101, Vars: 2}
	learned := mustLearn(t, ring, func(prime uint32) System { return parse(prime, variables(2), "x0+x1+1", "x0+2*x1+3") })
	_, err := learned.Trace.Apply(t.Context(), 101, [][]uint32{{1, 1, 1}, {1, 1, 3}})
	if _, unlucky := errors.AsType[*UnluckyError](err); !unlucky {
		t.Errorf("parallel lines give %v", err)
	}
}

func TestApplyNoticesATermThatFailsToCancel(t *testing.T) {
	// The trace has no reducer for x1 in the second matrix, since that was never needed.
	learned := mustLearn(t, Ring{Prime: 101, Vars: 2}, func(prime uint32) System { return parse(prime, variables(2), "x1+1", "x0^2+x1-x1+3") })
	_, err := learned.Trace.Apply(t.Context(), 101, [][]uint32{{1, 1}, {1, 1, 1, 3}})
	if _, unlucky := errors.AsType[*UnluckyError](err); !unlucky {
		t.Errorf("got %v", err)
	}
}

func TestOptionsChangeNoBasis(t *testing.T) {
	for _, prime := range []uint32{2, 251, bigPrime} {
		for _, input := range []System{cyclic(prime, 6), katsura(prime, 8)} {
			ring := Ring{Prime: prime, Vars: 8}
			want := mustBasis(t, ring, input, Options{Exact: true})
			for _, opts := range []Options{{}, {Seed: 9}, {Threads: 3}, {Threads: 2, Exact: true}, {MaxPairs: 7}, {Selection: BySugar}} {
				if got := mustBasis(t, ring, input, opts); !reflect.DeepEqual(got.System, want.System) {
					t.Errorf("modulo %d, %+v changes the basis", prime, opts)
				}
			}
		}
	}
}

func TestChangeOfOrderAgreesWithTheDirectRoute(t *testing.T) {
	finite := 0
	for _, c := range randomCases(350) {
		e, err := problem{ring: c.ring, input: c.input}.engine(t.Context())
		if err != nil || e.order.graded() || c.ring.Vars > 4 {
			continue
		}
		basis, err := e.convert()
		if len(e.order.weights) == c.ring.Vars {
			finite++ // nothing was homogenised
		}
		if want := mustBasis(t, c.ring, c.input, Options{}); err != nil || !slices.Equal(format(e.export(basis)), format(want.System)) {
			t.Fatalf("%s: %v", c.singularScript(), err)
		}
	}
	if finite < 20 {
		t.Errorf("only %d cases had finitely many zeros", finite)
	}
}

func TestLimits(t *testing.T) {
	ring, input := Ring{Prime: bigPrime, Vars: 8}, katsura(bigPrime, 8)
	for _, opts := range []Options{{MaxBytes: 1000}, {MaxWork: 1}} {
		if _, err := Basis(t.Context(), ring, input, opts); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%+v gives %v", opts, err)
		}
	}
	if mustBasis(t, ring, input, Options{MaxDegree: 3}).Complete {
		t.Error("the basis is called complete at degree 3")
	}
	steep := parse(7, variables(2), "x0-x1^600000000", "x0^2")
	if _, err := Basis(t.Context(), Ring{7, 2, Lex(2)}, steep, Options{}); !errors.Is(err, ErrOverflow) {
		t.Errorf("a degree above 2^30 gives %v", err)
	}
}

func TestCollidingMonomialsGiveNoWrongBasis(t *testing.T) {
	// Lattice reduction on the fingerprint's linear form finds this pair.
	const a, b = "x1^27878*x2^13741*x3^4668*x5^12862", "x0^14044*x4^30677"
	ring := Ring{Prime: 7, Vars: 7}
	if _, err := Basis(t.Context(), ring, parse(7, variables(7), a+"-"+b), Options{}); !errors.Is(err, ErrCollision) {
		t.Errorf("in the input they give %v", err)
	}
	// Reducing the second polynomial by the first forms a beside b.
	hidden := parse(7, variables(7), "x6^60000-x1^27877*x2^13741*x3^4668*x5^12862", "x1*x6^60000-"+b)
	if _, err := Basis(t.Context(), ring, hidden, Options{Exact: true}); !errors.Is(err, ErrCollision) {
		t.Errorf("in a product they give %v", err)
	}
}
