package pde_test

import (
	"context"
	"fmt"
	"log"

	"github.com/moiety-crn/moiety/engine/pde"
)

func ExampleLaws() {
	kdv, err := pde.Parse("independent t, x\nu_t = -u*u_x - u_xxx")
	if err != nil {
		log.Fatal(err)
	}
	result, err := pde.Laws(context.Background(), kdv, pde.Ansatz{Order: 2, Degree: 3})
	if err != nil {
		log.Fatal(err)
	}
	for _, law := range result.Laws {
		if law.Essential {
			fmt.Printf("density %s, flux %s\n", law.Fluxes[0], law.Fluxes[1])
		}
	}
	// Output:
	// density u, flux u^2/2 + u_xx
	// density u^2, flux 2*u^3/3 - u_x^2 + 2*u*u_xx
}
