package pde

import (
	"errors"
	"fmt"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

func TestCheckRefusesNearMisses(t *testing.T) {
	const burgers, eikonal = "independent t, x\nu_t = -u*u_x", "independent x, y\nu_x^2 + u_y^2 - 1 = 0"
	for _, c := range []struct {
		equations, density, flux string
		want                     error
	}{
		{burgers, "u", "u^2/2", nil},
		{burgers, "u", "u^2", ErrNoLaw},
		{burgers, "u", fmt.Sprintf("u^2/2 + %d*u", zp.Prime(0).P), ErrNoLaw},
		{burgers, "u + t", "u^2/2", ErrNoLaw},
		{eikonal, "u_y", "-u_x", nil},
		{eikonal, "u_x", "u_y", ErrUndecided},
	} {
		trivial := Law{Fluxes: []*expr.Expr{expr.Int(1), expr.Int(1)}}
		law := Law{Fluxes: []*expr.Expr{must(expr.Parse(c.density)), must(expr.Parse(c.flux))}}
		if err := Check(t.Context(), must(Parse(c.equations)), []Law{trivial, law}); !errors.Is(err, c.want) {
			t.Errorf("(%s, %s): got %v, want %v", c.density, c.flux, err, c.want)
		}
	}
}
