package rat_test

import (
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/rat"
)

func ExampleParse() {
	tenth, err := rat.Parse("0.1")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tenth.Add(rat.New(1, 5)))
	// Output: 3/10
}
