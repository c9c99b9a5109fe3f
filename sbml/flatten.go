package sbml

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// An instance is a copy of a model of the package comp, with those of its submodels.
type instance struct {
	model               *etree.Element
	prefix              string
	submodels           map[string]*instance
	declaration         *etree.Element // the <submodel>, in the parent
	byID, byMeta, ports map[string]*etree.Element
}

// A flattener merges submodels into one model, naming X of submodel m as m__X.
type flattener struct {
	*importer
	obstacle    string // why the submodels cannot be merged
	all         []*instance
	definitions map[string]*etree.Element // of models, by id
	owner       map[*etree.Element]*instance
	namesake    map[*etree.Element]*etree.Element // whose id an element takes
	successor   map[*etree.Element]*etree.Element // what stands in for a replaced element
	removed     map[*etree.Element]bool
}

func (m *importer) flatten() {
	if firstChild(child(m.model, "listOfSubmodels")) == nil {
		return
	}
	m.originals = map[*etree.Element]*etree.Element{}
	f := flattener{
		importer: m, owner: map[*etree.Element]*instance{}, removed: map[*etree.Element]bool{},
		namesake: map[*etree.Element]*etree.Element{}, successor: map[*etree.Element]*etree.Element{},
	}
	f.definitions = map[string]*etree.Element{attribute(m.model, "id"): m.model}
	for definition := range listed(m.root, "listOfModelDefinitions") {
		f.definitions[attribute(definition, "id")] = definition
	}
	top := f.instantiate(m.model, "", nil)
	switch {
	case m.err != nil:
	case f.obstacle != "":
		m.partial = true
		m.note(ode.Omission, "the submodels of the package comp are left out, since %s; what they may change counts as an unknown function of time", f.obstacle)
	default:
		f.merge(top)
		m.model = top.model
		m.note(ode.Remark, "the submodels of the package comp are merged into one model, where X of submodel m is m__X")
	}
}

// isolate makes an unknown function of whatever a submodel that was left out may change.
func (m *importer) isolate() {
	for _, e := range slices.Concat(m.byKind[:]...) {
		shared := m.partial && (child(e.element, "listOfReplacedElements") != nil || child(e.element, "replacedBy") != nil)
		if shared && !isTrue(e.element, "constant") {
			e.solution, e.rateRule = m.unknown("shared_"+e.id), nil
		}
	}
}

func (f *flattener) instantiate(definition *etree.Element, prefix string, within []*etree.Element) *instance {
	in := &instance{
		model: definition.Copy(), prefix: prefix, submodels: map[string]*instance{},
		byID: map[string]*etree.Element{}, byMeta: map[string]*etree.Element{}, ports: map[string]*etree.Element{},
	}
	f.all = append(f.all, in)
	f.index(in, definition)
	within = append(within, definition)
	for declaration := range listed(in.model, "listOfSubmodels") {
		inner := f.definitionOf(declaration)
		switch {
		case inner == nil:
		case slices.Contains(within, inner):
			f.fail(declaration, "the model %s contains itself", clip(attribute(inner, "id")))
		case len(f.originals) > maxFlattened || len(within) > maxSubmodelDepth:
			f.fail(declaration, "the submodels pass the limit of %d elements or %d levels", maxFlattened, maxSubmodelDepth)
		default:
			sub := f.instantiate(inner, prefix+attribute(declaration, "id")+"__", within)
			sub.declaration, in.submodels[attribute(declaration, "id")] = declaration, sub
		}
		if f.err != nil || f.obstacle != "" {
			return in
		}
	}
	f.replace(in)
	return in
}

func (f *flattener) index(in *instance, definition *etree.Element) {
	originals := slices.Collect(descendants(definition))
	for i, e := range slices.Collect(descendants(in.model)) {
		f.originals[e], f.owner[e] = originals[i], in
		if text := f.annotationOf[originals[i]]; text != "" {
			f.annotationOf[e] = text
		}
		if meta := attribute(e, "metaid"); meta != "" {
			in.byMeta[meta] = e
		}
		switch id := attribute(e, "id"); {
		case e.Tag == "port":
			in.ports[id] = e
		case id != "" && i > 0 && e.Tag != "localParameter":
			in.byID[id] = e
		}
	}
}

func (f *flattener) definitionOf(submodel *etree.Element) *etree.Element {
	wanted := attribute(submodel, "modelRef")
	if attribute(submodel, "timeConversionFactor") != "" || attribute(submodel, "extentConversionFactor") != "" {
		f.obstacle = "their conversion factors are not read"
		return nil
	}
	if definition := f.definitions[wanted]; definition != nil {
		return definition
	}
	for external := range listed(f.root, "listOfExternalModelDefinitions") {
		if attribute(external, "id") == wanted {
			f.obstacle = fmt.Sprintf("one is in another file, %q", clip(attribute(external, "source")))
			return nil
		}
	}
	f.fail(submodel, "the model %s is not defined%s", clip(wanted), expr.DidYouMean(wanted, slices.Sorted(maps.Keys(f.definitions))))
	return nil
}

