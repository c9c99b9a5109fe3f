package reports

import (
	"fmt"
	"strconv"
	"strings"
)

var tidyExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace

// digits rounds x to n significant digits, and writes it without an exponent up to a million.
func digits(x float64, n int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', n-1, 64), 64)
	return tidyExponent(fmt.Sprintf("%.*g", max(n, 6), rounded))
}

// figure writes a number that is known to a few digits.
func figure(x float64) string {
	if x >= 1e4 && x < 1e6 {
		return fmt.Sprintf("%.0f", x)
	}
	return digits(x, 4)
}

// decimal writes a value of a steady state.
func decimal(x float64) string { return digits(x, 7) }
