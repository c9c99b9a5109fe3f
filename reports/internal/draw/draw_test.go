package draw

import (
	"encoding/xml"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/plot/plotter"
)

func TestNoBoxesOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 150; n += 7 {
		boxes := make([]box, n)
		var edges [][2]int
		for i := range boxes {
			boxes[i].half = point{3 + 70*random.Float64(), 10}
			edges = append(edges, [2]int{i, random.IntN(1 + i%9)}) // a few crowded hubs
		}
		size := layOut(boxes, edges)
		for i, a := range boxes {
			if inside := a.at.x > a.half.x && a.at.y > a.half.y && a.at.x+a.half.x < size.x && a.at.y+a.half.y < size.y; !inside {
				t.Fatalf("%v lies outside %v", a, size)
			}
			for _, b := range boxes[:i] {
				if d := a.at.sub(b.at); math.Abs(d.x) < a.half.x+b.half.x && math.Abs(d.y) < a.half.y+b.half.y {
					t.Fatalf("%v and %v overlap", a, b)
				}
			}
		}
	}
}

func TestMergedJoinsReverseReactions(t *testing.T) {
	n := Network{Reactions: []Reaction{
		{Reactants: []int{0, 1}, Products: []int{2}},
		{Reactants: []int{2}, Products: []int{1, 0}, Modifiers: []int{2, 3}},
		{Reactants: []int{2}, Products: []int{0}},
	}}
	want := []Reaction{{Reactants: []int{0, 1}, Products: []int{2}, Modifiers: []int{3}, Reversible: true}, n.Reactions[2]}
	if diff := cmp.Diff(want, n.Merged().Reactions); diff != "" {
		t.Error(diff)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "\"><script>\x1b&"
	n := Network{Species: []Species{{name, name}, {"b", "b"}}, Reactions: []Reaction{{Reactants: []int{0}, Products: []int{1}}}}
	bars, err := Bars([]Bar{{Label: name, Count: 2}})
	if err != nil {
		t.Fatal(err)
	}
	scatter, err := Scatter("x", "y", plotter.XYs{{X: 1, Y: 0.001}})
	if err != nil {
		t.Fatal(err)
	}
	for _, svg := range []string{n.Graph(), n.Sparsity(), bars, scatter} {
		if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Contains(svg, "<script") {
			t.Errorf("%v in %s", err, svg)
		}
	}
	if text := n.Mermaid(); !strings.Contains(text, `s0("#34;#62;#60;script#62; #38;")`) {
		t.Error(text)
	}
}
