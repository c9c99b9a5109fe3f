package sbml

import (
	"slices"
	"strconv"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

var reactionOrder = []string{"listOfReactants", "listOfProducts", "listOfModifiers", "kineticLaw"}

func (p *patcher) patchReactions() {
	before, after := byName(p.before.Reactions, reactionName), byName(p.after.Reactions, reactionName)
	for _, e := range p.m.byKind[reaction] {
		if after[e.id] == nil {
			p.dropLocals(e)
			p.dropParticipants(e.element, e.id)
			p.removed[e.element] = true
		}
	}
	for _, r := range p.after.Reactions {
		old := before[r.Name]
		if old == nil {
			e := element(p.w.lists["Reactions"], "reaction", "id", p.w.fresh(r.Name), "name", r.Label, "reversible", strconv.FormatBool(r.Reversible))
			p.setParticipants(e, r)
			p.update(e.CreateElement("kineticLaw"), nil, r.Rate)
			continue
		}
		e := p.m.entities[r.Name]
		if !p.sameSide(old.Reactants, r.Reactants) || !p.sameSide(old.Products, r.Products) {
			p.dropParticipants(e.element, e.id)
			p.setParticipants(e.element, r)
		}
		if old.Reversible != r.Reversible {
			e.element.CreateAttr("reversible", strconv.FormatBool(r.Reversible))
		}
		if law := child(e.element, "kineticLaw"); p.altered[r.Name] || p.mentionsAltered(law) {
			p.dropLocals(e)
			p.update(childInOrder(e.element, "kineticLaw", reactionOrder), nil, r.Rate)
			e.element.RemoveAttr("fast")
		}
	}
}

func (p *patcher) sameSide(old, fresh []ode.Participant) bool {
	return slices.EqualFunc(old, fresh, func(a, b ode.Participant) bool {
		return a.Species == b.Species && p.same(a.Stoichiometry, b.Stoichiometry)
	})
}

// dropLocals removes a reaction's local parameters, or makes them global if the system still has them.
func (p *patcher) dropLocals(r *entity) {
	for _, k := range p.after.Parameters {
		if l, isLocal := p.locals[k.Name]; isLocal && l.reaction == r {
			p.globalise(k.Name)
		}
	}
	p.removed[localsOf(r)] = true
}

func (p *patcher) dropParticipants(r *etree.Element, id string) {
	for _, side := range reactionOrder[:2] {
		for reference := range listed(r, side) {
			if e := p.m.entities[attribute(reference, "id")]; e != nil && (e.varies() || e.replaced()) {
				p.giveUp("the reaction %s has changed, and a stoichiometry of it has a formula", id)
			}
			p.altered[attribute(reference, "id")] = true
		}
		if list := child(r, side); list != nil {
			r.RemoveChild(list)
		}
	}
}

func (p *patcher) setParticipants(e *etree.Element, r ode.Reaction) {
	for i, side := range [][]ode.Participant{r.Reactants, r.Products} {
		for _, participant := range side {
			text, exact := decimal(participant.Stoichiometry.Value())
			if !exact || participant.Stoichiometry.Kind() != expr.KindNumber || !p.w.is(participant.Species, species) {
				p.giveUp("the reaction %s has a new participant that is no species, or whose stoichiometry is a formula", r.Name)
			}
			element(childInOrder(e, reactionOrder[i], reactionOrder), "speciesReference", "species", participant.Species, "stoichiometry", text, "constant", "true")
		}
	}
}

func (p *patcher) patchEvents() {
	after := byName(p.after.Events, func(e ode.Event) string { return e.Name })
	for i, e := range slices.Collect(listed(p.m.model, "listOfEvents")) {
		old := p.before.Events[i]
		event := after[old.Name]
		delete(after, old.Name)
		if event == nil {
			p.removed[e] = true
			continue
		}
		for _, part := range []struct {
			tag        string
			old, fresh *expr.Expr
		}{{"trigger", old.Trigger, event.Trigger}, {"delay", old.Delay, event.Delay}, {"priority", old.Priority, event.Priority}} {
			if (part.old == nil) != (part.fresh == nil) {
				p.giveUp("the %s of the event %s has changed", part.tag, old.Name)
			} else if part.old != nil {
				p.update(child(e, part.tag), part.old, part.fresh)
			}
		}
		p.patchAssignments(e, old, *event)
	}
	if len(after) > 0 {
		p.giveUp("it has new events")
	}
}

func (p *patcher) patchAssignments(e *etree.Element, old, event ode.Event) {
	values := func(list []ode.Quantity) scope {
		byTarget := scope{}
		for _, a := range list {
			byTarget[a.Name] = a.Expr
		}
		return byTarget
	}
	unlagged, _ := withoutLag(event)
	before, after, owners := values(old.Assignments), values(event.Assignments), map[string]*etree.Element{}
	left := 0
	for a := range listed(e, "listOfEventAssignments") {
		target := attribute(a, "variable")
		owners[target] = a
		p.removed[a] = after[target] == nil && !p.exponents[target] && hasFormula(a)
		if !p.removed[a] {
			left++
		}
	}
	for _, a := range unlagged {
		if p.same(before[a.Name], after[a.Name]) && !p.mentionsAltered(owners[a.Name]) {
			continue
		}
		if owners[a.Name] == nil {
			owners[a.Name] = element(childInOrder(e, "listOfEventAssignments", nil), "eventAssignment", "variable", a.Name)
			left++
		}
		p.update(owners[a.Name], nil, a.Expr)
	}
	p.removed[e] = left == 0 && len(owners) > 0 && p.m.level < 3 // there an event must set something
}
