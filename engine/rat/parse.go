package rat

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// The limits keep a short text from standing for an enormous number.
const (
	maxLength       = 20_000
	maxStoredLength = 1_000_000
	maxExponent     = 5000
)

// Parse reads a decimal number, such as -1.5e-3, or a fraction of two, such as
// 1/3, exactly. It refuses more than 20,000 characters and exponents beyond ±5000.
func Parse(text string) (Rat, error) { return parse(text, maxLength) }

func parse(text string, limit int) (Rat, error) {
	if len(text) > limit {
		return Rat{}, fmt.Errorf("the number %.20s... is longer than the limit of %d characters", text, limit)
	}
	above, below, isFraction := strings.Cut(text, "/")
	num, err := parseDecimal(above)
	if err != nil || !isFraction {
		return num, err
	}
	den, err := parseDecimal(below)
	if err != nil {
		return Rat{}, err
	}
	if den.IsZero() {
		return Rat{}, fmt.Errorf("the number %.40s divides by zero", text)
	}
	return num.Quo(den), nil
}

func parseDecimal(text string) (Rat, error) {
	mantissa, exponent := text, "0"
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		mantissa, exponent = text[:at], text[at+1:]
	}
	integer, fraction, _ := strings.Cut(mantissa, ".")
	digits := integer + fraction
	if !isSignedDigits(digits) || !isSignedDigits(exponent) || strings.ContainsAny(fraction, "+-") {
		return Rat{}, fmt.Errorf("%.40q is not a number", text)
	}
	power, err := strconv.Atoi(exponent)
	if err != nil || power > maxExponent || power < -maxExponent {
		return Rat{}, fmt.Errorf("the exponent of %.40s is beyond the limit of ±%d", text, maxExponent)
	}
	scale := Int(10).Pow(power - len(fraction))
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return Int(n).Mul(scale), nil
	}
	n, _ := new(big.Int).SetString(digits, 10)
	return FromBigInt(n).Mul(scale), nil
}

func isSignedDigits(text string) bool {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		text = text[1:]
	}
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
