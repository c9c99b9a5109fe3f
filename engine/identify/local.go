package identify

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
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

	// Estimated says that ErrorBound is no proof, but like Global.ErrorEstimate.
	Estimated bool
	// Undecided are neither shown to be identifiable nor shown not to be.
	Undecided []string
	// Reason says why some are undecided.
	Reason string
	// WithoutEffect are those of Unidentifiable on which no output depends.
	WithoutEffect []string
	// Assumptions say what the verdicts rest on, beyond the experiment.
	Assumptions []string

	problem  *Problem
	evidence *evidence
	// kernel holds the changes of the constants that no output is shown to reveal, to
	// first order, and firm those among them that none can.
	kernel, firm []sparse.Vector[uint64]
	// gradients has those of the unknown constants and derived quantities, by name.
	gradients map[string][]uint64

	cost       int64    // the work for one kernel
	samples    uint64   // how many further points have been drawn
	smallField oneField // that of the first Gröbner basis
}

// oneField offers the same prime for every attempt at a sample.
type oneField zp.Field

func (f oneField) only(int) zp.Field { return zp.Field(f) }

// A Group is quantities that cannot be told apart.
type Group struct {
	Names []string `json:"names"`
	// Freedom is how many of them must be known for the rest to be identifiable.
	Freedom int `json:"freedom"`
}

// Local decides local identifiability, in time polynomial in the model's size
// unless it has to find steady states.
func (p *Problem) Local(ctx context.Context) (*Local, error) {
	w, err := p.sampleWorld(ctx, p.fields(false), 0)
	if err != nil {
		return nil, err
	}
	l := &Local{problem: p, evidence: w.newEvidence(), Assumptions: slices.Clone(p.assumptions)}
	if err := l.evidence.gather(ctx); err != nil {
		return nil, err
	}
	l.cost = w.work
	var depth int
	if l.kernel, l.firm, depth, err = l.evidence.conclude(ctx); err != nil {
		return nil, err
	}
	if err := l.classify(); err != nil {
		return nil, err
	}
	l.explain(depth)
	if l.Estimated = !p.generic || !p.rational; l.Estimated {
		l.ErrorBound = assumedHypersurfaces / float64(w.field.P)
	} else {
		l.ErrorBound = min(1, l.degreeBound()/float64(w.field.P))
	}
	return l, nil
}

func (l *Local) explain(depth int) {
	w := l.evidence.world
	if depth > 0 && len(l.Unidentifiable) > 0 {
		l.Assumptions = append(l.Assumptions, fmt.Sprintf("from this start, the outputs' derivatives beyond the order %d show nothing new", depth))
	}
	if w.rests {
		l.Assumptions = append(l.Assumptions, "a run comes to rest at a steady state that has as few zeros as its totals allow")
	}
	switch {
	case len(l.Undecided) == 0:
	case len(w.omitted) > 0:
		l.Reason = w.omitted[0].cause.Error()
	case w.spare > 0:
		l.Reason = "they could show only through the state that a run has reached after some time, which has no formula"
	default:
		l.Reason = "they could show only in derivatives of a very high order"
	}
}

// changes returns how a quantity changes along each vector of a kernel.
func (l *Local) changes(gradient []uint64, kernel []sparse.Vector[uint64]) sparse.Vector[uint64] {
	f := l.evidence.field
	return sparse.FromDenseMod(indices.Map(kernel, func(vector sparse.Vector[uint64]) (sum uint64) {
		for _, entry := range vector {
			if entry.Index < len(gradient) {
				sum = f.Add(sum, f.Mul(entry.Value, gradient[entry.Index]))
			}
		}
		return sum
	}))
}

func (l *Local) classify() error {
	p := l.problem
	unknown := slices.DeleteFunc(slices.Clone(p.derived), func(d derived) bool { return d.known })
	_, gradients, err := l.evidence.differentiate(indices.Map(unknown, func(d derived) *expr.Expr { return d.formula })...)
	if err != nil {
		return err
	}
	l.gradients = map[string][]uint64{}
	for i, d := range unknown {
		if !p.isKnown(d.name) {
			l.gradients[d.name] = gradients[i]
		}
	}
	for q, unit := range l.evidence.units() {
		if !p.constants[q].known {
			l.gradients[p.constants[q].name] = unit
		}
	}
	for _, name := range p.listing {
		switch gradient := l.gradients[name]; {
		case gradient == nil:
		case len(l.changes(gradient, l.kernel)) == 0:
			l.Identifiable = append(l.Identifiable, name)
		case len(l.changes(gradient, l.firm)) == 0:
			l.Undecided = append(l.Undecided, name)
		default:
			l.Unidentifiable = append(l.Unidentifiable, name)
		}
	}
	for _, vector := range l.firm {
		if len(vector) == 1 {
			l.WithoutEffect = append(l.WithoutEffect, p.constants[vector[0].Index].name)
		}
	}
	l.group()
	return nil
}

// group finds the components of the kernel's matroid. In reduced echelon form, its
// vectors link just the quantities of one component.
func (l *Local) group() {
	links := simple.NewUndirectedGraph()
	for i := range l.firm {
		links.AddNode(simple.Node(-1 - i))
	}
	for at, name := range l.Unidentifiable {
		for _, change := range l.changes(l.gradients[name], l.firm) {
			links.SetEdge(links.NewEdge(simple.Node(at), simple.Node(-1-change.Index)))
		}
	}
	groupOf := map[int64]*Group{}
	for _, members := range topo.ConnectedComponents(links) {
		group := &Group{}
		for _, member := range members {
			if groupOf[member.ID()] = group; member.ID() < 0 {
				group.Freedom++
			}
		}
	}
	var groups []*Group
	for at, name := range l.Unidentifiable {
		group := groupOf[int64(at)]
		if group.Names = append(group.Names, name); len(group.Names) == 1 {
			groups = append(groups, group)
		}
	}
	for _, group := range groups {
		l.Groups = append(l.Groups, *group)
	}
}

// degreeBound bounds the degree of a polynomial off whose zeros all verdicts are
// right: the product of one minor for the rank, and one for each quantity. With
// all formulas over one denominator and of degree d at most, the k-th derivative
// of an output has a gradient of degree at most 2(k+1)d over a power of it.
func (l *Local) degreeBound() float64 {
	only := l.evidence.legs[0]
	// A step is a quotient whose parts have at most these degrees.
	steps := only.code.Steps()
	num, den := make([]float64, len(steps)), make([]float64, len(steps))
	for i, s := range steps {
		switch s.Op {
		case program.OpInput:
			num[i] = 2 // the sample is the square of a random number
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
	for _, i := range slices.Concat(only.rateRefs, only.outputRefs) {
		highest, common = max(highest, num[i]), common+den[i]
	}
	for _, order := range only.orders {
		minor += float64((order+1)*(order+2)) * (highest + common)
	}
	return minor * float64(len(l.problem.listing)+1)
}
