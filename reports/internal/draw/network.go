// Package draw makes the pictures of reports, as SVG: a reaction network, its
// sparsity pattern, and charts. The page's style sheet colours them.
package draw

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A Network is species and the reactions among them.
type Network struct {
	Species   []Species
	Reactions []Reaction
}

// A Species is a box in a drawing. Its ID is how a law lights it up.
type Species struct{ ID, Label string }

// A Reaction names species by their positions in Network.Species.
type Reaction struct {
	Reactants, Products, Modifiers []int
	Reversible                     bool
}

// Beyond these sizes a graph is a tangle, and its sparsity pattern says more.
const (
	mostSpecies        = 50
	mostReactions      = 100
	mostMermaidSpecies = 25
	longestLabel       = 18
)

// Small reports whether the network can be read as a graph.
func (n Network) Small() bool {
	return len(n.Species) <= mostSpecies && len(n.Reactions) <= mostReactions
}

// Tiny reports whether the network can be read as Mermaid lays it out.
func (n Network) Tiny() bool {
	return len(n.Species) <= mostMermaidSpecies && len(n.Reactions) <= 2*mostMermaidSpecies
}

// Merged joins each reaction with its reverse, and drops repeats.
func (n Network) Merged() Network {
	merged := Network{Species: n.Species}
	index := map[string]int{}
	for _, r := range n.Reactions {
		from, to := sideKey(r.Reactants), sideKey(r.Products)
		i, same := index[from+">"+to]
		j, reverse := index[to+">"+from]
		switch {
		case same:
			merged.Reactions[i].Reversible = merged.Reactions[i].Reversible || r.Reversible
		case reverse:
			i = j
			merged.Reactions[i].Reversible = true
		default:
			i = len(merged.Reactions)
			index[from+">"+to] = i
			merged.Reactions = append(merged.Reactions, Reaction{Reactants: r.Reactants, Products: r.Products, Reversible: r.Reversible})
		}
		m := &merged.Reactions[i]
		for _, s := range r.Modifiers {
			if !slices.Contains(m.members(), s) {
				m.Modifiers = append(m.Modifiers, s)
			}
		}
	}
	return merged
}

func sideKey(side []int) string {
	var key []byte
	for _, s := range slices.Sorted(slices.Values(side)) {
		key = append(strconv.AppendInt(key, int64(s), 10), ' ')
	}
	return string(key)
}

func (r Reaction) members() []int { return slices.Concat(r.Reactants, r.Products, r.Modifiers) }

// Graph draws species as boxes and reactions as dots.
func (n Network) Graph() string {
	boxes := make([]box, len(n.Species)+len(n.Reactions))
	var edges [][2]int
	for i, s := range n.Species {
		boxes[i].half = point{7 + 3.7*float64(utf8.RuneCountInString(s.shortLabel())), 10}
	}
	for j, r := range n.Reactions {
		boxes[len(n.Species)+j].half = point{3, 3}
		for _, s := range r.members() {
			edges = append(edges, [2]int{s, len(n.Species) + j})
		}
	}
	size := layOut(boxes, edges)

	var lines, dashes, solid path
	for j, r := range n.Reactions {
		dot := boxes[len(n.Species)+j].at
		solid.dot(dot)
		for _, s := range r.Modifiers {
			dashes.through(dot, boxes[s].border(dot))
		}
		for i, s := range slices.Concat(r.Reactants, r.Products) {
			end := boxes[s].border(dot)
			lines.through(dot, end)
			if r.Reversible || i >= len(r.Reactants) {
				solid.arrowhead(dot, end)
			}
		}
	}
	var b strings.Builder
	openSVG(&b, size, "The network")
	fmt.Fprintf(&b, `<path class="edges" d="%s"/><path class="edges modifies" d="%s"/><path class="solid" d="%s"/>`, lines, dashes, solid)
	for i, s := range n.Species {
		at, half := boxes[i].at, boxes[i].half
		s.open(&b)
		fmt.Fprintf(&b, `<rect x="%d" y="%d" width="%d" height="20" rx="6"/><text x="%d" y="%d">%s</text></g>`,
			int(at.x-half.x), int(at.y-half.y), int(2*half.x), int(at.x), int(at.y+4), doc.EscapeXML(s.shortLabel()))
	}
	b.WriteString("</svg>")
	return b.String()
}

