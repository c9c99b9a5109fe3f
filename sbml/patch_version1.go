package sbml

import (
	"encoding/xml"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// Level 2 Version 1 allows notes and annotations that later versions forbid, and
// CellDesigner writes such. To keep them as they are, the model stays in Version
// 1: what would be an initial assignment is a number, and the rules are sorted.

// stayInVersionOne reports whether it has done so. It can if only parameters with known values have initial assignments.
func (p *patcher) stayInVersionOne() bool {
	m := p.m
	if walk(m.root, func(e *etree.Element) bool {
		return !slices.ContainsFunc(slices.Collect(keptWithin(e)), needsVersionOne)
	}) {
		return false
	}
	values, assignments := p.after.Values(), slices.Collect(listed(m.model, "listOfInitialAssignments"))
	for _, a := range assignments {
		id := attribute(a, "symbol")
		if value, known := values[id]; !known || math.IsInf(value, 0) || m.entities[id].kind != parameter {
			return false
		}
	}
	for _, a := range assignments {
		id := attribute(a, "symbol")
		m.entities[id].element.CreateAttr("value", strconv.FormatFloat(values[id], 'g', -1, 64))
		p.removed[a] = true
	}
	removeElements(m.root, p.removed)
	sortRules(child(m.model, "listOfRules"))
	return true
}

// needsVersionOne tells notes that are no XHTML, and an annotation whose parts do not each have a namespace of their own.
func needsVersionOne(kept *etree.ProcInst) bool {
	if asXHTML(kept.Inst) != kept.Inst {
		return true
	}
	if localName(tagName(kept.Inst[1:])) != "annotation" {
		return false
	}
	decoder, seen := xml.NewDecoder(strings.NewReader(kept.Inst)), map[string]bool{"": true}
	_, err := decoder.Token()
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		if part, ok := token.(xml.StartElement); ok {
			if seen[part.Name.Space] {
				return true
			}
			seen[part.Name.Space], err = true, decoder.Skip()
		}
	}
	return false
}

// sortRules puts each rule after the assignment rules that it reads. The list may be nil.
func sortRules(list *etree.Element) {
	if list == nil {
		return
	}
	rules, assigning, placed := list.ChildElements(), map[string]*etree.Element{}, map[*etree.Element]bool{}
	for _, rule := range rules {
		if rule.Tag == "assignmentRule" {
			assigning[attribute(rule, "variable")] = rule
		}
	}
	list.Child = slices.DeleteFunc(list.Child, func(t etree.Token) bool { _, ok := t.(*etree.Element); return ok })
	var place func(rule *etree.Element)
	place = func(rule *etree.Element) {
		if rule == nil || placed[rule] {
			return
		}
		placed[rule] = true
		for e := range descendants(rule) {
			if e.Tag == "ci" {
				place(assigning[textOf(e)])
			}
		}
		list.Child = append(list.Child, rule)
	}
	for _, rule := range rules {
		place(rule)
	}
}
