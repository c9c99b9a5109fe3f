package sbml

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// keptTarget marks an instruction that stands for notes, an annotation or a comment, whose text it holds as it was.
const keptTarget = "kept"

func keptWithin(e *etree.Element) iter.Seq[*etree.ProcInst] {
	return func(yield func(*etree.ProcInst) bool) {
		for _, token := range e.Child {
			if kept, ok := token.(*etree.ProcInst); ok && kept.Target == keptTarget && !yield(kept) {
				return
			}
		}
	}
}

// coreLists are the lists of a model, in the order that SBML prescribes.
var coreLists = strings.Fields(`listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes listOfCompartments
	listOfSpecies listOfParameters listOfInitialAssignments listOfRules listOfConstraints listOfReactions listOfEvents`)

// childInOrder returns the child with a tag, which it adds if need be before those that come later in order.
func childInOrder(parent *etree.Element, tag string, order []string) *etree.Element {
	if found := child(parent, tag); found != nil {
		return found
	}
	added, place := etree.NewElement(tag), len(parent.Child)
	for c := range children(parent) {
		if slices.Index(order, c.Tag) > slices.Index(order, tag) {
			place = slices.Index(parent.Child, etree.Token(c))
			break
		}
	}
	parent.InsertChildAt(place, added)
	return added
}

// appendTo adds the members of a list to the model's list of that kind. They keep their old parent, for messages.
func appendTo(model, list *etree.Element) {
	for member := range children(list) {
		into := childInOrder(model, list.Tag, coreLists)
		into.Child = append(into.Child, member)
	}
}

func replaceElement(old, fresh *etree.Element) {
	parent := old.Parent()
	place := slices.Index(parent.Child, etree.Token(old))
	parent.RemoveChildAt(place)
	parent.InsertChildAt(place, fresh)
}

// removeElements takes elements out of root, and then each list that has no member.
func removeElements(root *etree.Element, removed map[*etree.Element]bool) {
	root.Child = slices.DeleteFunc(root.Child, func(t etree.Token) bool {
		e, ok := t.(*etree.Element)
		if !ok || removed[e] {
			return ok
		}
		removeElements(e, removed)
		return strings.HasPrefix(e.Tag, "listOf") && firstChild(e) == nil
	})
}

// writeXML writes a document with two spaces for each level.
func writeXML(out io.Writer, root *etree.Element, comments []string) error {
	w := bufio.NewWriter(out)
	_, _ = w.WriteString(xml.Header)
	for _, comment := range comments {
		_, _ = w.WriteString("<!-- " + strings.ReplaceAll(strings.ReplaceAll(plain(comment), "--", "- -"), "--", "- -") + " -->\n")
	}
	writeElement(w, root, "")
	return w.Flush()
}

func writeElement(w *bufio.Writer, e *etree.Element, indent string) {
	settings := &etree.WriteSettings{CanonicalAttrVal: true, CanonicalText: true}
	_, _ = w.WriteString(indent)
	hasText := slices.ContainsFunc(e.Child, func(t etree.Token) bool { _, ok := t.(*etree.CharData); return ok })
	if hasText || len(e.Child) == 0 {
		e.Child = slices.DeleteFunc(e.Child, func(t etree.Token) bool { _, ok := t.(*etree.ProcInst); return ok })
		e.WriteTo(w, settings)
		_ = w.WriteByte('\n')
		return
	}
	_, _ = w.WriteString("<" + e.FullTag())
	for _, a := range e.Attr {
		_ = w.WriteByte(' ')
		a.WriteTo(w, settings)
	}
	_, _ = w.WriteString(">\n")
	const deepest = 120 // so that the size of a deep formula does not grow with its square
	inner := indent + "  "[:min(2, deepest-len(indent))]
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.Element:
			writeElement(w, token, inner)
		case *etree.ProcInst:
			if isWellFormed(token.Inst) {
				_, _ = w.WriteString(inner + token.Inst + "\n")
			}
		}
	}
	_, _ = w.WriteString(indent + "</" + e.FullTag() + ">\n")
}

// isWellFormed tells broken notes, which reading passes over and no other program would.
func isWellFormed(text string) bool {
	decoder := xml.NewDecoder(strings.NewReader(text))
	for {
		if _, err := decoder.Token(); err != nil {
			return errors.Is(err, io.EOF)
		}
	}
}
