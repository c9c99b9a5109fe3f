package laws

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// randomExchanges has laws with long coefficients, at least a tenth as many as species.
func randomExchanges(t testing.TB, species int) (s *ode.System, reactions int) {
	source, lines := rand.New(rand.NewPCG(1, 1)), make([]string, species*9/10)
	for i := range lines {
		m := source.Perm(species)
		lines[i] = fmt.Sprintf("M%d + M%d -> M%d + M%d", m[0], m[1], m[2], m[3])
	}
	return system(t, strings.Join(lines, "; ")), len(lines)
}

func TestABasisIsNotLostToTheSearchForMoieties(t *testing.T) {
	s, reactions := randomExchanges(t, 200)
	basis, err := Linear(t.Context(), s)
	if err == nil {
		err = Check(t.Context(), s, quantities(basis))
	}
	if err != nil || len(basis) < len(s.Variables)-reactions {
		t.Errorf("got %d laws, %v", len(basis), err)
	}
}

func BenchmarkRandomExchanges(b *testing.B) {
	s, _ := randomExchanges(b, 200)
	for b.Loop() {
		if _, err := Linear(b.Context(), s); err != nil {
			b.Fatal(err)
		}
	}
}

func TestABasisOutlastsADeadlineInTheSearchForMoieties(t *testing.T) {
	s, _ := randomExchanges(t, 60)
	whole, err := Linear(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	kept := 0
	for polls := 1; ; polls += 1 + polls/16 {
		basis, err := Linear(testenv.Countdown(t.Context(), polls), s)
		if err == nil {
			break
		}
		if basis != nil {
			kept++
			if err := Check(t.Context(), s, quantities(basis)); err != nil || len(basis) != len(whole) {
				t.Errorf("after %d polls: %d laws of %d, %v", polls, len(basis), len(whole), err)
			}
		}
	}
	if kept == 0 {
		t.Error("no deadline left a basis")
	}
}
