package ode

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestRegionOfAModelWithManySymbols(t *testing.T) {
	var text strings.Builder
	for i := range manySymbols / 2 {
		fmt.Fprintf(&text, "x%[1]d' = a%[1]d - b%[1]d*x%[1]d\n", i)
	}
	text.WriteString("u' = x0 - 1 - u\nv' = u - v\nw' = c*x1 - w\nc = -1\ny' = y*(u - y)\n")
	sys, err := Parse("model.ode", text.String())
	if err != nil {
		t.Fatal(err)
	}
	reading, err := sys.AsWritten(t.Context())
	if err != nil || !slices.Equal(reading.Region.Real, []string{"u", "v", "w"}) {
		t.Errorf("%v may be negative (%v)", reading.Region.Real, err)
	}
}
