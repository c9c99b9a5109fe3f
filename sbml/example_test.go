package sbml_test

import (
	"fmt"
	"log"
	"os"

	"github.com/moiety-crn/moiety/sbml"
)

func ExampleParse() {
	data, err := os.ReadFile("../examples/two-compartments.xml")
	if err != nil {
		log.Fatal(err)
	}
	system, err := sbml.Parse("two-compartments.xml", string(data))
	if err != nil {
		log.Fatal(err)
	}
	first := system.Variables[0]
	fmt.Printf("%s' = %s\n", first.Name, first.RHS)
	// Output: TFc' = -(kin*TFc - kout*TFn)/cyt
}
