package ode_test

import (
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/ode"
)

func ExampleParse() {
	system, err := ode.Parse("dimer.crn", "2 A <-> D [on, off]")
	if err == nil {
		system, err = system.Set([]string{"on=0.5"})
	}
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range system.Variables {
		fmt.Printf("%s' = %s\n", v.Name, v.RHS)
	}
	// Output:
	// A' = -2*(A^2/2 - off*D)
	// D' = A^2/2 - off*D
}
