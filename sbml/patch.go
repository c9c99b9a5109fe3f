package sbml

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A patcher changes the SBML that a system came from until it means that system.
//
// It reads the file again, and compares. A name that has become a rule or a
// fixed value keeps its element and gains a rule. Then each formula that only
// differs by what those names now stand for is still right as it is written.
type patcher struct {
	m      *importer
	before *ode.System // as the file has it, with the same parameters fixed
	after  *ode.System
	w      *writer // for what is new

	now       func(*expr.Expr) *expr.Expr // substitutes the names that have become rules
	altered   map[string]bool             // ids that no longer mean what they did
	ruled     map[string]bool             // ids that have become rules
	exponents map[string]bool             // fixed parameters that the file leaves as they are
	removed   map[*etree.Element]bool
	locals    map[string]local
	formulas  []newFormula
	obstacle  string // why the file cannot be patched
}

// A local is a parameter of a kinetic law.
type local struct {
	element  *etree.Element
	reaction *entity
}

// A newFormula waits to be written, so that all can share their parts.
type newFormula struct {
	owner *etree.Element
	expr  *expr.Expr
	rule  string // the name, if it is the formula of one of the system's rules
}

// patched returns the file of s with the changes that s has, or else what is in the way.
func patched(o *origin, s *ode.System) (p *patcher, obstacle string) {
	m, before, err := o.load(true)
	if err != nil {
		return nil, err.Error()
	}
	p = &patcher{
		m: m, after: s, ruled: map[string]bool{}, exponents: map[string]bool{},
		altered: map[string]bool{}, removed: map[*etree.Element]bool{}, locals: map[string]local{},
	}
	if p.before, err = fixedAlike(before, s); err != nil {
		return nil, err.Error()
	}
	if len(s.Inputs) > 0 {
		return nil, "it has inputs"
	}
	p.prepare()
	p.patchFixed(before.FixExponents().Fixed)
	p.patchSymbols()
	p.patchReactions()
	p.patchEvents()
	p.writeFormulas()
	if p.obstacle == "" {
		p.finish()
	}
	return p, p.obstacle
}

func fixedAlike(before, after *ode.System) (*ode.System, error) {
	var assignments []string
	known := setOf(before.ParameterNames())
	for _, q := range after.Fixed {
		if known[q.Name] {
			assignments = append(assignments, q.Name+"="+q.Expr.String())
		}
	}
	return before.Set(assignments)
}

func setOf(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}

func byName[T any](list []T, name func(T) string) map[string]*T {
	index := make(map[string]*T, len(list))
	for i := range list {
		index[name(list[i])] = &list[i]
	}
	return index
}

func ruleName(r ode.Rule) string         { return r.Name }
func reactionName(r ode.Reaction) string { return r.Name }

func (p *patcher) giveUp(format string, args ...any) {
	if p.obstacle == "" {
		p.obstacle = fmt.Sprintf(format, args...)
	}
}

func (p *patcher) prepare() {
	m, symbols, values := p.m, setOf(append(p.before.VariableNames(), p.before.ParameterNames()...)), scope{}
	for _, rule := range p.after.Derived {
		if symbols[rule.Name] {
			values[rule.Name], p.ruled[rule.Name] = rule.Expr, true
		}
	}
	for _, q := range p.after.Fixed {
		p.ruled[q.Name] = true
	}
	p.now = expr.Substituter(values)
	rules := byName(p.after.Derived, ruleName)
	for _, old := range p.before.Derived {
		p.altered[old.Name] = rules[old.Name] != nil && !p.same(old.Expr, rules[old.Name].Expr)
	}
	reactions := byName(p.after.Reactions, reactionName)
	for _, old := range p.before.Reactions {
		p.altered[old.Name] = reactions[old.Name] == nil || !p.same(old.Rate, reactions[old.Name].Rate)
	}
	p.w = newWriter(p.after, m.model)
	p.w.fresh = func(stem string) string { return m.fresh(p.after.Namer()(stem)) }
	for _, e := range slices.Concat(m.byKind[species], m.byKind[compartment]) {
		p.w.kinds[e.id] = e.kind
	}
	for _, r := range m.byKind[reaction] {
		for e := range children(localsOf(r)) {
			p.locals[r.locals[m.idOf(e)].Name()] = local{element: e, reaction: r}
		}
	}
	if m.level == 1 {
		p.leaveLevelOne()
	}
	p.mendRoles()
}

func equalOrNil(a, b *expr.Expr) bool { return a == b || a != nil && b != nil && expr.Equal(a, b) }

// same reports whether a formula of the file, in today's names, is that of the system.
func (p *patcher) same(old, fresh *expr.Expr) bool {
	if old != nil {
		old = p.now(old)
	}
	return equalOrNil(old, fresh)
}

