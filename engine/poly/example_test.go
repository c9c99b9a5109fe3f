package poly_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/poly"
)

func ExampleFactor() {
	ctx, ring := context.Background(), poly.NewRing("x", "y")
	p, err := ring.Parse(ctx, "2*x^3 + 2*x^2*y - 2*x*y^2 - 2*y^3")
	if err != nil {
		log.Fatal(err)
	}
	unit, divisors, err := poly.Factor(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(unit)
	for _, d := range divisors {
		fmt.Printf("(%s)^%d\n", ring.Format(d.Poly), d.Exp)
	}
	// Output:
	// 2
	// (x - y)^1
	// (x + y)^2
}
