package identify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/identify"
	"github.com/moiety-crn/moiety/engine/ode"
)

func Example() {
	system, err := ode.Parse("drug.ode", "gut' = -ka*gut\nblood' = ka*gut - ke*blood")
	if err != nil {
		log.Fatal(err)
	}
	problem, err := identify.NewProblem(system, identify.Experiment{Observe: []string{"blood"}})
	if err != nil {
		log.Fatal(err)
	}
	local, err := problem.Local(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	global, err := local.Global(context.Background(), identify.Race)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("one value:", global.Unique)
	fmt.Println("several:", global.Several)
	// Output:
	// one value: [blood]
	// several: [gut ka ke]
}
