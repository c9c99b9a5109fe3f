package sbml

import (
	"cmp"
	"slices"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// An instance is a copy of a model of the package comp, with those of its submodels.
type instance struct {
	model       *etree.Element
	file        *document // that defines it
	prefix      string
	parent      *instance
	declaration *etree.Element // the <submodel>, in the parent
	submodels   map[string]*instance

	byID, byMeta, units, ports map[string]*etree.Element

	// One unit of its time, and of its reactions' extent, in the units of the merged model.
	time, extent *expr.Expr
}

// A flattener merges submodels into one model, naming X of submodel m as m__X.
// Elements that replace each other form a tree: its root gives the name, and
// the last of the root's successors is the one element that remains.
type flattener struct {
	m         *importer
	obstacle  string // why the submodels cannot be merged
	all       []*instance
	owner     map[*etree.Element]*instance
	namesake  map[*etree.Element]*etree.Element // the next element towards the root
	factor    map[*etree.Element]*etree.Element // the parameter that turns an element into its namesake
	successor map[*etree.Element]*etree.Element // what a <replacedBy> puts in an element's place
	removed   map[*etree.Element]bool
	names     map[*etree.Element]string // of the roots
	scales    map[*etree.Element]*expr.Expr
}

func (m *importer) flatten() {
	if firstChild(child(m.model, "listOfSubmodels")) == nil {
		return
	}
	m.originals = map[*etree.Element]*etree.Element{}
	f := flattener{
		m: m, owner: map[*etree.Element]*instance{}, removed: map[*etree.Element]bool{},
		namesake: map[*etree.Element]*etree.Element{}, factor: map[*etree.Element]*etree.Element{}, successor: map[*etree.Element]*etree.Element{},
		names: map[*etree.Element]string{}, scales: map[*etree.Element]*expr.Expr{},
	}
	top := &instance{file: m.document}
	f.instantiate(top, m.model, nil)
	switch {
	case m.err != nil:
	case f.obstacle != "":
		m.partial = true
		m.note(ode.Omission, "the submodels of the package comp are left out, since %s; what they may change counts as unknown", f.obstacle)
	default:
		f.merge(top)
		m.model, m.merged = top.model, true
		m.note(ode.Remark, "the submodels of the package comp are merged into one model, where X of submodel m is m__X")
	}
}

// isolate makes unknown whatever a submodel that was left out may change.
func (m *importer) isolate() {
	for _, e := range slices.Concat(m.byKind[:]...) {
		switch {
		case !m.partial || child(e.element, "listOfReplacedElements") == nil && child(e.element, "replacedBy") == nil:
		case isTrue(e.element, "constant"):
			e.valueUnknown = true
		default:
			e.solution, e.rateRule = m.unknown("shared_"+e.id), nil
		}
	}
}

// instantiate fills in with a copy of a definition, which lies within those that are listed.
func (f *flattener) instantiate(in *instance, definition *etree.Element, within []*etree.Element) {
	in.model, in.submodels = definition.Copy(), map[string]*instance{}
	f.all = append(f.all, in)
	f.index(in, definition)
	within = append(within, definition)
	for declaration := range listed(in.model, "listOfSubmodels") {
		id := attribute(declaration, "id")
		inner, file := f.definitionOf(declaration, in.file)
		switch {
		case inner == nil:
		case slices.Contains(within, inner):
			f.m.fail(declaration, "the model %s contains itself", clip(attribute(inner, "id")))
		case len(f.m.originals) > maxFlattened || len(within) > maxSubmodelDepth:
			f.m.fail(declaration, "the submodels pass the limit of %d elements or %d levels", maxFlattened, maxSubmodelDepth)
		default:
			in.submodels[id] = &instance{file: file, prefix: in.prefix + id + "__", parent: in, declaration: declaration}
			f.instantiate(in.submodels[id], inner, within)
		}
		if f.m.err != nil || f.obstacle != "" {
			return
		}
	}
	f.replace(in)
}

func (f *flattener) index(in *instance, definition *etree.Element) {
	in.byID, in.byMeta = map[string]*etree.Element{}, map[string]*etree.Element{}
	in.units, in.ports = map[string]*etree.Element{}, map[string]*etree.Element{}
	originals := slices.Collect(descendants(definition))
	for i, e := range slices.Collect(descendants(in.model)) {
		f.m.originals[e], f.owner[e] = originals[i], in
		if text := f.m.annotationOf[originals[i]]; text != "" {
			f.m.annotationOf[e] = text
		}
		if meta := attribute(e, "metaid"); meta != "" {
			in.byMeta[meta] = e
		}
		switch id := attribute(e, "id"); {
		case e.Tag == "port":
			in.ports[id] = e
		case e.Tag == "unitDefinition":
			in.units[id] = e
		case id != "" && i > 0 && e.Tag != "localParameter":
			in.byID[id] = e
		}
	}
}

// follow returns the element within in that a reference points to, or nil.
func (in *instance) follow(reference *etree.Element) *etree.Element {
	if in == nil || reference == nil {
		return nil
	}
	target := cmp.Or(in.byID[attribute(reference, "idRef")], in.byMeta[attribute(reference, "metaIdRef")], in.units[attribute(reference, "unitRef")])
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
		if e.Tag != "replacedBy" && holder != in.model {
			holder = holder.Parent()
		}
		sub := in.submodels[cmp.Or(attribute(e, "submodelRef"), attribute(holder, "id"))]
		switch target := f.rootOf(sub.follow(e)); {
		case target == nil && e.Tag == "deletion" && sub != nil:
			// The outline has no units or constraints, which then need no deleting.
		case target == nil:
			f.m.fail(e, "<%s> points to nothing in the submodel %s", e.Tag, clip(attribute(e, "submodelRef")))
		case e.Tag == "deletion":
			f.remove(target)
		case target == f.rootOf(holder):
		case e.Tag == "replacedElement":
			f.remove(target)
			f.namesake[target], f.factor[target] = holder, f.factorOf(in, e, "conversionFactor")
		default:
			f.removed[holder], f.successor[holder], f.namesake[target] = true, target, holder
		}
	}
}

// factorOf returns the parameter of in that an attribute of e names, or nil if e has no such attribute.
func (f *flattener) factorOf(in *instance, e *etree.Element, key string) *etree.Element {
	id := attribute(e, key)
	if id != "" && in.byID[id] == nil {
		f.m.fail(e, "the %s %s is not defined", key, clip(id))
	}
	return in.byID[id]
}

func (f *flattener) remove(e *etree.Element) {
	for ; e != nil; e = f.successor[e] {
		f.removed[e] = true
	}
}

func (f *flattener) rootOf(e *etree.Element) *etree.Element {
	for f.namesake[e] != nil {
		e = f.namesake[e]
	}
	return e
}
