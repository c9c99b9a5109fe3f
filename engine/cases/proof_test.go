package cases

import (
	"fmt"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

func TestARegionIsDroppedOrVouchedForOnlyOnProof(t *testing.T) {
	reals := Domain{Real: true}
	for _, c := range []struct {
		domain   Domain
		zero     []string
		hasPoint bool
	}{
		{reals, []string{"a^2 + b^2"}, true},
		{reals, []string{"a^3 + 2"}, true},
		{positive, []string{"(a - b)^2 + (b - c)^2"}, true},
		{positive, []string{"(a - b)^2 + 1"}, false},
		{positive, []string{"c + (a - b)^2 + 1"}, false},
		{positive, []string{"a^2 - 2*b^2", "c^2 - 2*b*c + 2*b^2"}, false},
	} {
		regions := must(Whole(c.domain).Where(t.Context(), Conditions{Zero: parse(c.zero...)}))
		if c.hasPoint && len(regions) == 0 {
			t.Errorf("%v = 0 was dropped", c.zero)
		}
		for _, r := range regions {
			if !c.hasPoint && !r.Doubtful() {
				t.Errorf("%v = 0 is said to have a point", c.zero)
			}
		}
	}
}

func TestAnEquationThatHoldsOnlyModuloThePrimeGivesNoHome(t *testing.T) {
	branches := []Conditions{{Zero: parse(fmt.Sprintf("%d*a", zp.Prime(0).P))}}
	if homes := must(Whole(Domain{}).Homes(t.Context(), branches)); len(homes) > 0 {
		t.Errorf("all of the space has the homes %v", homes)
	}
}

func TestAPartThatMayBeEmptyIsNeitherGapNorCovered(t *testing.T) {
	proved, err := Whole(positive).CoveredBy(t.Context(), []Conditions{{NonZero: parse("a^2 - a*b + b^2")}})
	if proved || err != nil {
		t.Errorf("got %v, %v", proved, err)
	}
}
