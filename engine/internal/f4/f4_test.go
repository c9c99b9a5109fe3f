package f4

import (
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

func TestApplyAtAnotherPrime(t *testing.T) {
	const other = 1073741827
	for _, order := range []Order{{}, Lex(5), {Blocks: []int{2, 3}}} {
		for _, system := range []func(uint32, int) System{cyclic, katsura} {
			learned, trace, err := Learn(t.Context(), Ring{bigPrime, 5, order}, system(bigPrime, 5), Options{})
			if err != nil {
				t.Fatal(err)
			}
			coeffs, err := trace.Apply(t.Context(), other, coefficients(system(other, 5)))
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
