// Package testmodels writes models for the tests of steady states. A semicolon
// separates lines.
package testmodels

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
)

// Parse ends the test if the text is no model.
func Parse(t testing.TB, text string) *ode.System {
	t.Helper()
	sys, err := ode.Parse("model", strings.ReplaceAll(text, ";", "\n"))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return sys
}

// Pick returns one of the choices.
func Pick(random *rand.Rand, choices ...string) string { return choices[random.IntN(len(choices))] }

// Phosphorylation is sequential and distributive, with one kinase and one phosphatase.
func Phosphorylation(sites int) string {
	var text strings.Builder
	for i := range sites {
		fmt.Fprintf(&text, "S%[1]d + E <-> ES%[1]d; ES%[1]d -> S%[2]d + E; S%[2]d + F <-> FS%[2]d; FS%[2]d -> S%[1]d + F;", i, i+1)
	}
	return text.String()
}

// RandomNetwork joins some of the complexes.
func RandomNetwork(random *rand.Rand, reactions int, complexes ...string) string {
	var lines []string
	for len(lines) < reactions {
		if from, to := Pick(random, complexes...), Pick(random, complexes...); from != to {
			lines = append(lines, from+Pick(random, " -> ", " -> ", " <-> ")+to)
		}
	}
	return strings.Join(lines, ";")
}

// RandomEquations gives x, y and perhaps z a few gains and losses, some rational and some shared.
func RandomEquations(random *rand.Rand) string {
	names := []string{"x", "y", "z"}[:2+random.IntN(2)]
	rows, rates := make([]string, len(names)), 2*len(names)+random.IntN(3)-1
	for j := range rates {
		a, b := Pick(random, names...), Pick(random, names...)
		rate := fmt.Sprintf("k%d*", random.IntN(j+1)+j) + Pick(random, "1", a, a, a+"*"+b, a+"*"+b,
			fmt.Sprintf("%s/(K%d + %s)", a, j, b), fmt.Sprintf("1/(1 + (K%d/%s)^2)", j, a))
		rows[j%len(rows)] += []string{" - ", " + "}[j/len(rows)%2] + rate
		if other := random.IntN(4 * len(rows)); other < len(rows) && other != j%len(rows) {
			rows[other] += " + " + rate
		}
	}
	for i, name := range names {
		rows[i] = name + "' = 0" + rows[i]
	}
	return strings.Join(rows, ";")
}

// RandomModel is a small network, or RandomEquations.
func RandomModel(random *rand.Rand) string {
	if random.IntN(2) == 0 {
		return RandomEquations(random)
	}
	return RandomNetwork(random, 2+random.IntN(3), "0", "A", "B", "C", "2 A", "A + B", "B + C", "2 B", "2 A + B")
}

// Renamed gives the variables of a random model a suffix, and if own, its constants too.
func Renamed(text, suffix string, own bool) string {
	if own {
		text = constants.ReplaceAllString(text, "${0}"+suffix)
	}
	return variables.ReplaceAllString(text, "${0}"+suffix)
}

var variables, constants = regexp.MustCompile(`\b[xyzABC]\b`), regexp.MustCompile(`\b[abckK]\d+\b`)

// Repeated writes a line for each number below n, which stands in it as {i}, and the next as {j}.
func Repeated(n int, line string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("{i}", fmt.Sprint(i), "{j}", fmt.Sprint(i+1)).Replace(line) + ";")
	}
	return text.String()
}

// HiddenBinomials mixes binomials by a matrix of determinant 1, whose entries have variables.
func HiddenBinomials(random *rand.Rand) string {
	monomial := func() string { return Pick(random, "1", "x", "y", "z", "x*y", "y*z", "x^2", "z^2", "x*z^2") }
	var rows [3]string
	for i := range rows {
		rows[i] = fmt.Sprintf("(a%d*%s - b%d*%s)", i, monomial(), i, monomial())
	}
	if random.IntN(2) == 0 {
		rows[2] = "0"
	}
	for step := range 3 {
		rows[step] = fmt.Sprintf("(%s + c%d*%s*%s)", rows[step], step, Pick(random, "1", "1", "x", "y"), rows[(step+1)%3])
	}
	return fmt.Sprintf("x' = %s; y' = %s; z' = %s", rows[0], rows[1], rows[2])
}
