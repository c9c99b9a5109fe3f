package complete_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func ExampleIsComplete() {
	dimer, err := ode.Parse("dimer.crn", "2 A <-> B [k1, k2]")
	if err != nil {
		log.Fatal(err)
	}
	total, err := expr.Parse("A + 2*B")
	if err != nil {
		log.Fatal(err)
	}
	for _, laws := range [][]*expr.Expr{nil, {total}} {
		result, err := complete.IsComplete(context.Background(), dimer, laws, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(len(laws), result.Verdict, "by", result.Method)
	}
	// Output:
	// 0 incomplete by witness
	// 1 complete by determinant
}
