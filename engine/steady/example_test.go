package steady_test

import (
	"context"
	"fmt"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady"
)

func Example() {
	ctx := context.Background()
	sys, _ := ode.Parse("dimer", "2 A <-> D [on, off]")

	b, _ := steady.DecideBinomiality(ctx, sys)
	fmt.Println(b.Strict, b.Generators)

	states, _ := steady.Parametrise(ctx, sys, b.Generators)
	fmt.Println(states.Values[0].Name, "=", states.Values[0].Expr)

	m, _ := steady.DecideMultistationarity(ctx, sys, nil)
	fmt.Println(m.Verdict, "by", m.Method)
	// Output:
	// true [on*A^2 - off*D]
	// D = on*A^2/off
	// no by deficiency zero
}
