package expr_test

import (
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/expr"
)

func ExampleDerivative() {
	rate, err := expr.Parse("0.1*k*x^3 + exp(y)")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(expr.Derivative(rate, "x"))
	// Output: 3*k*x^2/10 <nil>
}
