// Package smt holds the back ends that speak SMT-LIB: z3 and cvc5.
package smt

import (
	"context"
	"fmt"
	"strings"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/kit"
)

// The solvers.
var (
	Z3   = program.Program{Command: []string{"z3"}, Variable: "MOIETY_Z3", Install: "install z3 (Debian: apt install z3)"}
	CVC5 = program.Program{Command: []string{"cvc5"}, Variable: "MOIETY_CVC5", Install: "install cvc5 (Debian: apt install cvc5)"}
)

// Z3Backend returns the plugin for z3. Its start costs twenty small questions,
// so it is kept, and reset so that no answer depends on the questions before.
func Z3Backend() kit.Backend {
	z3 := &program.Dialogue{Program: Z3, Args: []string{"-in", "-smt2", "-memory:2048", "dump_models=true"}, End: "moiety-end"}
	return backend(Z3, func(ctx context.Context, f logic.Formula) (string, error) {
		return z3.Ask(ctx, script(f, "(check-sat-using (then simplify nlqsat))")+"(reset)\n(echo \""+z3.End+"\")\n")
	})
}

// CVC5Backend returns the plugin for cvc5.
func CVC5Backend() kit.Backend {
	return backend(CVC5, func(ctx context.Context, f logic.Formula) (string, error) {
		return CVC5.Output(ctx, program.Run{Args: []string{"--lang=smt2", "--produce-models", "--dump-models"}, Input: script(f, "(check-sat)")})
	})
}

// backend expects the solver to print a model unasked. Asking for one where
// there is none would be an error, and then errors could not be taken for faults.
func backend(solver program.Program, ask func(context.Context, logic.Formula) (string, error)) kit.Backend {
	return kit.Backend{
		Version: func(ctx context.Context) (string, error) { return solver.Version(ctx, "--version") },
		Models:  true,
		Decide: func(ctx context.Context, f logic.Formula) (logic.Decision, error) {
			output, err := ask(ctx, f)
			if err != nil {
				return logic.Decision{}, err
			}
			if f.Quantified() {
				return read(output, 0) // A model could not be checked.
			}
			return read(output, len(f.Vars()))
		},
	}
}

func script(f logic.Formula, checkQuantified string) string {
	theory, check := "QF_NRA", "(check-sat)"
	if f.Quantified() {
		theory, check = "NRA", checkQuantified
	}
	var w writer
	fmt.Fprintf(&w, "(set-logic %s)\n", theory)
	for _, v := range f.Vars() {
		fmt.Fprintf(&w, "(declare-const x%d Real)\n", v)
	}
	w.WriteString("(assert")
	w.formula(f)
	fmt.Fprintf(&w, ")\n%s\n", check)
	return w.String()
}

// A writer puts a blank before each thing that it writes.
type writer struct{ strings.Builder }

var operators = [...]string{logic.KindAnd: "and", logic.KindOr: "or", logic.KindExists: "exists", logic.KindForAll: "forall"}

func (w *writer) formula(f logic.Formula) {
	if f.Kind() == logic.KindCompare {
		p, r := f.Comparison()
		w.WriteString(" (" + strings.Replace(r.String(), "!=", "distinct", 1))
		w.polynomial(p)
		w.WriteString(" 0.0)")
		return
	}
	w.WriteString(" (" + operators[f.Kind()])
	if len(f.Bound()) > 0 {
		w.WriteString(" (")
		for _, v := range f.Bound() {
			fmt.Fprintf(w, "(x%d Real)", v)
		}
		w.WriteString(")")
	}
	for _, part := range f.Parts() {
		w.formula(part)
	}
	w.WriteString(")")
}

// polynomial writes powers as products, which is all that the standard has.
func (w *writer) polynomial(p poly.Poly) {
	w.WriteString(" (+ 0.0")
	for _, t := range p.Terms() {
		number := t.Coef.String() + ".0"
		if t.Coef.Sign() < 0 {
			number = "(- " + number[1:] + ")"
		}
		if len(t.Mono) == 0 {
			w.WriteString(" " + number)
			continue
		}
		w.WriteString(" (* " + number)
		for _, power := range t.Mono {
			w.WriteString(strings.Repeat(fmt.Sprintf(" x%d", power.Var), int(power.Exp)))
		}
		w.WriteString(")")
	}
	w.WriteString(")")
}
