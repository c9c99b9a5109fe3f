package sbml

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// Reading passes over faults that leave the equations clear. What is written
// states what reading took them to mean, so that stricter programs agree.

// required lists the attributes that Level 3 demands, each with what its absence is read as.
var required = wordLists(map[string]string{
	"compartment":      "constant true",
	"species":          "hasOnlySubstanceUnits false boundaryCondition false constant false",
	"parameter":        "constant true",
	"reaction":         "reversible true",
	"speciesReference": "constant true",
	"event":            "useValuesFromTriggerTime true",
	"trigger":          "initialValue true persistent true",
})

// mendRoles makes the attributes of each quantity agree with what governs it.
func (p *patcher) mendRoles() {
	m := p.m
	for _, e := range slices.Concat(m.byKind[:reaction]...) {
		ruled := e.replaced() || e.rateRule != nil
		if e.reacts && !e.floats() {
			e.element.CreateAttr("boundaryCondition", "true")
		}
		if (ruled || e.eventSets) && !isFalse(e.element, "constant") && (e.kind != species || isTrue(e.element, "constant")) {
			e.element.CreateAttr("constant", "false")
		}
	}
	for _, r := range m.byKind[reaction] {
		math := child(child(r.element, "kineticLaw"), "math")
		if math == nil {
			continue
		}
		var names []string
		for e := range descendants(math) {
			if e.Tag == "ci" && r.locals[textOf(e)] == nil {
				names = append(names, textOf(e))
			}
		}
		p.w.addModifiers(r.element, names)
	}
}

// fitLevel gives every element the attributes that the file's level demands, and the file's prefix.
func (p *patcher) fitLevel() {
	root := p.m.root
	if root.NamespaceURI() == "" && root.Space == "" {
		version := cmp.Or(attribute(root, "version"), "1")
		namespace := "http://www.sbml.org/sbml/level" + strconv.Itoa(p.m.level)
		if p.m.level == 3 {
			namespace += "/version" + version + "/core"
		} else if version != "1" {
			namespace += "/version" + version
		}
		root.CreateAttr("xmlns", namespace)
		root.CreateAttr("version", version)
	}
	p.fit(p.m.model)
}

func (p *patcher) fit(e *etree.Element) {
	m := p.m
	if e.Tag == "math" {
		mendMath(e)
		return
	}
	if e.Space == "" && e.SelectAttr("xmlns") == nil {
		e.Space = m.root.Space
	}
	switch {
	case e.Space != m.root.Space:
	case m.level < 3 && e.Tag == "speciesReference":
		e.RemoveAttr("constant")
	case m.level == 3:
		for pair := range slices.Chunk(required[e.Tag], 2) {
			e.CreateAttr(pair[0], cmp.Or(strings.ToLower(attribute(e, pair[0])), pair[1]))
		}
		if e.Tag == "reaction" && attribute(m.root, "version") == "1" {
			e.CreateAttr("fast", cmp.Or(attribute(e, "fast"), "false"))
		}
	}
	for c := range children(e) {
		p.fit(c)
	}
}

func mendMath(math *etree.Element) {
	if math.Space == "" {
		math.CreateAttr("xmlns", mathNamespace)
	}
	for e := range descendants(math) {
		if first := firstChild(e); e.Tag == "apply" && first != nil && first.Tag == "apply" {
			parts := slices.Collect(operands(e))
			e.Child = nil
			for _, part := range parts {
				e.Child = append(e.Child, part)
			}
		}
		if text := e.Text(); e.Tag == "cn" && strings.Contains(text, "−") {
			e.SetText(strings.ReplaceAll(text, "−", "-"))
		}
	}
}
