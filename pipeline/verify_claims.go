package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady"
)

// verifyStrength checks what a result says beside its verdict: how sure that is,
// and where it holds. The stage's own Verify has confirmed the verdict.
func verifyStrength(ctx context.Context, a *audit, r result) error {
	switch r := r.(type) {
	case *RankResult:
		if r.FailsWhere != nil && r.Witness != nil {
			return verifyHoldsAt(r.FailsWhere.Condition, r.Witness)
		}
	case *BinomialityResult:
		if r.Proof == proofName(true) && !r.Binomial {
			return verifyExactRefutation(ctx, a, r.Method)
		}
	case *BasisResult:
		return verifyProofOfBasis(r)
	case *IdentifiabilityResult:
		return verifyErrorBounds(r)
	}
	return nil
}

func verifyExactRefutation(ctx context.Context, a *audit, method steady.Method) error {
	if slices.Contains([]steady.Method{steady.ByModularBasis, steady.BySpecialisation, steady.ByLocalStructure}, method) {
		return fmt.Errorf("the method %q samples, so its proof is not exact", method)
	}
	again, err := steady.DecideBinomiality(ctx, a.System)
	if err == nil && !again.Exact {
		a.unchecked("that the proof is exact: a new search reaches the verdict by sampling")
	}
	return err
}

func verifyProofOfBasis(r *BasisResult) error {
	switch {
	case r.Proof != proofName(true) && r.Proof != proofName(false):
		return fmt.Errorf("%.40q is no kind of proof", r.Proof)
	case r.Proof == proofName(true) && strings.HasPrefix(r.Method, "F4"):
		return fmt.Errorf("the method %.60q samples, so its proof is not exact", r.Method)
	}
	return nil
}

// verifyErrorBounds refuses chances that no sample can give: that of error is at
// least one over the size of the field that it is drawn from.
func verifyErrorBounds(r *IdentifiabilityResult) error {
	const largePrimes, smallPrimes = 1 << 62, 1 << 31
	switch {
	case len(r.None) > 0 && r.ErrorBound < 1.0/largePrimes, r.ErrorBound < 0, r.ErrorBound > 1:
		return fmt.Errorf("no sample bounds the chance of error by %g", r.ErrorBound)
	case len(r.Global)+len(r.Local) > len(r.Direct) && r.ErrorEstimate < 1.0/smallPrimes:
		return fmt.Errorf("no sample gives the global verdicts a chance of error of %g", r.ErrorEstimate)
	}
	return nil
}

func verifyHoldsAt(condition string, witness map[string]rat.Rat) error {
	holds, err := conditionHolds(condition, witness)
	if err != nil {
		return fmt.Errorf("the condition %.80q: %w", condition, err)
	}
	if !holds {
		return fmt.Errorf("completeness fails at the witness, which does not meet the condition %.80s", condition)
	}
	return nil
}

// conditionHolds evaluates a formula without quantifiers, as logic.Formula.Format writes it.
func conditionHolds(text string, values map[string]rat.Rat) (bool, error) {
	if text == "true" || text == "false" {
		return text == "true", nil
	}
	for _, word := range []string{" or ", " and "} {
		if left, right, found := cutOutsideBrackets(text, word); found {
			first, errFirst := conditionHolds(left, values)
			second, errSecond := conditionHolds(right, values)
			return first && second || word == " or " && (first || second), errors.Join(errFirst, errSecond)
		}
	}
	for relation, signs := range map[string][]int{" < ": {-1}, " <= ": {-1, 0}, " = ": {0}, " >= ": {0, 1}, " > ": {1}, " != ": {-1, 1}} {
		if left, right, found := cutOutsideBrackets(text, relation); found {
			difference, err := expr.Parse("(" + left + ") - (" + right + ")")
			if err != nil {
				return false, errors.New("a side of a comparison is no formula")
			}
			value, err := expr.Exact(difference, values)
			return slices.Contains(signs, value.Sign()), err
		}
	}
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		return conditionHolds(text[1:len(text)-1], values)
	}
	return false, errors.New("it is no comparison")
}

func cutOutsideBrackets(text, separator string) (before, after string, found bool) {
	depth := 0
	for i, c := range text {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case depth == 0 && strings.HasPrefix(text[i:], separator):
			return text[:i], text[i+len(separator):], true
		}
	}
	return text, "", false
}
