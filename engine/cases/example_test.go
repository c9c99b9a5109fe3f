package cases_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/poly"
)

// For positive parameters only one of the three factors can vanish.
func ExampleRegion_Split() {
	ctx, ring := context.Background(), poly.NewRing("k1", "k2", "k3")
	p, err := ring.Parse(ctx, "k1*(k1 + k2)*(k1*k2 - k3)")
	if err != nil {
		log.Fatal(err)
	}
	general, special, err := cases.Whole(cases.Domain{Real: true, Signs: []int{1, 1, 1}}).Split(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	for _, region := range append(special, general) {
		conditions, err := region.Conditions(ctx)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(conditions.Formula().Format(ring))
	}
	// Output:
	// k1*k2 = k3
	// k1*k2 != k3
}
