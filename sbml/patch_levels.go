package sbml

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Level 1 and Level 2 Version 1 have no initial assignments, and want rules in
// order. A changed model of theirs becomes Level 2 Version 4, which has the same defaults.

// setLevelTwo also drops the attributes that Version 4 no longer has.
func (p *patcher) setLevelTwo() {
	root := p.m.root
	root.CreateAttr("level", "2")
	root.CreateAttr("version", "4")
	for i, a := range root.Attr {
		if strings.HasPrefix(a.Value, "http://www.sbml.org/sbml/level") && (a.Key == "xmlns" || a.Key == root.Space) {
			root.Attr[i].Value = "http://www.sbml.org/sbml/level2/version4"
		}
	}
	gone := map[string][]string{"kineticLaw": {"timeUnits", "substanceUnits"}, "species": {"spatialSizeUnits"}, "event": {"timeUnits"}, "unit": {"offset"}}
	for e := range descendants(root) {
		for kept := range keptWithin(e) {
			kept.Inst = asXHTML(kept.Inst)
		}
		for _, key := range gone[e.Tag] {
			e.RemoveAttr(key)
		}
		if kind := attribute(e, "kind"); e.Tag == "unit" {
			e.CreateAttr("kind", cmp.Or(map[string]string{"liter": "litre", "meter": "metre"}[kind], kind))
		}
	}
}

var (
	notesParts = regexp.MustCompile(`(?s)^(<(?:\w+:)?notes\b[^>]*>)(.*)(</[\w:]+\s*>)$`)
	htmlParts  = regexp.MustCompile(`(?s)^(\s*<html\b[^>]*>)\s*(?:<head\b[^>]*/>|<head\b[^>]*>(.*?)</head>)?`)
)

// asXHTML gives notes the form that Version 4 demands: a page has a title, and anything else a namespace.
func asXHTML(text string) string {
	notes := notesParts.FindStringSubmatch(text)
	if notes == nil {
		return text
	}
	const namespace = `xmlns="http://www.w3.org/1999/xhtml"`
	content := notes[2]
	start := strings.TrimSpace(content)
	firstTag, _, _ := strings.Cut(start, ">")
	switch page := htmlParts.FindStringSubmatch(content); {
	case page != nil && !strings.Contains(page[2], "<title"):
		content = page[1] + "<head><title/>" + page[2] + "</head>" + content[len(page[0]):]
	case page != nil, strings.HasPrefix(start, "<") && strings.ContainsAny(firstTag, ":!"): // a prefix, a namespace's address or a comment
	case strings.HasPrefix(start, "<body"):
		content = strings.Replace(content, "<body", "<body "+namespace, 1)
	default:
		content = "<body " + namespace + ">" + content + "</body>"
	}
	return notes[1] + content + notes[3]
}

func renameAttribute(e *etree.Element, old, key string) {
	if a := e.SelectAttr(old); a != nil {
		a.Key = key
	}
}

func (p *patcher) leaveLevelOne() {
	m, symbols := p.m, scope{}
	for id := range m.entities {
		symbols[id] = expr.Sym(id)
	}
	for _, l := range p.locals {
		symbols[m.idOf(l.element)] = expr.Sym(m.idOf(l.element))
	}
	for _, e := range slices.Concat(m.byKind[:reaction]...) {
		for tag, rule := range map[string]*etree.Element{"assignmentRule": e.assignmentRule, "rateRule": e.rateRule} {
			if rule != nil {
				rule.Tag, rule.Attr = tag, slices.DeleteFunc(rule.Attr, func(a etree.Attr) bool { return a.Key != "formula" })
				rule.CreateAttr("variable", e.id)
			}
		}
		if e.replaced() || e.rateRule != nil {
			e.element.CreateAttr("constant", "false")
		}
		switch e.kind {
		case compartment:
			renameAttribute(e.element, "volume", "size")
			e.element.CreateAttr("size", cmp.Or(attribute(e.element, "size"), "1"))
		case species:
			renameAttribute(e.element, "units", "substanceUnits")
		}
	}
	for _, e := range slices.Collect(descendants(m.model)) {
		renameAttribute(e, "name", "id")
		renameAttribute(e, "specie", "species")
		e.Tag = cmp.Or(map[string]string{"specie": "species", "specieReference": "speciesReference"}[e.Tag], e.Tag)
		if attribute(e, "denominator") != "" {
			p.setMath(e.CreateElement("stoichiometryMath"), m.stoichiometryValue(e))
			e.RemoveAttr("stoichiometry")
			e.RemoveAttr("denominator")
		}
		if attribute(e, "formula") != "" {
			p.setMath(e, m.formula(e, symbols))
			e.RemoveAttr("formula")
		}
	}
	if len(m.functions) > 0 {
		p.giveUp("it has the named rate laws of Level 1")
	}
	m.level = 2
	p.setLevelTwo()
}

// leaveComp puts the merged model in the place of the file's own and its definitions.
func (p *patcher) leaveComp() {
	m := p.m
	replaceElement(child(m.root, "model"), m.model)
	p.removed[child(m.root, "listOfModelDefinitions")], p.removed[child(m.root, "listOfExternalModelDefinitions")] = true, true
	for _, part := range m.parts {
		for _, a := range part.root.Attr {
			if a.Space == "xmlns" && m.root.SelectAttr(a.FullKey()) == nil && !packageNamespace.MatchString(a.Value) {
				m.root.CreateAttr(a.FullKey(), a.Value)
			}
		}
	}
	for _, a := range slices.Clone(m.root.Attr) {
		if match := packageNamespace.FindStringSubmatch(a.Value); match != nil && match[1] == "comp" {
			m.root.RemoveAttr(a.FullKey())
			m.root.RemoveAttr(a.Key + ":required")
		}
	}
}
