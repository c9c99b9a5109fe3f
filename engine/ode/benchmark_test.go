package ode

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// BenchmarkParseNetwork reads random reactions A + B -> C, at the size of a large rule-based model and at ten times that.
func BenchmarkParseNetwork(b *testing.B) {
	for _, scale := range []int{1, 10} {
		b.Run(fmt.Sprint(24_000*scale, " reactions"), func(b *testing.B) {
			var text strings.Builder
			random, species := rand.New(rand.NewPCG(1, 2)), 1100*scale
			for i := range 24_000 * scale {
				fmt.Fprintf(&text, "s%d + s%d -> s%d [k%d]\nk%[4]d = 0.5\n", random.IntN(species), random.IntN(species), random.IntN(species), i)
			}
			b.ReportAllocs()
			for b.Loop() {
				parsed(b, text.String())
			}
		})
	}
}
