package f4

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const bigPrime = 1<<31 - 1

var termPattern = regexp.MustCompile(`[-+]?[^-+]+`)

// parse reads expanded polynomials in the named variables.
func parse(prime uint32, names []string, polys ...string) System {
	var s System
	for _, text := range polys {
		var f Poly
		for _, term := range termPattern.FindAllString(strings.Join(strings.Fields(text), ""), -1) {
			var m Monomial
			coeff := uint64(1)
			if term[0] == '-' {
				coeff = uint64(prime - 1)
			}
			for factor := range strings.SplitSeq(strings.TrimLeft(term, "+-"), "*") {
				base, exponent, _ := strings.Cut(factor, "^")
				if n, err := strconv.ParseUint(base, 10, 32); err == nil {
					coeff = coeff * n % uint64(prime)
					continue
				}
				e, _ := strconv.Atoi(exponent)
				m = appendProduct(nil, m, Monomial{{int32(slices.Index(names, base)), int32(max(e, 1))}})
			}
			f.Terms, f.Coeffs = append(f.Terms, uint32(len(s.Monomials))), append(f.Coeffs, uint32(coeff))
			s.Monomials = append(s.Monomials, m)
		}
		s.Polys = append(s.Polys, f)
	}
	return s
}

// format writes polynomials in the variables x0, x1, ...
func format(s System) []string {
	texts := make([]string, len(s.Polys))
	for i, f := range s.Polys {
		var terms []string
		for k, m := range f.Terms {
			if f.Coeffs[k] == 0 {
				continue
			}
			term := fmt.Sprint(f.Coeffs[k])
			for _, p := range s.Monomials[m] {
				term += fmt.Sprintf("*x%d^%d", p.Var, p.Exp)
			}
			terms = append(terms, term)
		}
		if texts[i] = strings.Join(terms, "+"); texts[i] == "" {
			texts[i] = "0"
		}
	}
	return texts
}

func variables(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint("x", i)
	}
	return names
}

func cyclic(prime uint32, n int) System {
	names := slices.Repeat(variables(n), 2)
	polys := []string{strings.Join(names[:n], "*") + "-1"}
	for degree := 1; degree < n; degree++ {
		sum := ""
		for i := range n {
			sum += "+" + strings.Join(names[i:i+degree], "*")
		}
		polys = append(polys, sum)
	}
	return parse(prime, names, polys...)
}

// katsura has n variables and 2^(n-1) solutions.
func katsura(prime uint32, n int) System {
	names := variables(n)
	polys := []string{strings.Join(names, "+2*") + "-1"}
	for k := range n - 1 {
		sum := "-" + names[k]
		for i := 1 - n; i < n; i++ {
			if j := max(k-i, i-k); j < n {
				sum += "+" + names[max(i, -i)] + "*" + names[j]
			}
		}
		polys = append(polys, sum)
	}
	return parse(prime, names, polys...)
}

func randomSystem(random *rand.Rand, ring Ring, polys, terms, degree int) System {
	var s System
	for range polys {
		var f Poly
		for range 2 + random.IntN(terms-1) {
			var m Monomial
			for range max(random.IntN(degree+1), random.IntN(degree+1)) {
				m = appendProduct(nil, m, Monomial{{random.Int32N(int32(ring.Vars)), 1}})
			}
			f.Terms, f.Coeffs = append(f.Terms, uint32(len(s.Monomials))), append(f.Coeffs, 1+random.Uint32N(ring.Prime-1))
			s.Monomials = append(s.Monomials, m)
		}
		s.Polys = append(s.Polys, f)
	}
	return s
}

// randomOrder returns grevlex, lex, a weighted order or a block order with
// or without weights, by kind.
func randomOrder(random *rand.Rand, vars, kind int) Order {
	var order Order
	switch kind % 5 {
	case 1:
		return Lex(vars)
	case 3, 4:
		for left := vars; left > 0; {
			size := 1 + random.IntN(min(left, vars-1))
			order.Blocks, left = append(order.Blocks, size), left-size
		}
	}
	if kind%5 == 2 || kind%5 == 4 {
		for range vars {
			order.Weights = append(order.Weights, 1+random.IntN(4))
		}
	}
	return order
}

func coefficients(s System) [][]uint32 {
	coeffs := make([][]uint32, len(s.Polys))
	for i, f := range s.Polys {
		coeffs[i] = f.Coeffs
	}
	return coeffs
}

func withCoefficients(s System, coeffs [][]uint32) System {
	s.Polys = slices.Clone(s.Polys)
	for i := range s.Polys {
		s.Polys[i].Coeffs = coeffs[i]
	}
	return s
}
