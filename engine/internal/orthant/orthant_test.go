package orthant

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func parse(t *testing.T, texts ...string) (polys []poly.Poly) {
	t.Helper()
	ring := poly.NewRing()
	for _, text := range texts {
		p, err := ring.Parse(t.Context(), text)
		if err != nil {
			t.Fatal(err)
		}
		polys = append(polys, p)
	}
	return polys
}

func TestKnownTargets(t *testing.T) {
	for problem, want := range map[string]bool{
		"2*a - x; a - x":              true,
		"1 - g; k*(1 - g) - f":        true,
		"a^2 - x*y; a - x - y":        true,
		"x; x + y":                    true,
		"x^2 - x*y + y^2":             true,
		"x^2 - 2*x*y + y^2 + z":       true,
		"x^2 - 2*x*y + y^2":           false,
		"x^2 - 3*x*y + y^2 + z":       false,
		"x^4 - 2*x^3 + x^2 - 2*x + 1": false,
		"a^2 - 4*x*y; a - x - y":      false,
		"2*x - b; a - b*x + x^2":      false,
		"x - 1; (x - 1)*(k - x)":      false,
		"x - y; x - y":                false,
		"0":                           false,
	} {
		polys := parse(t, strings.Split(problem, ";")...)
		if never, err := NeverZero(t.Context(), Problem{Target: polys[0], Equations: polys[1:]}, 10_000); err != nil || never != want {
			t.Errorf("%s: %t, %v", problem, never, err)
		}
	}
}

// The polynomials are made to vanish at a positive point. Moving the target off it gives cases that can be proved.
func TestAPlantedZeroIsNeverRuledOut(t *testing.T) {
	const symbols = 4
	random, proved := rand.New(rand.NewPCG(1, 2)), 0
	for range 400 {
		point := make([]rat.Rat, symbols)
		for v := range point {
			point[v] = rat.New(1+random.Int64N(4), 1+random.Int64N(3))
		}
		monomial := func() poly.Poly {
			return poly.Var(random.IntN(symbols)).Mul(poly.Var(random.IntN(symbols)).Pow(random.IntN(2)))
		}
		vanishing := func() poly.Poly {
			p := monomial().Add(monomial().Scale(rat.Int(random.Int64N(3) - 1)))
			other := monomial()
			return p.Sub(other.Scale(p.Eval(point).Quo(other.Eval(point))))
		}
		p := Problem{Equations: []poly.Poly{vanishing(), vanishing()}, Target: vanishing()}
		if never, err := NeverZero(t.Context(), p, 3000); never || err != nil {
			t.Fatalf("%v is zero at %v: %v", p, point, err)
		}
		p.Target = p.Equations[0].Add(monomial())
		if never, _ := NeverZero(t.Context(), p, 3000); never {
			proved++
		}
	}
	if proved < 200 {
		t.Errorf("only %d targets were proved", proved)
	}
}
