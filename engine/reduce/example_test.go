package reduce_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
)

func ExampleEliminate() {
	system, err := ode.Parse("dimer.crn", "2 A <-> B [kon, koff]")
	if err != nil {
		log.Fatal(err)
	}
	reduced, err := reduce.Eliminate(context.Background(), system, reduce.Options{Keep: []string{"B"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("A =", reduced.Derived[0].Expr)
	fmt.Println("B' =", reduced.Variables[0].RHS)
	// Output:
	// A = total_A - 2*B
	// B' = kon*(total_A - 2*B)^2 - koff*B
}
