package sbml

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
)

// infix reads a formula of Level 1.
func (m *importer) infix(owner *etree.Element, names scope) *expr.Expr {
	if !m.descend(owner) {
		return expr.Int(1)
	}
	defer func(outer int) { m.depth = outer }(m.depth - 1)
	text := attribute(owner, "formula")
	parsed, err := expr.Parse(text)
	if err == nil && strings.Contains(text, "^") {
		parsed, err = expr.Parse(bracketPowers(text))
	}
	if err != nil {
		return m.failInFormula(owner, "in the formula %q: %v", clip(text), err)
	}
	m.depth += parsed.Depth()
	return m.shallow(owner, expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		switch id := e.Name(); {
		case e.Kind() == expr.KindCall:
			return m.infixCall(owner, id, e.Args())
		case e.Kind() != expr.KindSymbol:
			return e
		case names[id] == nil && m.entities[id] == nil && constants[strings.ToLower(id)] != nil:
			return constants[strings.ToLower(id)]
		default:
			return m.name(owner, id, names)
		}
	})(parsed))
}

var (
	levelOneFunctions = map[string]string{"acos": "arccos", "asin": "arcsin", "atan": "arctan", "ceil": "ceiling", "log": "ln", "log10": "log"}
	levelOneRateLaws  = strings.Fields(`massi massr uui uur uuhr isouur hilli hillr hillmr hillmmr usii usir uai ucii ucir unii unir
		uuci uucr umi umr uaii uar ucti uctr umai umar uhmi uhmr ualii ordubr ordbur ordbbr ppbr`)
)

func (m *importer) infixCall(at *etree.Element, name string, args []*expr.Expr) *expr.Expr {
	operator := cmp.Or(levelOneFunctions[name], name)
	switch _, _, known := expr.Arity(operator); {
	case known:
		return m.operate(at, operator, args)
	case name == "sqr" && len(args) == 1:
		return expr.Pow(args[0], expr.Int(2))
	case slices.Contains(levelOneRateLaws, name) && m.functions[name] == nil:
		m.functions[name] = &function{element: at}
	}
	return m.call(at, name, args)
}

var infixToken = regexp.MustCompile(`[0-9.]+(?:[eE][-+]?[0-9]+)?|[\pL_][\pL\pN_]*|\S`)

// bracketPowers makes Level 1's precedence explicit in a formula that is well
// formed: there -a^b is (-a)^b, and a^b^c is (a^b)^c.
func bracketPowers(formula string) string {
	tokens := infixToken.FindAllString(formula, -1)
	opening := make([]int, len(tokens)+1) // brackets to add before each token
	starts := []int{0}                    // of the present factor, at each depth of brackets
	for i, token := range tokens {
		switch last := len(starts) - 1; token {
		case "^":
			opening[starts[last]]++
		case "(":
			starts = append(starts, i+1)
		case ")":
			starts = starts[:last]
		case "-", "+", "*", "/", ",":
			if isUnary := i == 0 || strings.Contains("(,+-*/^", tokens[i-1]); !isUnary {
				starts[last] = i + 1
			}
		}
	}
	var out strings.Builder
	for i, token := range tokens {
		out.WriteString(strings.Repeat("(", opening[i]))
		if token == "^" {
			out.WriteByte(')')
		}
		out.WriteString(token)
	}
	return out.String()
}
