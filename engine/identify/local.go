package identify

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Local says which unknown quantities the outputs determine up to finitely many
// values. A variable's name stands for its initial value.
type Local struct {
	Identifiable   []string
	Unidentifiable []string
	// Groups split Unidentifiable into the smallest sets that can change without
	// the others, and leave the outputs as they are.
	Groups []Group
	// ErrorBound bounds the chance that the sample misleads (Schwartz and Zippel),
	// unless the prime divides every coefficient of a minor that is not zero.
	ErrorBound float64

	problem *Problem
	code    *compiled
	orders  []int // by output: the first derivative that depends on those before
	levels  []int // by quantity: the first derivative of an output that has it, or -1
	// kernel holds the changes of the quantities that no output shows, to first order.
	kernel []sparse.Vector[uint64]
}

// A Group is quantities that cannot be told apart.
type Group struct {
	Names []string `json:"names"`
	// Freedom is how many of them must be known for the rest to be identifiable.
	Freedom int `json:"freedom"`
}

// Local decides local identifiability, in time polynomial in the model's size.
func (p *Problem) Local(ctx context.Context) (*Local, error) {
	l := &Local{problem: p, code: compile(p), orders: make([]int, len(p.outputs)), levels: slices.Repeat([]int{-1}, p.constants)}
	f := zp.Prime(p.sample)
	sample, err := newTrajectory(l.code, f)
	if err != nil {
		return nil, err
	}
	rows, err := l.jacobian(ctx, sample)
	if err != nil {
		return nil, err
	}
	// Known initial values come last: unlike the outputs, they cannot be differentiated.
	for q := range p.states {
		if p.known[q] {
			rows.Add(sparse.Vector[uint64]{{Index: q, Value: 1}})
		}
	}
	reduced, err := rows.Reduced(ctx)
	if err == nil {
		l.kernel, err = sparse.KernelMod(ctx, f, reduced, p.constants)
	}
	if err != nil {
		return nil, err
	}
	l.classify()
	l.ErrorBound = min(1, l.degreeBound()/float64(f.P))
	return l, nil
}

// jacobian takes in the gradients of the outputs' derivatives, order by order.
// Once one depends on those before it, so do all higher ones of that output.
func (l *Local) jacobian(ctx context.Context, t *trajectory) (*sparse.Echelon, error) {
	p, rows := l.problem, sparse.NewEchelon(t.field)
	for q := p.states; q < p.constants; q++ {
		if p.known[q] {
			rows.Add(sparse.Vector[uint64]{{Index: q, Value: 1}})
		}
	}
	for order, growing := 0, true; growing; order++ {
		if err := t.Extend(order); err != nil {
			return nil, err
		}
		growing = false
		for j, output := range l.code.outputs {
			if l.orders[j] < order {
				continue
			}
			byInput, gradient := make([]uint64, len(p.names)), make([]uint64, p.constants)
			if err := t.Gradient(ctx, output, order, byInput); err != nil {
				return nil, err
			}
			for q := range gradient {
				gradient[q] = byInput[l.code.inputs[q]]
			}
			row := sparse.FromDenseMod(gradient)
			for _, entry := range row {
				if l.levels[entry.Index] < 0 {
					l.levels[entry.Index] = order
				}
			}
			if rows.Add(row) {
				l.orders[j], growing = order+1, true
			}
		}
	}
	return rows, nil
}

// classify reads the verdicts off the kernel. In reduced echelon form, its
// vectors link just the quantities of one component of its matroid.
func (l *Local) classify() {
	p, links := l.problem, simple.NewUndirectedGraph()
	pivots := map[int64]int{}
	for _, vector := range l.kernel {
		pivot := simple.Node(vector[0].Index)
		pivots[pivot.ID()] = 1
		links.AddNode(pivot)
		for _, entry := range vector[1:] {
			links.SetEdge(links.NewEdge(pivot, simple.Node(entry.Index)))
		}
	}
	component := map[int64]int{}
	for c, members := range topo.ConnectedComponents(links) {
		for _, member := range members {
			component[member.ID()] = c
		}
	}
	place := map[int]int{}
	for q, name := range p.names[:p.constants] {
		c, free := component[int64(q)]
		if !free {
			if !p.known[q] {
				l.Identifiable = append(l.Identifiable, name)
			}
			continue
		}
		if _, ok := place[c]; !ok {
			place[c], l.Groups = len(l.Groups), append(l.Groups, Group{})
		}
		group := &l.Groups[place[c]]
		group.Names, group.Freedom = append(group.Names, name), group.Freedom+pivots[int64(q)]
		l.Unidentifiable = append(l.Unidentifiable, name)
	}
}

// degreeBound bounds the degree of a polynomial off whose zeros all verdicts are
// right: the product of one minor for the rank, and one for each quantity. With
// all formulas over one denominator and of degree d at most, the k-th derivative
// of an output has a gradient of degree at most 2(k+1)d over a power of it.
func (l *Local) degreeBound() float64 {
	// A step is a quotient whose parts have at most these degrees.
	num, den := make([]float64, len(l.code.Steps())), make([]float64, len(l.code.Steps()))
	for i, s := range l.code.Steps() {
		switch s.Op {
		case program.OpInput:
			num[i] = 1
		case program.OpAdd:
			num[i], den[i] = max(num[s.A]+den[s.B], num[s.B]+den[s.A]), den[s.A]+den[s.B]
		case program.OpMul:
			num[i], den[i] = num[s.A]+num[s.B], den[s.A]+den[s.B]
		case program.OpPowInt:
			num[i], den[i] = float64(s.N)*num[s.A], float64(s.N)*den[s.A]
		case program.OpInvert:
			num[i], den[i] = den[s.A], num[s.A]
		}
	}
	var highest, common, minor float64
	for _, i := range slices.Concat(l.code.rates, l.code.outputs) {
		highest, common = max(highest, num[i]), common+den[i]
	}
	for _, order := range l.orders {
		minor += float64((order+1)*(order+2)) * (highest + common)
	}
	return minor * float64(l.problem.constants+1)
}
