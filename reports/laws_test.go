package reports

import (
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
)

func TestLawsThatStartAlikeAreToldApartAndKeepTheirValue(t *testing.T) {
	shared := "-a*(k1 - k2 + k3) + " + strings.Repeat("long_name_", 12) + "/2 - c^(-1)"
	sums := []string{shared + " - 2*x", shared + " + (p - q)*y", shared, "b + " + strings.Repeat("other_name_", 12), "b + z"}
	shown := differencesFirst(sums)
	for i, start := range []string{"- 2*x - a*", "(p - q)*y - a*", "- a*", "b + other", "b + z"} {
		if !strings.HasPrefix(shown[i], start) {
			t.Errorf("%.40q does not start with %q", shown[i], start)
		}
		terms, want := must(expr.Parse(shown[i])).Args(), must(expr.Parse(sums[i])).Args()
		count := map[string]int{}
		for _, term := range terms {
			count[term.String()]++
		}
		for _, term := range want {
			if count[term.String()] != 1 || len(terms) != len(want) {
				t.Errorf("%s has lost or changed %s", shown[i], term)
			}
		}
	}
}