func openSVG(b *strings.Builder, size point, label string) {
	fmt.Fprintf(b, `<svg viewBox="0 0 %d %d" width="%d" role="img" aria-label="%s">`, int(size.x), int(size.y), int(1.2*size.x), label)
}

func (s Species) open(b *strings.Builder) {
	b.WriteString("\n<g data-n=\"" + doc.EscapeXML(s.ID) + `"><title>` + doc.EscapeXML(s.Label) + "</title>")
}

func (s Species) shortLabel() string { return doc.Shorten(s.Label, longestLabel) }

// Sparsity draws a row for each species and a column for each reaction, with a
// mark where the one takes part in the other. Columns beyond the picture's
// resolution share a place.
func (n Network) Sparsity() string {
	const side = 480
	columns := max(1, min(len(n.Reactions), side))
	rows := make([][]int, len(n.Species))
	for j, r := range n.Reactions {
		for _, s := range r.members() {
			rows[s] = append(rows[s], j*columns/len(n.Reactions))
		}
	}
	var b strings.Builder
	openSVG(&b, point{side, side}, "The network's sparsity pattern")
	fmt.Fprintf(&b, `<svg viewBox="0 0 %d %d" preserveAspectRatio="none">`, columns, len(rows))
	// A mark covers at least two units of the picture, or it could not be seen.
	mark := fmt.Sprintf("h%[1]dv%[2]dh-%[1]dz", 1+2*columns/side, 1+2*len(rows)/side)
	for i, s := range n.Species {
		var marks path
		for _, column := range slices.Compact(rows[i]) {
			marks.through(point{float64(column), float64(i)})
			marks = append(marks, mark...)
		}
		s.open(&b)
		fmt.Fprintf(&b, `<path class="band" d="M0 %dh%dv1H0z"/><path d="%s"/></g>`, i, columns, marks)
	}
	b.WriteString("</svg></svg>")
	return b.String()
}

// Mermaid describes the graph in the language that GitHub draws.
func (n Network) Mermaid() string {
	var b strings.Builder
	b.WriteString("flowchart LR\n")
	for i, s := range n.Species {
		fmt.Fprintf(&b, "  s%d(\"%s\")\n", i, escapeMermaid(s.shortLabel()))
	}
	for j, r := range n.Reactions {
		fmt.Fprintf(&b, "  r%d((\" \"))\n", j)
		toReactant := "s%d --- r%d"
		if r.Reversible {
			toReactant = "s%d <--> r%d"
		}
		edges := func(format string, species []int) {
			for _, s := range species {
				fmt.Fprintf(&b, "  "+format+"\n", s, j)
			}
		}
		edges(toReactant, r.Reactants)
		edges("r%[2]d --> s%[1]d", r.Products)
		edges("s%d -.- r%d", r.Modifiers)
	}
	return b.String()
}

// escapeMermaid writes all but ASCII letters and digits as numbered entities.
func escapeMermaid(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case 'a' <= r && r <= 'z', 'A' <= r && r <= 'Z', '0' <= r && r <= '9':
			b.WriteRune(r)
		case r <= ' ':
			b.WriteByte(' ')
		default:
			fmt.Fprintf(&b, "#%d;", r)
		}
	}
	return b.String()
}

// A path is the data of an SVG path, in whole units.
type path []byte

func (p *path) through(points ...point) {
	command := byte('M')
	for _, at := range points {
		*p = strconv.AppendInt(append(*p, command), int64(math.Round(at.x)), 10)
		*p = strconv.AppendInt(append(*p, ' '), int64(math.Round(at.y)), 10)
		command = 'L'
	}
}

func (p *path) dot(at point) {
	p.through(point{at.x - 3, at.y})
	*p = append(*p, "a3 3 0 0 0 6 0a3 3 0 0 0-6 0"...)
}

func (p *path) arrowhead(from, tip point) {
	back := from.sub(tip).unit()
	base, across := tip.add(back.scale(8)), point{-back.y, back.x}.scale(3)
	p.through(tip, base.add(across), base.sub(across))
	*p = append(*p, 'z')
}
