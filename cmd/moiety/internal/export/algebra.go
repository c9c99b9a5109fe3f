package export

import (
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/poly"
)

const idealRemark = "The steady states are the zeros of steady at which none of denominators vanishes."

func singular(out *strings.Builder, id *ideal) {
	comments(out, "//", append(id.remarks, idealRemark)...)
	field := strings.Join(append([]string{"0"}, id.parameterNames()...), ", ")
	fmt.Fprintf(out, "ring model = (%s), (%s), dp;\n", field, strings.Join(id.variableNames(), ", "))
	fmt.Fprintf(out, "ideal steady =\n  %s;\n", strings.Join(id.texts(id.numerators, "0"), ",\n  "))
	fmt.Fprintf(out, "ideal denominators =\n  %s;\n", strings.Join(id.texts(id.denominators, "1"), ",\n  "))
}

// macaulay2 writes $ for _, which there makes a subscript.
func macaulay2(out *strings.Builder, id *ideal) {
	comments(out, "--", append(id.remarks, idealRemark, "In names, $ stands for _.")...)
	join := func(texts []string, between string) string {
		return strings.ReplaceAll(strings.Join(texts, between), "_", "$")
	}
	field := "QQ"
	if len(id.parameters) > 0 {
		field = "(frac(QQ[" + join(id.parameterNames(), ", ") + "]))"
	}
	fmt.Fprintf(out, "model = %s[%s];\n", field, join(id.variableNames(), ", "))
	fmt.Fprintf(out, "steady = ideal matrix(model, {{\n  %s}});\n", join(id.texts(id.numerators, "0"), ",\n  "))
	fmt.Fprintf(out, "denominators = ideal matrix(model, {{\n  %s}});\n", join(id.texts(id.denominators, "1"), ",\n  "))
}

// msolve has no parameters and no inequations. So parameters are further
// variables, and each denominator d adds a variable w with w*d = 1.
func msolve(out *strings.Builder, id *ideal) {
	names, equations := slices.Concat(id.variableNames(), id.parameterNames()), id.numerators
	for i, d := range id.allDenominators() {
		inverse := fmt.Sprintf("inverse%d", i+1) // the model's names end in _ or have one letter
		equations = append(equations, poly.Var(len(id.names)).Mul(d).Sub(poly.Int(1)))
		names, id.names = append(names, inverse), append(id.names, inverse)
	}
	body := strings.ReplaceAll(strings.Join(id.texts(equations, "0"), ",\n"), " ", "")
	fmt.Fprintf(out, "%s\n0\n%s\n", strings.Join(names, ","), body)
}

func smtlib(out *strings.Builder, id *ideal) {
	comments(out, ";", append(id.remarks, "Satisfiable if there is a positive steady state.")...)
	out.WriteString("(set-logic QF_NRA)\n")
	for v, name := range id.names {
		if name == "" {
			continue
		}
		fmt.Fprintf(out, "(declare-const %s Real)\n", name)
		if sign := id.signs[v]; sign != 0 {
			fmt.Fprintf(out, "(assert (%s %s 0.0))\n", map[int]string{1: ">", -1: "<"}[sign], name)
		}
	}
	for _, p := range id.numerators {
		fmt.Fprintf(out, "(assert (= %s 0.0))\n", id.prefixed(p))
	}
	for _, p := range id.allDenominators() {
		fmt.Fprintf(out, "(assert (distinct %s 0.0))\n", id.prefixed(p))
	}
	out.WriteString("(check-sat)\n")
}

// prefixed writes p in SMT-LIB, which has neither powers nor negative literals.
func (id *ideal) prefixed(p poly.Poly) string {
	apply := func(operator string, args []string) string {
		if len(args) == 1 {
			return args[0]
		}
		return "(" + operator + " " + strings.Join(args, " ") + ")"
	}
	terms := make([]string, p.Len())
	for i, t := range p.Terms() {
		var factors []string
		if size := t.Coef.Abs(); !size.IsOne() || len(t.Mono) == 0 {
			factors = append(factors, size.String()+".0")
		}
		for _, power := range t.Mono {
			factors = append(factors, slices.Repeat([]string{id.names[power.Var]}, int(power.Exp))...)
		}
		if terms[i] = apply("*", factors); t.Coef.Sign() < 0 {
			terms[i] = "(- " + terms[i] + ")"
		}
	}
	return apply("+", terms)
}