// mentionsAltered reports whether the formula of owner, which may be nil, reads an id that has
// changed its meaning, or the rate of one that has become a rule, which SBML forbids.
func (p *patcher) mentionsAltered(owner *etree.Element) bool {
	math := child(owner, "math")
	return math != nil && !walk(math, func(e *etree.Element) bool {
		if e.Tag != "ci" {
			return true
		}
		return !p.altered[textOf(e)] && (!p.ruled[textOf(e)] || symbolOf(firstChild(e.Parent())) != "rateOf")
	})
}

// update gives owner the formula fresh, unless the one it has still means that.
func (p *patcher) update(owner *etree.Element, old, fresh *expr.Expr) {
	if !p.same(old, fresh) || p.mentionsAltered(owner) {
		p.formulas = append(p.formulas, newFormula{owner: owner, expr: fresh})
	}
}

// writeFormulas writes the new formulas in the names of rules, and adds a rule for each large part that they share.
func (p *patcher) writeFormulas() {
	if len(p.formulas) == 0 {
		return
	}
	folded, err := p.sharing().Folded()
	if err != nil {
		p.giveUp("%v", err)
		return
	}
	for _, name := range folded.Functions() {
		p.w.functions[name] = name
		if p.m.functions[name] == nil {
			p.giveUp("a new formula has the unknown function %s", name)
		}
	}
	rules, declared := byName(folded.Derived, ruleName), byName(p.after.Derived, ruleName)
	for i := 0; i < len(p.formulas); i++ { // the list grows with the shared parts that are needed
		f := p.formulas[i]
		if f.rule != "" {
			f.expr = rules[f.rule].Expr
		} else {
			f.expr = folded.Outputs[i].Expr
		}
		for _, name := range expr.Symbols(f.expr) {
			p.globalise(name)
			if rules[name] != nil && declared[name] == nil {
				declared[name] = rules[name]
				p.declareRule(ode.Rule{Name: name})
			}
		}
		p.setMath(f.owner, f.expr)
	}
}

// sharing returns the new formulas as the outputs of a system whose rules they may use. Those of the file
// that read a name which is now a rule are not among them, since the new rule could then need itself.
func (p *patcher) sharing() *ode.System {
	s := &ode.System{Time: p.after.Time, Parameters: slices.Clone(p.after.Parameters)}
	for _, id := range slices.Concat(slices.Sorted(maps.Keys(p.m.entities)), slices.Sorted(maps.Keys(p.m.functions)), p.after.VariableNames()) {
		s.Parameters = append(s.Parameters, ode.Parameter{Name: id})
	}
	for i := range s.Parameters {
		s.Parameters[i].Value = nil
	}
	written := map[string]bool{}
	for _, f := range p.formulas {
		if f.rule != "" {
			written[f.rule] = true
			s.Derived, f.expr = append(s.Derived, ode.Rule{Name: f.rule, Expr: f.expr}), nil
		}
		s.Outputs = append(s.Outputs, ode.Quantity{Expr: f.expr})
	}
	old := byName(p.before.Derived, ruleName)
	for _, rule := range p.after.Derived {
		if !written[rule.Name] && old[rule.Name] != nil && expr.Equal(old[rule.Name].Expr, rule.Expr) {
			s.Derived = append(s.Derived, ode.Rule{Name: rule.Name, Expr: rule.Expr})
		}
	}
	return s
}

func (p *patcher) setMath(owner *etree.Element, e *expr.Expr) {
	math := childInOrder(owner, "math", []string{"math", "listOfParameters", "listOfLocalParameters"})
	math.Space, math.Attr, math.Child = "", nil, nil
	math.CreateAttr("xmlns", mathNamespace)
	p.w.node(math, e)
	if owner.Tag == "kineticLaw" {
		p.w.addModifiers(owner.Parent(), expr.Symbols(e))
	}
}

func (p *patcher) finish() {
	m := p.m
	for _, name := range listOrder {
		appendTo(m.model, p.w.lists[name])
	}
	if m.merged {
		p.leaveComp()
	}
	removeElements(m.root, p.removed)
	if m.level == 2 && attribute(m.root, "version") == "1" && len(p.formulas) > 0 && !p.stayInVersionOne() {
		p.setLevelTwo()
	}
	p.fitLevel()
}

func (p *patcher) write(out io.Writer) error {
	var comments []string
	for _, note := range p.after.Notes {
		if !slices.Contains(p.before.Notes, note) && !strings.Contains(note.Text, "stands in an exponent") || p.m.merged {
			comments = append(comments, string(note.Kind)+": "+note.Text)
		}
	}
	return writeXML(out, p.m.root, comments)
}
