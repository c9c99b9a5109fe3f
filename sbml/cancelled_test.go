package sbml

import (
	"fmt"
	"testing"
)

func TestADivisorThatCancelsStillBoundsTheRegion(t *testing.T) {
	const quotient = "{(divide (times k x) (times k x))}"
	for formula, want := range map[string]string{
		quotient: "[x]",
		"{(times (plus x y) (divide k (plus x y)))}": "[x + y]",
		"{(divide x (plus k x))}":                    "[]",
		"{{<piecewise><piece><apply><divide/><ci>x</ci><ci>x</ci></apply><apply><gt/><ci>y</ci><cn>1</cn></apply></piece><otherwise><cn>1</cn></otherwise></piecewise>}}": "[]",
	} {
		s, err := Parse("model.xml", model(parameters("x y k"), list("Rules", rateRule("x", formula), rateRule("y", "{(minus x y)}"))))
		if err != nil {
			t.Fatal(err)
		}
		if s, err = s.Set([]string{"x(0)=1", "y(0)=1", "k=2"}); err != nil {
			t.Fatal(err)
		}
		reading, err := s.AsWritten(t.Context())
		if err != nil || fmt.Sprint(reading.Region.Positive) != want {
			t.Errorf("%s: got %v, %v; want %s", formula, reading.Region, err, want)
		}
	}
}
