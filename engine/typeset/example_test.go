package typeset_test

import (
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/typeset"
)

func ExampleNames() {
	rate, err := expr.Parse("k1*s1/(K + s1)")
	if err != nil {
		log.Fatal(err)
	}
	names := typeset.Names{"s1": "ATP"}
	fmt.Println(names.Text(rate))
	fmt.Println(names.TeX(rate))
	// Output:
	// k1*ATP/(K + ATP)
	// \frac{k_1\,\mathrm{ATP}}{K + \mathrm{ATP}}
}
