package indices

import (
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

// StrongClasses returns the strongly connected sets of a graph, given the nodes
// that each node leads to. The sets and their members are in ascending order.
func StrongClasses(successors [][]int) [][]int {
	g := simple.NewDirectedGraph()
	for from := range successors {
		g.AddNode(simple.Node(from))
	}
	for from, list := range successors {
		for _, to := range list {
			if to != from {
				g.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(to)})
			}
		}
	}
	var classes [][]int
	for _, component := range topo.TarjanSCC(g) {
		class := make([]int, len(component))
		for k, node := range component {
			class[k] = int(node.ID())
		}
		slices.Sort(class)
		classes = append(classes, class)
	}
	slices.SortFunc(classes, slices.Compare)
	return classes
}
