package smt

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/plugins/internal/program"
)

// read reads a verdict, and after it the values of so many variables. A solver
// that reports an error may have dropped an assertion and answered all the same,
// so any error voids the answer.
func read(output string, variables int) (logic.Decision, error) {
	replies, err := parseAll(output)
	if at := slices.IndexFunc(replies, func(s sexpr) bool { return s.head() == "error" }); at >= 0 {
		return logic.Decision{}, program.Complaint(replies[at].String())
	}
	switch {
	case err != nil || len(replies) == 0:
	case replies[0].atom == "unknown" || replies[0].atom == "timeout":
		return logic.Decision{Reason: "gave up"}, nil
	case replies[0].atom == "unsat" && len(replies) == 1:
		return logic.Decision{Verdict: logic.Unsat}, nil
	case replies[0].atom == "sat" && len(replies) == 1 && variables == 0:
		return logic.Decision{Verdict: logic.Sat}, nil
	case replies[0].atom == "sat" && len(replies) == 2 && replies[1].atom == "":
		model, err := readModel(replies[1].list, variables)
		if err != nil {
			return logic.Decision{}, fmt.Errorf("unreadable model: %w", err)
		}
		return logic.Decision{Verdict: logic.Sat, Model: model}, nil
	}
	return logic.Decision{}, program.Unreadable(output)
}

var errIrrational = errors.New("an algebraic number")

// readModel returns nil for a model with irrational values. A variable whose
// value does not matter may be left out, and is then 0.
func readModel(definitions []sexpr, variables int) ([]rat.Rat, error) {
	model, rational := make([]rat.Rat, variables), true
	for _, d := range definitions {
		if d.atom == "model" {
			continue
		}
		if d.head() != "define-fun" || len(d.list) != 5 {
			return nil, fmt.Errorf("%.40q is no definition", d)
		}
		digits, named := strings.CutPrefix(d.list[1].atom, "x")
		v, err := strconv.Atoi(digits)
		if !named || err != nil || v < 0 || v >= variables {
			continue // one of the solver's own
		}
		if model[v], err = readNumber(d.list[4]); errors.Is(err, errIrrational) {
			rational = false
		} else if err != nil {
			return nil, err
		}
	}
	if !rational {
		return nil, nil
	}
	return model, nil
}

func readNumber(s sexpr) (x rat.Rat, err error) {
	switch head := s.head(); {
	case s.atom != "":
		err = x.UnmarshalText([]byte(s.atom))
		return x, err
	case head == "root-obj", head == "witness", head == "_" && len(s.list) > 1 && s.list[1].atom == "real_algebraic_number":
		return x, errIrrational
	case head == "-" && len(s.list) == 2:
		x, err = readNumber(s.list[1])
		return x.Neg(), err
	case head == "/" && len(s.list) == 3:
		num, errAbove := readNumber(s.list[1])
		den, errBelow := readNumber(s.list[2])
		if errAbove == nil && errBelow == nil && !den.IsZero() {
			return num.Quo(den), nil
		}
	}
	return x, fmt.Errorf("%.40q is no number", s)
}