// follow returns the element within in that a reference points to, or nil.
func (in *instance) follow(reference *etree.Element) *etree.Element {
	if in == nil || reference == nil {
		return nil
	}
	target := cmp.Or(in.byID[attribute(reference, "idRef")], in.byMeta[attribute(reference, "metaIdRef")])
	if port := in.ports[attribute(reference, "portRef")]; port != nil && reference.Tag != "port" {
		target = in.follow(port)
	}
	if deeper := child(reference, "sBaseRef"); deeper != nil {
		return in.submodels[attribute(target, "id")].follow(deeper)
	}
	return target
}

// replace records the deletions and replacements that in makes within its submodels.
func (f *flattener) replace(in *instance) {
	for e := range descendants(in.model) {
		if e.Tag != "deletion" && e.Tag != "replacedElement" && e.Tag != "replacedBy" || attribute(e, "deletion") != "" {
			continue
		}
		holder := e.Parent()
		if e.Tag != "replacedBy" {
			holder = holder.Parent()
		}
		sub := in.submodels[cmp.Or(attribute(e, "submodelRef"), attribute(holder, "id"))]
		switch target := sub.follow(e); {
		case attribute(e, "conversionFactor") != "":
			f.obstacle = "their conversion factors are not read"
		case target == nil && e.Tag == "deletion" && sub != nil:
			// Units and constraints are not kept, and need no deleting.
		case target == nil:
			f.fail(e, "<%s> points to nothing in the submodel %s", e.Tag, clip(attribute(e, "submodelRef")))
		case e.Tag == "deletion":
			f.remove(target)
		case e.Tag == "replacedElement":
			f.remove(target)
			f.namesake[target] = holder
		default:
			f.removed[holder], f.successor[holder], f.namesake[target] = true, target, holder
		}
	}
}

func (f *flattener) remove(e *etree.Element) {
	for ; e != nil; e = f.successor[e] {
		f.removed[e] = true
	}
}

func (f *flattener) nameOf(e *etree.Element) string {
	for f.namesake[e] != nil {
		e = f.namesake[e]
	}
	return f.owner[e].prefix + attribute(f.originals[e], "id")
}

func (f *flattener) merge(top *instance) {
	for _, in := range f.all {
		if f.removed[in.declaration] {
			for _, sub := range in.submodels {
				f.removed[sub.declaration] = true
			}
			continue
		}
		for s := range listed(in.model, "listOfSpecies") {
			if factor := attribute(in.model, "conversionFactor"); factor != "" && attribute(s, "conversionFactor") == "" {
				s.CreateAttr("conversionFactor", factor)
			}
		}
		in.model.RemoveAttr("conversionFactor")
		for _, list := range in.model.ChildElements() {
			f.rename(in, list, nil)
			if in == top {
				continue
			}
			into := child(top.model, list.Tag)
			if into == nil {
				into = top.model.CreateElement(list.Tag)
			}
			for _, member := range list.ChildElements() {
				into.Child = append(into.Child, member)
			}
		}
	}
}

// rename gives e and all within it their names in the merged model, and drops what was removed.
func (f *flattener) rename(in *instance, e *etree.Element, hidden map[string]string) {
	merged := func(id string) string {
		if target := in.byID[id]; target != nil {
			return f.nameOf(target)
		}
		return in.prefix + id
	}
	for i, a := range e.Attr {
		if a.Space == "" && e.Tag != "localParameter" && slices.Contains(referenceKeys, a.Key) {
			e.Attr[i].Value = merged(a.Value)
		}
	}
	switch e.Tag {
	case "lambda", "kineticLaw":
		hidden = f.ownNames(e)
	case "ci":
		e.SetText(cmp.Or(hidden[textOf(e)], merged(textOf(e))))
	}
	e.Child = slices.DeleteFunc(e.Child, func(t etree.Token) bool { c, ok := t.(*etree.Element); return ok && f.removed[c] })
	for c := range children(e) {
		f.rename(in, c, hidden)
	}
}

var referenceKeys = []string{"id", "species", "compartment", "variable", "symbol", "conversionFactor"}

// ownNames returns what the arguments of a function, or the local parameters of a kinetic law, are to be called.
func (f *flattener) ownNames(e *etree.Element) map[string]string {
	names := map[string]string{}
	for c := range children(e) {
		if argument := firstChild(c); c.Tag == "bvar" && argument != nil {
			names[textOf(argument)] = textOf(argument)
		}
	}
	for p := range listed(e, "listOfLocalParameters") {
		if id := attribute(p, "id"); !f.removed[p] {
			names[id] = id
		} else if f.namesake[p] != nil {
			names[id] = f.nameOf(p)
		}
	}
	return names
}
