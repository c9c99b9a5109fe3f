package dynamics

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestComponentsAgainstTheWhole(t *testing.T) {
	random, most := rand.New(rand.NewPCG(4, 4)), 0
	shapes := []string{
		"x' = -(x - 1)*(x - 2)*(x - K)", "x' = x*(K - x)", "x' = K + x^2", "x' = y - K*x | y' = K*x - y | x(0) = 1 | y(0) = 2",
		"x' = x*(K - y) | y' = y*(x - 3)", "x' = K - x | y' = x", "x' = K - x*y | y' = K - x*y - y + 1", "x' = 0 | y' = x - K*y | x(0) = 2",
	}
	for range 30 {
		var lines []string
		for k := range 2 + random.IntN(2) {
			names := strings.NewReplacer("x", fmt.Sprint("x", k), "y", fmt.Sprint("y", k), "K", fmt.Sprint(3+random.IntN(5)))
			lines = append(lines, names.Replace(shapes[random.IntN(len(shapes))]))
		}
		text := strings.Join(lines, " | ")
		sys := systemOf(t, text)
		whole, err := FindEquilibria(t.Context(), sys, 0)
		if err != nil {
			t.Fatal(err)
		}
		c, _ := readClass(t.Context(), sys)
		parts, err := c.partsOf(c.split())
		if err != nil {
			t.Fatal(err)
		}
		combined := c.equilibriaOf(t.Context(), parts, DefaultWork)
		if !combined.Exhaustive || !whole.Exhaustive || len(combined.States) != len(whole.States) {
			t.Fatalf("%s: %+v by components, and %+v in one piece", text, combined, whole)
		}
		for _, want := range whole.States {
			if !slices.ContainsFunc(combined.States, func(s State) bool {
				return maps.EqualFunc(s.Values, want.Values, isClose) && maps.EqualFunc(s.Growth, want.Growth, isClose) &&
					s.Stability == want.Stability && s.UnstableDirections == want.UnstableDirections
			}) {
				t.Errorf("%s: %+v is not among %+v", text, want, combined.States)
			}
		}
		most = max(most, len(whole.States))
	}
	if most < 6 {
		t.Errorf("no model had more than %d states", most)
	}
}

func TestStatesOfManyPartsMultiply(t *testing.T) {
	model := func(switches int, more string) string {
		var lines []string
		for i := range 60 {
			shape := "x' = 1 - x"
			if i < switches {
				shape = "x' = -(x - 1)*(x - 2)*(x - 4)"
			}
			lines = append(lines, strings.ReplaceAll(shape, "x", fmt.Sprint("x", i)))
		}
		return strings.Join(lines, " | ") + more
	}
	for text, want := range map[string]string{
		model(3, ""):                       "27 states, 8 stable, 0 continua, true",
		model(8, ""):                       "256 states, 256 stable, 0 continua, false",
		model(8, " | y' = 1 + y^2"):        "0 states, 0 stable, 0 continua, true",
		model(1, " | u' = -u*v | v' = -v"): "0 states, 0 stable, 3 continua",
	} {
		sys := systemOf(t, text)
		e, err := FindEquilibria(t.Context(), sys, 0)
		if err != nil {
			t.Fatal(err)
		}
		stable := slices.DeleteFunc(slices.Clone(e.States), func(s State) bool { return s.Stability != Stable })
		if got := fmt.Sprintf("%d states, %d stable, %d continua, %t", len(e.States), len(stable), len(e.Families), e.Exhaustive); !strings.HasPrefix(got, want) {
			t.Errorf("got %s (%s), want %s", got, e.Reason, want)
		}
		if checked, err := CheckEquilibria(t.Context(), sys, e); err != nil || checked.Stabilities != len(e.States) {
			t.Errorf("%s: %+v, %v", want, checked, err)
		}
		if len(e.States) != 27 {
			continue
		}
		for name, tamper := range map[string]func(*State){
			"a value":     func(s *State) { s.Values["x59"] = 2 },
			"a stability": func(s *State) { s.UnstableDirections++ },
			"a twin":      func(s *State) { *s = e.States[0] },
		} {
			forged := Equilibria{States: slices.Clone(e.States)}
			last := &forged.States[26]
			last.Values = maps.Clone(last.Values)
			tamper(last)
			if _, err := CheckEquilibria(t.Context(), sys, &forged); err == nil {
				t.Errorf("tampering with %s passes the check", name)
			}
		}
	}
}
