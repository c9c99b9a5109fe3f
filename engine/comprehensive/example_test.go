package comprehensive_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/comprehensive"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Two linear equations in x and y become one where their determinant vanishes.
func ExampleBranches() {
	ctx, names := context.Background(), poly.NewRing("x", "y", "a", "b")
	x, y, a, b := poly.Var(0), poly.Var(1), poly.Var(2), poly.Var(3)
	ideal := comprehensive.Ideal{
		Ring:       groebner.Ring{Variables: 2},
		Generators: []poly.Poly{x.Sub(a.Mul(y)), x.Sub(b.Mul(y))},
	}
	for branch, err := range comprehensive.Branches(ctx, ideal, cases.Whole(cases.Domain{})) {
		if err != nil {
			log.Fatal(err)
		}
		conditions, err := branch.Region.Conditions(ctx)
		if err != nil {
			log.Fatal(err)
		}
		for _, p := range conditions.Zero {
			fmt.Println("where", names.Format(p), "is zero:")
		}
		for _, p := range conditions.NonZero {
			fmt.Println("where", names.Format(p), "is not zero:")
		}
		for _, p := range branch.Basis {
			fmt.Println(" ", names.ExprIn(p, 2))
		}
	}
	// Output:
	// where a - b is not zero:
	//   y
	//   x
	// where a - b is zero:
	//   x - a*y
}
