package groebner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Eliminating t from a curve leaves its equation. The names after the first
// three are parameters.
func ExampleEliminate() {
	ctx, names := context.Background(), poly.NewRing("t", "x", "y", "a")
	var curve []poly.Poly
	for _, text := range []string{"x - t^2", "y - a*t^3"} {
		p, err := names.Parse(ctx, text)
		if err != nil {
			log.Fatal(err)
		}
		curve = append(curve, p)
	}
	basis, err := groebner.Eliminate(ctx, groebner.Ring{Variables: 3}, curve, []int{0}, groebner.Options{Certify: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(names.ExprIn(basis.Polys[0], 3), basis.Proved)
	// Output: a^2*x^3 - y^2 true
}
