package laws_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

func ExampleLinear() {
	system, err := ode.Parse("enzyme.crn", "S + E <-> ES\nES -> P + E")
	if err != nil {
		log.Fatal(err)
	}
	found, err := laws.Linear(context.Background(), system)
	if err != nil {
		log.Fatal(err)
	}
	for _, law := range found {
		fmt.Println(law.Expr)
	}
	// Output:
	// S + ES + P
	// E + ES
}

func ExamplePolynomial() {
	system, err := ode.Parse("spring.ode", "q' = p\np' = -k*q")
	if err != nil {
		log.Fatal(err)
	}
	found, err := laws.Polynomial(context.Background(), system, laws.PolynomialOptions{Degree: 4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Dimensions, found.Generators[0].Expr)
	// Output: [0 1 1 2] k*q^2 + p^2
}
